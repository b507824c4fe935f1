/** The six operations of RFC 6902, on live state or on a draft of it. */
import { ArrayNode } from '../collections/array-node';
import { savers } from '../collections/calls';
import { nodeOf } from '../core/registry';
import { ABSENT, attempt, describe, isObject } from '../core/values';
import { defineWritable, thaw } from '../owners/adopt';
import { cloneInto } from '../owners/clone';
import { dataOf, deepEqual, savedForm } from '../owners/equal';
import { fieldsOf, isPair, kindOf, storageOf } from '../owners/inspect';
import { canBecome } from '../owners/plan';
import { putBare } from '../owners/put';
import { reconcile } from '../owners/reconcile';
import type { Operation, Path } from './operations';
import { formatPath } from './pointer';
import { Series } from './repeats';
import {
  occupied,
  read,
  remove,
  restoreInPlace,
  settleOrders,
  slotAt,
  store,
  type Orders,
  type Slot,
} from './slots';
import { jsonOf } from './to-json';
import { measure, Walk } from './walk';

abstract class Patcher {
  /** One for the whole patch, as the limit on copied values is. */
  readonly #walk = new Walk();
  readonly #orders: Orders = new Map();

  constructor(protected root: unknown) {}

  /** The container to write to in place of `value`, which `slot` holds. */
  protected abstract open(value: unknown, slot?: Slot): unknown;
  /** The form in which a value of the patch, or a copied one, is stored. */
  protected abstract take(value: unknown): unknown;
  protected abstract replaceRoot(value: unknown, isPointer: boolean): void;
  protected abstract put(slot: Slot, value: unknown, replacing: boolean, bare: boolean): void;

  /** Call after the last operation. */
  settle(): void {
    if (this.#orders.size > 0) settleOrders(this.#orders);
  }

  perform(operation: Operation): void {
    const { op, path, from, value, bare } = operation;
    // Only a write by pointer knows of the orders that are kept aside.
    if (from || op === 'test' || !path.isPointer || path.segments.length === 0) this.settle();
    if (op === 'test') this.#test(path, value);
    else if (op === 'remove') this.#remove(path);
    else if (op === 'move') this.#move(from!, path);
    else this.#store(path, this.admit(operation), op === 'replace', bare);
  }

  /** What the operation stores, once it has been held to the limits. */
  admit({ op, path, from, value }: Operation): unknown {
    const given = from ? this.valueAt(from) : value;
    measure(given, this.#walk.restart(path.segments, op === 'copy'));
    return this.take(given);
  }

  #test(path: Path, expected: unknown): void {
    const values = [this.valueAt(path), expected];
    const [mine, theirs] = path.isPointer
      ? values.map((each) => jsonOf(each, new Walk(path.segments)))
      : values;
    if (!deepEqual(mine, theirs)) throw new Error('The value there is not the one tested for.');
  }

  #move(from: Path, path: Path): void {
    const value = this.valueAt(from);
    const { length } = from.segments;
    const same = (key: unknown, at: number): boolean => Object.is(key, path.segments[at]);
    if (length <= path.segments.length && from.segments.every(same)) {
      if (length === path.segments.length) return;
      throw new TypeError('A value cannot be moved into itself.');
    }
    if (path.segments.length > length) measure(value, new Walk(path.segments));
    this.#remove(from);
    this.#store(path, value, false);
  }

  #remove(path: Path): void {
    if (path.segments.length === 0) throw new TypeError('The root cannot be removed.');
    remove(requireValue(occupied(this.#slotToWrite(path)), path.segments));
  }

  #store(path: Path, value: unknown, replacing: boolean, bare = false): void {
    if (path.segments.length === 0) return this.replaceRoot(value, path.isPointer);
    const slot = this.#slotToWrite(path);
    this.put(replacing ? requireValue(slot, path.segments) : slot, value, replacing, bare);
  }

  #slotToWrite({ segments, isPointer }: Path): Slot {
    const orders = isPointer ? this.#orders : undefined;
    let slot = slotAt((this.root = this.open(this.root)), segments[0], orders);
    for (let at = 1; at < segments.length; at++) {
      const child = read(slot);
      if (child === ABSENT) throw missing(segments.slice(0, at));
      slot = slotAt(this.open(child, slot), segments[at], orders);
    }
    return slot;
  }

  /** The value that the first `length` segments lead to. `route` gets the slots on the way. */
  protected valueAt(
    { segments, isPointer }: Path,
    length = segments.length,
    route?: Slot[],
  ): unknown {
    let value = this.root;
    for (let at = 0; at < length; at++) {
      const slot = slotAt(savedForm(value), segments[at], isPointer ? this.#orders : undefined);
      route?.push(slot);
      value = read(slot);
      if (value === ABSENT) throw missing(segments.slice(0, at + 1));
    }
    return value;
  }
}

function missing(segments: readonly unknown[]): TypeError {
  return new TypeError(`There is no data at ${formatPath(segments)}.`);
}

function unheard(value: unknown): TypeError {
  return new TypeError(`A write inside ${describe(value)} would be unheard. Replace it whole.`);
}

function requireValue(slot: Slot, segments: readonly unknown[]): Slot {
  if (read(slot) === ABSENT) throw missing(segments);
  return slot;
}

export class LivePatcher extends Patcher {
  #series: Series | undefined;

  override perform(operation: Operation): void {
    if (!this.#isRepeat(operation)) super.perform(operation);
  }

  /** The array that the operation writes to, if any splice of it is sure to work. */
  arrayOf({ path }: Operation): ArrayNode | undefined {
    const node = nodeOf(this.#containerAt(path));
    return node instanceof ArrayNode && !node.irregular ? node : undefined;
  }

  #isRepeat(operation: Operation): boolean {
    const route: Slot[] = [];
    const container = this.#containerAt(operation.path, route);
    const source = operation.from && this.#containerAt(operation.from);
    const landing = { container, route, source };
    if (!this.#series?.accepts(operation, landing)) {
      const series = new Series(operation, source);
      this.#series = series.accepts(operation, landing) ? series : undefined;
    }
    return isObject(container) && !!this.#series?.repeats(container);
  }

  #containerAt(path: Path, route?: Slot[]): unknown {
    const { length } = path.segments;
    // A move's path need only exist once its value is out. Any real error comes up again.
    return length > 0 && attempt(() => this.valueAt(path, length - 1, route));
  }

  protected open(value: unknown): unknown {
    const node = nodeOf(value);
    const isOpen = node && !savers.has(node) && (node.kind !== 'instance' || fieldsOf(node.target));
    if (isOpen || !isObject(value)) return value;
    throw unheard(value);
  }

  protected take(value: unknown): unknown {
    return isObject(value) ? cloneInto(new Map(), value) : value;
  }

  protected replaceRoot(value: unknown, isPointer: boolean): void {
    const isSet = isPointer && Array.isArray(value) && kindOf(this.root) === 'set';
    const next = isSet ? new Set(value) : value;
    if (!canBecome(nodeOf(this.root)!, next)) {
      throw new TypeError('The root cannot change kind. Keep the document under a key instead.');
    }
    reconcile(this.root as object, next);
  }

  protected put(slot: Slot, value: unknown, replacing: boolean, bare: boolean): void {
    if (replacing && restoreInPlace(read(slot), value)) return;
    const { container, key } = slot;
    if (bare && typeof key === 'string' && isPair(container, key)) putBare(container, key, value);
    else store(slot, value, replacing);
  }
}

/**
 * Counts what a patch's copies would make without making it: a copy shares its value, and
 * containers are copied, shallowly, only when written to. The live state is left alone.
 */
export class DraftPatcher extends Patcher {
  readonly #own = new Set<unknown>();

  protected open(value: unknown, slot?: Slot): unknown {
    if (!isObject(value) || this.#own.has(value)) return value;
    const kind = kindOf(value);
    if (!kind) throw unheard(value);
    const copy = kind === 'instance' ? {} : thaw(storageOf(value), kind);
    if (kind === 'instance') {
      for (const [key, field] of dataOf(value))
        defineWritable(copy, key, { value: field, enumerable: true });
    }
    if (slot) store(slot, copy, true);
    this.#own.add(copy);
    return copy;
  }

  protected take(value: unknown): unknown {
    // Whatever was the draft's own may be in two places now.
    if (this.#own.has(value)) this.#own.clear();
    return value;
  }

  protected replaceRoot(value: unknown): void {
    this.root = value;
  }

  protected put(slot: Slot, value: unknown, replacing: boolean): void {
    store(slot, value, replacing);
  }
}

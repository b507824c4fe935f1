/** The six operations of RFC 6902, on live state or on a draft of it. */
import { canBecome } from '../../copying/can-become';
import { cloneInto } from '../../copying/clone';
import { deepEqual } from '../../copying/equal';
import { reconcile } from '../../copying/reconcile';
import { nodeOf, type Node } from '../../core/ports/graph';
import { fieldsOf, isPair } from '../../data/fields';
import { isRegularArray } from '../../data/items';
import { kindOf } from '../../data/kinds';
import { hasUnheardFields } from '../../data/properties';
import { roleHooks } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { writableCopy } from '../../data/writable-copy';
import { writeBareField } from '../../data/write';
import { describe } from '../../util/errors';
import { formatPath } from '../../util/pointer';
import { defineValue } from '../../util/properties';
import { ABSENT, attempt, isObject } from '../../util/values';
import { jsonOf } from '../json/to-json';
import { checkLimits, Walk } from '../json/walk';
import type { Operation, Path } from './operations';
import { RepeatedOperation, type Destination } from './repeats';
import {
  applySetOrders,
  readTarget,
  removeTarget,
  restoreInPlace,
  targetAt,
  withEqualMember,
  writeTarget,
  type SetOrders,
  type Target,
} from './targets';

abstract class Patcher {
  /** One walk serves the whole patch, because the limit on copied values applies to their total. */
  readonly #walk = new Walk();
  readonly #orders: SetOrders = new Map();

  constructor(protected root: unknown) {}

  /** The container to write to in place of `value`, which `target` holds. */
  protected abstract open(value: unknown, target?: Target): unknown;
  /** The form in which a value of the patch, or a copied one, is stored. */
  protected abstract toStored(value: unknown): unknown;
  protected abstract replaceRoot(value: unknown, isPointer: boolean): void;
  protected abstract put(target: Target, value: unknown, replacing: boolean, bare: boolean): void;

  /** Call after the last operation. */
  finish(): void {
    if (this.#orders.size > 0) applySetOrders(this.#orders);
  }

  perform(operation: Operation): void {
    const { op, path, from, value, bare } = operation;
    // Only a write by pointer, below the root, can work with the pending Set orders. For any other
    // operation they are applied first.
    if (
      op === 'copy' ||
      op === 'test' ||
      !(from ?? path).isPointer ||
      !path.isPointer ||
      path.segments.length === 0
    )
      this.finish();
    if (from || op === 'test') roleHooks.storeAwaited?.();
    if (op === 'test') this.#test(path, value);
    else if (op === 'remove') this.#remove(path);
    else if (op === 'move') this.#move(from!, path);
    else this.#store(path, this.checkedValue(operation), op === 'replace', bare);
  }

  /** Checks the operation's value against the size limits, and returns it in the form to store. */
  checkedValue({ op, path, from, value }: Operation): unknown {
    const given = from ? this.valueAt(from) : value;
    checkLimits(given, this.#walk.restart(path.segments, op === 'copy'));
    return this.toStored(given);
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
    if (path.segments.length > length) checkLimits(value, new Walk(path.segments));
    this.#remove(from);
    this.#store(path, value, false);
  }

  #remove(path: Path): void {
    if (path.segments.length === 0) throw new TypeError('The root cannot be removed.');
    const target = this.#targetToWrite(path);
    if (roleHooks.patchRemoval?.(target)) return;
    removeTarget(requireValue(withEqualMember(target), path.segments));
  }

  #store(path: Path, value: unknown, replacing: boolean, bare = false): void {
    if (path.segments.length === 0) return this.replaceRoot(value, path.isPointer);
    const target = this.#targetToWrite(path);
    this.put(replacing ? requireValue(target, path.segments) : target, value, replacing, bare);
  }

  #targetToWrite({ segments, isPointer }: Path): Target {
    const orders = isPointer ? this.#orders : undefined;
    let target = targetAt((this.root = this.open(this.root)), segments[0], orders);
    for (let at = 1; at < segments.length; at++) {
      const child = roleHooks.dataAt(target.container, target.key, readTarget(target));
      if (child === ABSENT) throw noDataError(segments.slice(0, at));
      target = targetAt(this.open(child, target), segments[at], orders);
    }
    return target;
  }

  /**
   * The value that the first `length` segments lead to. `route` collects the targets on the way.
   */
  protected valueAt(
    { segments, isPointer }: Path,
    length = segments.length,
    route?: Target[],
  ): unknown {
    let value = this.root;
    for (let at = 0; at < length; at++) {
      const target = targetAt(savedForm(value), segments[at], isPointer ? this.#orders : undefined);
      route?.push(target);
      value = readTarget(target);
      if (value === ABSENT) throw noDataError(segments.slice(0, at + 1));
    }
    return value;
  }
}

function noDataError(segments: readonly unknown[]): TypeError {
  return new TypeError(`There is no data at ${formatPath(segments)}.`);
}

function unheardWriteError(value: unknown): TypeError {
  return new TypeError(`A write inside ${describe(value)} would be unheard. Replace it whole.`);
}

function requireValue(target: Target, segments: readonly unknown[]): Target {
  if (readTarget(target) === ABSENT) throw noDataError(segments);
  return target;
}

/**
 * Applies operations to the observed state, and skips those that a shared child has had already.
 */
export class LivePatcher extends Patcher {
  #repeated: RepeatedOperation | undefined;

  override perform(operation: Operation): void {
    if (!this.#isRepeat(operation)) super.perform(operation);
  }

  /**
   * The array that the operation writes to, provided that `spliceAt` can stand in for single
   * writes.
   */
  arrayOf({ path }: Operation): Node | undefined {
    const node = nodeOf(this.#containerAt(path));
    return isRegularArray(node) && !node.roles ? node : undefined;
  }

  #isRepeat(operation: Operation): boolean {
    const route: Target[] = [];
    const container = this.#containerAt(operation.path, route);
    const source = operation.from && this.#containerAt(operation.from);
    const landing: Destination = { container, route, source };
    if (!this.#repeated?.accepts(operation, landing)) {
      const repeated = new RepeatedOperation(operation, source);
      this.#repeated = repeated.accepts(operation, landing) ? repeated : undefined;
    }
    return isObject(container) && !!this.#repeated?.repeats(container);
  }

  #containerAt(path: Path, route?: Target[]): unknown {
    const { length } = path.segments;
    // Errors are ignored here, as a move's path may exist only after its value has been removed. A
    // real error is thrown again when the operation is performed.
    return length > 0 && attempt(() => this.valueAt(path, length - 1, route));
  }

  protected open(value: unknown): unknown {
    const node = nodeOf(value);
    const isHeard = node && !node.saver && !hasUnheardFields(node);
    if (isHeard || !isObject(value)) return value;
    throw unheardWriteError(value);
  }

  protected toStored(value: unknown): unknown {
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

  protected put(target: Target, value: unknown, replacing: boolean, bare: boolean): void {
    if (replacing && restoreInPlace(readTarget(target), value)) return;
    if (
      roleHooks.patchValue?.(target, value, replacing, (key, item) =>
        writeTarget({ ...target, key }, item, replacing),
      )
    )
      return;
    const { container, key } = target;
    if (bare && typeof key === 'string' && isPair(container, key))
      writeBareField(container, key, value);
    else writeTarget(target, value, replacing);
  }
}

/**
 * A dry run that counts the values which a patch's copies would create, without creating them. A
 * `copy` shares its value, and a container is copied shallowly only when it is written to. The live
 * state is left alone.
 */
export class DraftPatcher extends Patcher {
  readonly #drafts = new Set<unknown>();

  protected open(value: unknown, target?: Target): unknown {
    if (!isObject(value) || this.#drafts.has(value)) return value;
    const kind = kindOf(value);
    if (!kind) throw unheardWriteError(value);
    const copy = kind === 'instance' ? {} : writableCopy(value, kind);
    if (kind === 'instance') {
      for (const [key, field] of fieldsOf(value)) defineValue(copy, key, field);
    }
    if (target) writeTarget(target, copy, true);
    this.#drafts.add(copy);
    return copy;
  }

  protected toStored(value: unknown): unknown {
    // This container and the drafts inside it may now be in two places, so each has to be copied
    // again before the next write to it.
    if (this.#drafts.has(value)) this.#drafts.clear();
    return value;
  }

  protected replaceRoot(value: unknown): void {
    this.root = value;
  }

  protected put(target: Target, value: unknown, replacing: boolean): void {
    writeTarget(target, value, replacing);
  }
}

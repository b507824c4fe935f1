/**
 * Converts in both directions: encoding makes new Yjs types for values, and decoding makes new
 * observed values for Yjs types. Either way, each container gets a `BoundType`.
 */
import type * as Y from 'yjs';
import { plainKind } from '../../collections/builtins';
import { timeOf } from '../../collections/date';
import { nodeOf, nodeOfEitherForm, type Kind } from '../../core/ports/graph';
import { rawItems } from '../../data/items';
import { DATA, entriesOf } from '../../data/kinds';
import { hasUnheardFields } from '../../data/properties';
import { FOR_STORAGE } from '../../data/purposes';
import { roleHooks } from '../../data/roles';
import { adoptingNode } from '../../owners/adopt';
import type { Walk } from '../../tracking/json/walk';
import { forEachItem } from '../../util/arrays';
import { ABSENT, isObject } from '../../util/values';
import { BoundType } from './bound-types';
import {
  cannotHold,
  checkKey,
  fromAtom,
  fromName,
  isAtomOf,
  kindOfTag,
  malformed,
  TAG,
  TAGS,
  toAtom,
  toName,
} from './format';

/** The container as the document holds it: with ids in place of references. */
export function sharedForm(container: object): object {
  return roleHooks.idsIn?.(container) ?? container;
}

/** The keys and values that go into the Y.Map of a container other than an array. */
export function sharedEntries(container: object, kind: Kind): [unknown, unknown][] {
  const entries = [...entriesOf(sharedForm(container), kind, FOR_STORAGE)];
  return kind === 'set' ? entries.map(([member]) => [member, true]) : entries;
}

/**
 * A child that is held in several places is copied to each in the document. This counts those
 * copies, and throws if there are too many, before any is built. Returns the number of values below
 * `value`.
 */
export function countCopies(value: unknown, walk: Walk, sizes = new Map<object, number>()): number {
  const node = nodeOf(value);
  const kind = node?.kind ?? (isObject(value) && plainKind(value));
  if (!kind) return 0;
  const container = node?.target ?? (value as object);
  let size = sizes.get(container) ?? 0;
  walk.countExtra(size);
  if (sizes.has(container)) return size;
  walk.checkDepth();
  // A cycle counts as empty here. Encoding refuses it later.
  sizes.set(container, 0);
  function add(child: unknown, key: unknown): void {
    walk.path.push(key);
    size += 1 + countCopies(child, walk, sizes);
    walk.path.pop();
  }
  if (kind === 'array') forEachItem(rawItems(sharedForm(container)), add);
  else for (const [key, child] of sharedEntries(container, kind)) add(child, key);
  sizes.set(container, size);
  return size;
}

export class Converter {
  readonly YMap: typeof Y.Map;
  readonly YArray: typeof Y.Array;
  /** Whether any type has passed through. Until then, no deleted value has to be searched. */
  hasPassed = false;

  /**
   * Asks the document for its classes, which `getMap` and `getArray` pass to `get`. An import could
   * give another copy of Yjs, as it does in a CommonJS program, and two copies do not mix.
   */
  constructor(doc: Y.Doc) {
    const spy = { get: (_name: string, Type: unknown) => Type };
    this.YMap = doc.getMap.call(spy) as never;
    this.YArray = doc.getArray.call(spy) as never;
  }

  /** Whether the value is a shared type that is in the state as it is, such as a Y.Text. */
  passes(value: unknown): value is Y.AbstractType<unknown> {
    const passes =
      value instanceof Object.getPrototypeOf(this.YMap) &&
      !(value instanceof this.YMap || value instanceof this.YArray);
    this.hasPassed ||= passes;
    return passes;
  }

  readonly #valueOf = (encoded: unknown, walk: Walk): unknown => {
    if (encoded instanceof BoundType) return encoded.node!.target;
    return this.passes(encoded) ? encoded : fromAtom(encoded, walk);
  };

  /** Returns a bound type with a new Yjs type for a container, and an atom for anything else. */
  readonly encode = (value: unknown, walk: Walk): unknown => {
    if (!isObject(value)) return toAtom(value, walk);
    roleHooks.requireId?.(value, walk);
    const node = nodeOfEitherForm(value);
    const kind = node?.kind ?? plainKind(value);
    if (!kind) return this.passes(value) ? value : toAtom(value, walk);
    node?.pickUpFields();
    if (node && (node.saver || hasUnheardFields(node))) cannotHold(value, walk);
    const type = kind === 'array' ? new this.YArray() : new this.YMap();
    const bound = new BoundType(kind, type, true, node);
    walk.inside(node?.target ?? value, () => {
      if (kind === 'array') {
        bound.items = this.encodeItems(rawItems(sharedForm(value)), 0, walk);
        bound.unsent = bound.items.map((encoded) => bound.hold(encoded));
        return;
      }
      const entries = (bound.unsent = new Map<string, unknown>());
      if (TAGS[kind]) entries.set(TAG, TAGS[kind]);
      for (const [key, child] of sharedEntries(value, kind)) {
        checkKey(key, walk);
        const name = toName(key);
        entries.set(name, bound.hold(walk.at(key, child, this.encode), name));
      }
    });
    return bound;
  };

  encodeItems(items: readonly unknown[], start: number, walk: Walk): unknown[] {
    if (items.length > 1) walk.countHolesIn(items);
    const encodedItems: unknown[] = [];
    for (let at = 0; at < items.length; at++) {
      encodedItems.push(walk.at(start + at, at in items ? items[at] : ABSENT, this.encode));
    }
    return encodedItems;
  }

  /**
   * Returns a bound type with a new observed value for a container, and anything else as it is. It
   * avoids `walk.at` and `walk.inside`, whose extra stack frames would overflow the stack before
   * the limit on depth is reached.
   */
  decode(key: unknown, stored: unknown, walk: Walk): unknown {
    if (!isObject(stored)) return stored;
    walk.path.push(key);
    const kind = this.kindOf(stored, walk);
    const encoded = kind ? this.decodeAs(stored, kind, walk) : stored;
    walk.path.pop();
    return encoded;
  }

  /** The kind of container that `stored` stands for. */
  kindOf(stored: object, walk: Walk): Kind | undefined {
    if (stored instanceof this.YArray || Array.isArray(stored)) return 'array';
    if (stored instanceof this.YMap)
      return stored.has(TAG) ? kindOfTag(stored.get(TAG), walk) : 'object';
    const isJson = plainKind(stored) === 'object' && !(TAG in stored);
    return isJson ? 'object' : undefined;
  }

  /** Whether `stored` is the atom for `value`. Always false if `stored` is a container. */
  standsFor(stored: unknown, value: unknown, walk: Walk): boolean {
    if (this.passes(stored)) return stored === value;
    return !(isObject(stored) && this.kindOf(stored, walk)) && isAtomOf(stored, value, walk);
  }

  decodeAs(stored: object, kind: Kind, walk: Walk): BoundType {
    const isType = stored instanceof this.YArray || stored instanceof this.YMap;
    const bound = new BoundType(kind, stored, isType, undefined);
    walk.checkDepth();
    if (kind === 'array') {
      const items = isType ? (stored as Y.Array<unknown>).toArray() : (stored as unknown[]);
      const { encodedItems, values } = this.decodeItems(items, 0, walk);
      for (const encoded of (bound.items = encodedItems)) bound.hold(encoded);
      bound.node = adoptingNode(values, kind);
    } else {
      const entries = isType ? (stored as Y.Map<unknown>).entries() : Object.entries(stored);
      bound.node = adoptingNode(this.#decodeEntries(bound, entries, walk), kind);
    }
    return bound;
  }

  decodeItems(
    items: readonly unknown[],
    start: number,
    walk: Walk,
  ): { encodedItems: unknown[]; values: unknown[] } {
    const encodedItems: unknown[] = [];
    const values: unknown[] = [];
    for (let at = 0; at < items.length; at++) {
      encodedItems.push(this.decode(start + at, items[at], walk));
      const value = walk.at(start + at, encodedItems[at], this.#valueOf);
      if (value !== ABSENT) values[at] = value;
    }
    values.length = items.length;
    return { encodedItems, values };
  }

  /** Decodes one entry of a Y.Map into the key and value to store in a container of this kind. */
  decodeEntry(
    kind: Kind,
    name: string,
    stored: unknown,
    walk: Walk,
  ): { key: unknown; encoded: unknown; value: unknown } {
    const key = fromName(name, kind, walk);
    if (kind === 'date') {
      // When updates arrive out of order, the old time may be deleted before the new one comes. The
      // Date is invalid until then.
      const time = stored === ABSENT ? NaN : stored;
      if (typeof time !== 'number') malformed('a time that is no number', walk);
      return { key, encoded: time, value: timeOf(new Date(time)) };
    }
    if (stored === ABSENT) return { key, encoded: ABSENT, value: ABSENT };
    if (kind === 'set') return { key, encoded: stored, value: key };
    const encoded = this.decode(key, stored, walk);
    const value = walk.at(key, encoded, this.#valueOf);
    if (value === ABSENT) malformed('a hole outside an array', walk);
    return { key, encoded, value };
  }

  #decodeEntries(bound: BoundType, entries: Iterable<[string, unknown]>, walk: Walk): object {
    const { kind } = bound;
    const container = DATA[kind].empty();
    for (const [name, stored] of entries) {
      if (name === TAG) continue;
      const { key, encoded, value } = this.decodeEntry(kind, name, stored, walk);
      bound.hold(encoded, name);
      DATA[kind].putAt(container, key, value);
    }
    return container;
  }
}

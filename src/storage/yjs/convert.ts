/** Turns values into twins with new Yjs types, and Yjs types into twins with new values. */
import type * as Y from 'yjs';
import { savers } from '../../collections/calls';
import { plainKind } from '../../collections/natives';
import type { Kind } from '../../core/node';
import { findNode, nodeOf } from '../../core/registry';
import { ABSENT, forEachItem, isObject } from '../../core/values';
import { deepNode, defineWritable } from '../../owners/adopt';
import { dataOf } from '../../owners/equal';
import { entriesOf, fieldsOf, storageOf, timeOf } from '../../owners/inspect';
import type { Walk } from '../../tracking/walk';
import { isStored } from '../fields';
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
import { Twin } from './twin';

/** The keys and values that a container other than an array shares. */
export function sharedEntries(container: object, kind: Kind): [unknown, unknown][] {
  if (kind === 'date') return [['time', timeOf(container)]];
  if (kind === 'map') return [...entriesOf(container, kind)];
  if (kind === 'set') return Array.from(entriesOf(container, kind), ([member]) => [member, true]);
  return [...dataOf(container)].filter(([key, value]) => isStored(kind, key, value));
}

/** Refuses what sharing multiplies too far before any of it is built. Returns the size of `value`. */
export function countCopies(value: unknown, walk: Walk, sizes = new Map<object, number>()): number {
  const node = nodeOf(value);
  const kind = node?.kind ?? (isObject(value) && plainKind(value));
  if (!kind) return 0;
  const container = node?.target ?? (value as object);
  let size = sizes.get(container) ?? 0;
  walk.multiply(size);
  if (sizes.has(container)) return size;
  walk.checkDepth();
  // A cycle counts for nothing here, and is refused in encoding.
  sizes.set(container, 0);
  function add(child: unknown, key: unknown): void {
    walk.path.push(key);
    size += 1 + countCopies(child, walk, sizes);
    walk.path.pop();
  }
  if (kind === 'array') forEachItem(storageOf(container as unknown[]), add);
  else for (const [key, child] of sharedEntries(container, kind)) add(child, key);
  sizes.set(container, size);
  return size;
}

function valueOfSlot(slot: unknown, walk: Walk): unknown {
  return slot instanceof Twin ? slot.node!.target : fromAtom(slot, walk);
}

export class Converter {
  readonly YMap: typeof Y.Map;
  readonly YArray: typeof Y.Array;

  /**
   * Asks the document for its classes, which `getMap` and `getArray` pass to `get`. An import could
   * give another copy of Yjs, as it does in a CommonJS program, and two copies do not mix.
   */
  constructor(doc: Y.Doc) {
    const spy = { get: (_name: string, Type: unknown) => Type };
    this.YMap = doc.getMap.call(spy) as never;
    this.YArray = doc.getArray.call(spy) as never;
  }

  /** A twin for a container, and otherwise what Yjs is to hold. */
  readonly encode = (value: unknown, walk: Walk): unknown => {
    if (!isObject(value)) return toAtom(value, walk);
    const node = findNode(value);
    const kind = node?.kind ?? plainKind(value);
    if (!kind) return toAtom(value, walk);
    node?.prepare();
    if (node && (savers.has(node) || (kind === 'instance' && !fieldsOf(value))))
      cannotHold(value, walk);
    const type = kind === 'array' ? new this.YArray() : new this.YMap();
    const twin = new Twin(kind, type, true, node);
    walk.inside(node?.target ?? value, () => {
      if (kind === 'array') {
        twin.items = this.encodeItems(storageOf(value as unknown[]), 0, walk);
        twin.unsent = twin.items.map((slot) => twin.hold(slot));
        return;
      }
      const entries = (twin.unsent = new Map<string, unknown>());
      if (TAGS[kind]) entries.set(TAG, TAGS[kind]);
      for (const [key, child] of sharedEntries(value, kind)) {
        checkKey(key, walk);
        const name = toName(key);
        entries.set(name, twin.hold(walk.at(key, child, this.encode), name));
      }
    });
    return twin;
  };

  encodeItems(items: readonly unknown[], start: number, walk: Walk): unknown[] {
    if (items.length > 1) walk.holesOf(items);
    const slots: unknown[] = [];
    for (let at = 0; at < items.length; at++) {
      slots.push(walk.at(start + at, at in items ? items[at] : ABSENT, this.encode));
    }
    return slots;
  }

  /**
   * A twin with a new observed value for a container; anything else as it is. It does without
   * `walk.at` and `walk.inside`, whose calls would overflow the stack before the limit on depth.
   */
  decode(key: unknown, stored: unknown, walk: Walk): unknown {
    if (!isObject(stored)) return stored;
    walk.path.push(key);
    const kind = this.kindOf(stored, walk);
    const slot = kind ? this.decodeAs(stored, kind, walk) : stored;
    walk.path.pop();
    return slot;
  }

  /** The kind of container that `stored` stands for. */
  kindOf(stored: object, walk: Walk): Kind | undefined {
    if (stored instanceof this.YArray || Array.isArray(stored)) return 'array';
    if (stored instanceof this.YMap)
      return stored.has(TAG) ? kindOfTag(stored.get(TAG), walk) : 'object';
    const isJson = plainKind(stored) === 'object' && !(TAG in stored);
    return isJson ? 'object' : undefined;
  }

  /** Whether `stored` is the atom for `value`. A container that has no twin yet is not. */
  standsFor(stored: unknown, value: unknown, walk: Walk): boolean {
    return !(isObject(stored) && this.kindOf(stored, walk)) && isAtomOf(stored, value, walk);
  }

  decodeAs(stored: object, kind: Kind, walk: Walk): Twin {
    const isType = stored instanceof this.YArray || stored instanceof this.YMap;
    const twin = new Twin(kind, stored, isType, undefined);
    walk.checkDepth();
    if (kind === 'array') {
      const items = isType ? (stored as Y.Array<unknown>).toArray() : (stored as unknown[]);
      const { slots, values } = this.decodeItems(items, 0, walk);
      for (const slot of (twin.items = slots)) twin.hold(slot);
      twin.node = deepNode(values, kind);
    } else {
      const entries = isType ? (stored as Y.Map<unknown>).entries() : Object.entries(stored);
      twin.node = deepNode(this.#decodeEntries(twin, entries, walk), kind);
    }
    return twin;
  }

  decodeItems(
    items: readonly unknown[],
    start: number,
    walk: Walk,
  ): { slots: unknown[]; values: unknown[] } {
    const slots: unknown[] = [];
    const values: unknown[] = [];
    for (let at = 0; at < items.length; at++) {
      slots.push(this.decode(start + at, items[at], walk));
      const value = walk.at(start + at, slots[at], valueOfSlot);
      if (value !== ABSENT) values[at] = value;
    }
    values.length = items.length;
    return { slots, values };
  }

  /** One entry of a Y.Map, as the container's store takes it. */
  decodeEntry(
    kind: Kind,
    name: string,
    stored: unknown,
    walk: Walk,
  ): { key: unknown; slot: unknown; value: unknown } {
    const key = fromName(name, kind, walk);
    if (kind === 'date') {
      // The time is missing for a while if a peer's deletion of it outruns the time that replaces it.
      const time = stored === ABSENT ? NaN : stored;
      if (typeof time !== 'number') malformed('a time that is no number', walk);
      return { key, slot: time, value: timeOf(new Date(time)) };
    }
    if (stored === ABSENT) return { key, slot: ABSENT, value: ABSENT };
    if (kind === 'set') return { key, slot: stored, value: key };
    const slot = this.decode(key, stored, walk);
    const value = walk.at(key, slot, valueOfSlot);
    if (value === ABSENT) malformed('a hole outside an array', walk);
    return { key, slot, value };
  }

  #decodeEntries(twin: Twin, entries: Iterable<[string, unknown]>, walk: Walk): object {
    const { kind } = twin;
    const map = new Map<unknown, unknown>();
    for (const [name, stored] of entries) {
      if (name === TAG) continue;
      const { key, slot, value } = this.decodeEntry(kind, name, stored, walk);
      twin.hold(slot, name);
      map.set(key, value);
    }
    if (kind === 'map') return map;
    if (kind === 'set') return new Set(map.keys());
    if (kind === 'date') return new Date((map.get('time') as number | undefined) ?? NaN);
    const object = {};
    for (const [key, value] of map)
      defineWritable(object, key as string, { value, enumerable: true });
    return object;
  }
}

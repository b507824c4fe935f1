/**
 * What a value holds and how to write it, for each kind of data. The value may be observed or not.
 */
import { builtinOf, plainKind } from '../collections/builtins';
import { dateAccess, timeOf } from '../collections/date';
import { mapAccess } from '../collections/map';
import { setAccess } from '../collections/set';
import { nodeOfEitherForm, snapshotSources, type Kind, type Node } from '../core/ports/graph';
import { forEachItem } from '../util/arrays';
import { defineValue } from '../util/properties';
import { ABSENT, isObject, type Key } from '../util/values';
import { fieldsOf, readField } from './fields';
import { rawItems } from './items';
import { isOpaque } from './opaque';
import { FOR_COMPARING, type Purpose } from './purposes';
import { writeField } from './write';

/** What kind of data a value is. Primitives, `opaque` values and unhooked instances are none. */
export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  const node = nodeOfEitherForm(value);
  if (node) return node.kind;
  const kind =
    plainKind(value) ?? (snapshotSources.get(value) && (builtinOf(value)?.kind ?? 'instance'));
  return kind && !isOpaque(value) ? kind : undefined;
}

/** Like `kindOf`, but any object has one: this also looks into those that are not state. */
export function kindOfAny(value: object): Kind {
  return kindOf(value) ?? builtinOf(value)?.kind ?? 'instance';
}

/** A Set's member is its own key, and a Date holds one number at `'time'`. */
export interface DataAccess {
  /** Keys and values in order, whatever the class overrides. An array's holes are left out. */
  listEntries(container: object, purpose: Purpose): Iterable<[key: unknown, value: unknown]>;
  /** The value at `key`, or `ABSENT`. */
  read(container: object, key: unknown, purpose: Purpose): unknown;
  /** A plain, unobserved container of this kind, with nothing in it. */
  empty(): object;
  /** Puts a value into such a container. */
  putAt(container: object, key: unknown, value: unknown): void;
  /** Writes as the app's own code would, so hooks and overrides run. `ABSENT` removes the key. */
  write(container: object, key: unknown, value: unknown): void;
}

const objects: DataAccess = {
  listEntries: (owner, purpose) => fieldsOf(owner, purpose),
  read: (owner, key, purpose) => readField(owner, key as Key, purpose),
  empty: () => ({}),
  putAt: (copy, key, value) => defineValue(copy, key as Key, value),
  write: (owner, key, value) => writeField(owner, key as Key, value),
};

export const DATA: Record<Kind, DataAccess> = /* @__PURE__ */ (() => ({
  object: objects,
  instance: objects,
  array: {
    // To these, an index is a property like any other.
    ...objects,
    listEntries(list) {
      const entries: [number, unknown][] = [];
      forEachItem(rawItems(list), (item, index) => entries.push([index, item]));
      return entries;
    },
    empty: () => [],
  },
  map: {
    listEntries: (map) => Map.prototype.entries.call(map),
    ...mapAccess,
    write: (map: Map<unknown, unknown>, key, value) =>
      value === ABSENT ? map.delete(key) : map.set(key, value),
  },
  set: {
    listEntries: (set) => Set.prototype.entries.call(set),
    ...setAccess,
    write: (set: Set<unknown>, key, member) =>
      member === ABSENT ? set.delete(key) : set.add(member),
  },
  date: {
    listEntries: (date) => [['time', timeOf(date)]],
    ...dateAccess,
    write: (date: Date, _, time: number) => date.setTime(time),
  },
}))();

export function entriesOf(
  container: object,
  kind: Kind,
  purpose = FOR_COMPARING,
): Iterable<[key: unknown, value: unknown]> {
  return DATA[kind].listEntries(container, purpose);
}

export function membersOf(set: object): unknown[] {
  return [...Set.prototype.values.call(set)];
}

/** The number of a Map's entries or a Set's members. */
export function sizeOf(collection: object, kind: 'map' | 'set'): number {
  return Reflect.get((kind === 'map' ? Map : Set).prototype, 'size', collection);
}

/** Whether what the node holds at `key` is data. */
export function hasDataAt({ kind, raw }: Node, key: unknown, purpose: Purpose): boolean {
  return DATA[kind].read(raw, key, purpose) !== ABSENT;
}

import { savers, saveState } from '../collections/calls';
import type { Kind } from '../core/node';
import { findNode } from '../core/registry';
import { ABSENT, copyItems, countHoles, isObject, sameItem } from '../core/values';
import {
  accessorPairs,
  entriesOf,
  fieldsOf,
  hasOwnData,
  kindOf,
  ownProperties,
  sameClass,
  storageOf,
  timeOf,
  type Key,
} from './inspect';

const MAX_HOLES = 1e7;

/** The data in an object's enumerable properties and getter-setter pairs. Getters are left out. */
export function dataOf(value: object): Map<Key, unknown> {
  const data = new Map<Key, unknown>();
  for (const [key, property] of ownProperties(value)) {
    if (!property.enumerable) continue;
    if ('value' in property) data.set(key, property.value);
    else if (property.get && property.set) data.set(key, Reflect.get(value, key));
  }
  if (fieldsOf(value)) {
    for (const key of accessorPairs(value))
      if (!data.has(key)) data.set(key, Reflect.get(value, key));
  }
  return data;
}

/** An array's items, with `ABSENT` for its holes. */
export function itemsOf(list: object, start?: number, end?: number): unknown[] {
  const items = copyItems(storageOf(list as unknown[]), start, end);
  const holes = items.length > MAX_HOLES ? countHoles(items) : 0;
  if (holes > MAX_HOLES) {
    throw new RangeError(
      `An array has ${holes} holes, too many to compare. Use a Map for sparse data.`,
    );
  }
  for (let index = 0; index < items.length; index++) if (!(index in items)) items[index] = ABSENT;
  return items;
}

/** An instance with `save` and `restore` stands for its saved data. */
export function savedForm(value: unknown): unknown {
  const node = isObject(value) && findNode(value);
  return node && savers.has(node) ? saveState(node) : value;
}

/** For comparing, a hooked instance is the object of its fields, and a typed array is one value. */
export function shapeOf(value: unknown): Kind | undefined {
  const kind = kindOf(value);
  return kind !== 'instance' ? kind : ArrayBuffer.isView(value) ? undefined : 'object';
}

/** The shape of both values, if they have the same and are not of different classes. */
export function commonShape(a: unknown, b: unknown): Kind | undefined {
  const shape = shapeOf(a);
  if (!shape || shape !== shapeOf(b)) return undefined;
  const areInstances = shape === 'object' && kindOf(a) === 'instance' && kindOf(b) === 'instance';
  return !areInstances || sameClass(a as object, b as object) ? shape : undefined;
}

/** Whether two values hold the same data. The order of a Map or Set counts; that of keys does not. */
export function deepEqual(left: unknown, right: unknown): boolean {
  if (!isObject(left) && !isObject(right)) return Object.is(left, right);
  const pending: [unknown, unknown][] = [[left, right]];
  const compared = new Map<unknown, Set<unknown>>();
  for (let pair; (pair = pending.pop());) {
    if (Object.is(pair[0], pair[1]) || compared.get(pair[0])?.has(pair[1])) continue;
    compared.set(pair[0], (compared.get(pair[0]) ?? new Set()).add(pair[1]));
    const [a, b] = pair.map(savedForm) as [object, object];
    if (Object.is(a, b) || sameBytes(a, b)) continue;
    const shape = commonShape(a, b);
    const parts = shape && pairParts(a, b, shape);
    if (!parts) return false;
    if (shape !== 'object' && hasOwnData(a) && hasOwnData(b)) {
      const properties = pairParts(a, b, 'object');
      if (!properties) return false;
      for (const part of properties) parts.push(part);
    }
    for (const part of parts) if (!Object.is(part[0], part[1])) pending.push(part);
  }
  return true;
}

function sameBytes(a: unknown, b: unknown): boolean {
  if (!ArrayBuffer.isView(a) || !ArrayBuffer.isView(b)) return false;
  const [mine, theirs] = [a, b].map(
    (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength),
  );
  return (
    Reflect.get(a, Symbol.toStringTag) === Reflect.get(b, Symbol.toStringTag) &&
    mine.length === theirs.length &&
    mine.every((byte, at) => byte === theirs[at])
  );
}

/** The parts that have to be equal in turn, or nothing if the two differ already. */
function pairParts(a: object, b: object, shape: Kind): [unknown, unknown][] | undefined {
  if (shape === 'object') {
    const [mine, theirs] = [dataOf(a), dataOf(b)];
    if (mine.size !== theirs.size) return undefined;
    return [...mine].map(([key, value]) => [value, theirs.has(key) ? theirs.get(key) : ABSENT]);
  }
  const [mine, theirs] = [a, b].map((value): readonly unknown[] => {
    if (shape === 'array') return storageOf(value as unknown[]);
    return shape === 'date' ? [timeOf(value)] : [...entriesOf(value, shape)].flat();
  });
  if (mine.length !== theirs.length) return undefined;
  const parts: [unknown, unknown][] = [];
  for (let index = 0; index < mine.length; index++) {
    if (sameItem(mine, theirs, index)) continue;
    if (!isObject(mine[index]) && !isObject(theirs[index])) return undefined;
    parts.push([mine[index], theirs[index]]);
  }
  return parts;
}

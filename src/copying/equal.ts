import type { Kind } from '../core/ports/graph';
import { sameClass } from '../data/classes';
import { fieldsOf } from '../data/fields';
import { rawItems } from '../data/items';
import { entriesOf, kindOf } from '../data/kinds';
import { hasOwnData } from '../data/properties';
import { savedForm } from '../data/saved';
import { sameItem } from '../util/arrays';
import { ABSENT, isObject } from '../util/values';

/**
 * The kind that a value is compared as. An instance counts as a plain object of its fields, and a
 * typed array has no shape, as it is compared whole.
 */
export function shapeOf(value: unknown): Kind | undefined {
  const kind = kindOf(value);
  return kind !== 'instance' ? kind : ArrayBuffer.isView(value) ? undefined : 'object';
}

/** The shape that both values have, unless they are instances of different classes. */
export function commonShape(a: unknown, b: unknown): Kind | undefined {
  const shape = shapeOf(a);
  if (!shape || shape !== shapeOf(b)) return undefined;
  const areInstances = shape === 'object' && kindOf(a) === 'instance' && kindOf(b) === 'instance';
  return !areInstances || sameClass(a as object, b as object) ? shape : undefined;
}

/**
 * Whether two values hold the same data. The order of a Map's entries or a Set's members counts,
 * but the order of an object's keys does not.
 */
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
    if (!shape || !pairParts(a, b, shape, pending)) return false;
    const haveProperties = shape !== 'object' && hasOwnData(a) && hasOwnData(b);
    if (haveProperties && !pairParts(a, b, 'object', pending)) return false;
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

/**
 * Adds the pairs of children that remain to be compared to `pending`. Returns false if `a` and `b`
 * already differ.
 */
function pairParts(a: object, b: object, shape: Kind, pending: [unknown, unknown][]): boolean {
  if (shape === 'object') {
    const [mine, theirs] = [fieldsOf(a), fieldsOf(b)];
    for (const [key, value] of mine) {
      const other = theirs.has(key) ? theirs.get(key) : ABSENT;
      if (!Object.is(value, other)) pending.push([value, other]);
    }
    return mine.size === theirs.size;
  }
  const [mine, theirs] = [a, b].map((value): readonly unknown[] =>
    shape === 'array' ? rawItems(value) : [...entriesOf(value, shape)].flat(),
  );
  if (mine.length !== theirs.length) return false;
  for (let index = 0; index < mine.length; index++) {
    if (sameItem(mine, theirs, index)) continue;
    if (!isObject(mine[index]) && !isObject(theirs[index])) return false;
    pending.push([mine[index], theirs[index]]);
  }
  return true;
}

import { ownProperty } from '../data/properties';
import { toIndex } from '../util/arrays';
import type { Key } from '../util/values';

/**
 * The keys that need not be deleted and added again to get the order of `wanted`. Keys can only be
 * added at the end, so these are the longest prefix of `wanted` that is in order in `current`.
 */
export function keysInPlace(current: unknown[], wanted: unknown[]): Set<unknown> {
  const positions = new Map(current.map((key, position) => [key, position]));
  const inPlace = new Set<unknown>();
  let last = -1;
  for (const key of wanted) {
    if ((positions.get(key) ?? -1) <= last) break;
    last = positions.get(key)!;
    inPlace.add(key);
  }
  return inPlace;
}

/** The own properties that have to be added again for an object's keys to be in order. */
export function misplacedProperties(target: object, current: Key[], wanted: Key[]): Key[] {
  const isOrdered = (key: Key): boolean => typeof key === 'string' && toIndex(key) < 0;
  const inPlace = keysInPlace(current, wanted.filter(isOrdered));
  return wanted.filter(
    (key) => isOrdered(key) && !inPlace.has(key) && ownProperty(target, key)?.writable,
  );
}

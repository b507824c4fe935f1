/** Decides which current value each new value corresponds to: by key, or else by position. */
import { savedForm } from '../data/saved';
import { addToList } from '../util/lists-by-key';
import { ABSENT, attempt } from '../util/values';
import { deepEqual, shapeOf } from './equal';

export type KeyOf = (item: never) => unknown;

/**
 * Whether `keyOf` says that two objects outside an array are different entities. It may have been
 * written for array items only, so if it throws or returns its argument, the object has no key.
 */
export function haveDifferentKeys(
  current: unknown,
  next: unknown,
  keyOf: KeyOf | undefined,
): boolean {
  if (!keyOf) return false;
  const [mine, theirs] = [current, next].map(savedForm).map((value) => {
    const key = shapeOf(value) === 'object' ? attempt(() => keyOf(value as never)) : undefined;
    return key === value ? undefined : (key ?? undefined);
  });
  // A current object without a key, such as an unsaved draft, may become any entity.
  return mine !== undefined && !deepEqual(mine, theirs);
}

/** For each item of `next`, the index of the item of `current` that it stands for, or -1. */
export function matchItems(
  current: unknown[],
  next: unknown[],
  keyOf: KeyOf | undefined,
): number[] {
  const sources = next.map(() => -1);
  const key = (item: unknown): unknown =>
    item === null || item === undefined || item === ABSENT
      ? undefined
      : (keyOf?.(item as never) ?? undefined);

  const byKey = new Map<unknown, number[]>();
  for (let index = current.length - 1; index >= 0; index--)
    addToList(byKey, key(current[index]), index);
  const unkeyedCurrent = byKey.get(undefined)?.reverse() ?? [];
  const unkeyedNext: number[] = [];
  next.forEach((item, index) => {
    const id = key(item);
    if (id === undefined) unkeyedNext.push(index);
    else sources[index] = byKey.get(id)?.pop() ?? -1;
  });

  // Items without a key are matched by position, counting from the start. If their number has
  // changed, the equal items at the end are matched from the end instead.
  const shortest = Math.min(unkeyedCurrent.length, unkeyedNext.length);
  const equalAt = (at: number): boolean =>
    deepEqual(current[unkeyedCurrent.at(at)!], next[unkeyedNext.at(at)!]);
  let head = 0;
  let tail = 0;
  if (unkeyedCurrent.length !== unkeyedNext.length) {
    while (head < shortest && equalAt(head)) head++;
    while (head + tail < shortest && equalAt(-1 - tail)) tail++;
  }
  for (let at = -tail; at < shortest - tail; at++)
    sources[unkeyedNext.at(at)!] = unkeyedCurrent.at(at)!;
  return sources;
}

import { savedForm } from '../data/saved';
import { ABSENT, attempt } from '../util/values';
import { deepEqual, shapeOf } from './equal';

export type KeyOf = (item: never) => unknown;

/** Whether two objects outside an array are different entities. `keyOf` may be meant for items alone. */
export function haveOtherKeys(current: unknown, next: unknown, keyOf: KeyOf | undefined): boolean {
  if (!keyOf) return false;
  const [mine, theirs] = [current, next].map(savedForm).map((value) => {
    const key = shapeOf(value) === 'object' ? attempt(() => keyOf(value as never)) : undefined;
    return key === value ? undefined : (key ?? undefined);
  });
  // An object without a key is no entity yet, as a draft is not.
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
  for (let index = current.length - 1; index >= 0; index--) {
    const id = key(current[index]);
    if (byKey.has(id)) byKey.get(id)!.push(index);
    else byKey.set(id, [index]);
  }
  const unkeyed = byKey.get(undefined)?.reverse() ?? [];
  const wanting: number[] = [];
  next.forEach((item, index) => {
    const id = key(item);
    if (id === undefined) wanting.push(index);
    else sources[index] = byKey.get(id)?.pop() ?? -1;
  });

  // The rest go by position: from the end for as long as they are equal, otherwise from the start.
  const shared = Math.min(unkeyed.length, wanting.length);
  const equalAt = (at: number): boolean =>
    deepEqual(current[unkeyed.at(at)!], next[wanting.at(at)!]);
  let head = 0;
  let tail = 0;
  if (unkeyed.length !== wanting.length) {
    while (head < shared && equalAt(head)) head++;
    while (head + tail < shared && equalAt(-1 - tail)) tail++;
  }
  for (let at = -tail; at < shared - tail; at++) sources[wanting.at(at)!] = unkeyed.at(at)!;
  return sources;
}

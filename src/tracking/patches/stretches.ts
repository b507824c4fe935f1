/**
 * Finds stretches of operations that amount to one splice. JSON Patch has no splice, so a big one
 * arrives as an operation per item, and applied singly each would shift the rest of the array.
 */
import { toIndex } from '../../util/arrays';
import type { Operation } from './operations';

/** A stretch up to this long is applied one operation at a time, each with its own record. */
export const MIN_STRETCH = 100;

/** The array index that the operation's path ends in, or -1. */
export function itemIndexOf({ path }: Operation): number {
  // `toIndex` gives -1 for all but a string or a number.
  return toIndex(path.segments.at(-1) as PropertyKey);
}

/**
 * Where the stretch of operations from `start` ends: adds at rising indexes of one container, or
 * removes at falling ones.
 */
export function endOfStretch(operations: readonly Operation[], start: number): number {
  const first = operations[start];
  const { segments, isPointer } = first.path;
  const step = first.op === 'add' ? 1 : first.op === 'remove' ? -1 : 0;
  const index = itemIndexOf(first);
  const continues = (next: Operation | undefined, wanted: number): boolean =>
    next?.op === first.op &&
    wanted >= 0 &&
    itemIndexOf(next) === wanted &&
    next.path.isPointer === isPointer &&
    next.path.segments.length === segments.length &&
    segments.every((key, at) => at === segments.length - 1 || key === next.path.segments[at]);
  let end = start + 1;
  while (step && index >= 0 && continues(operations[end], index + (end - start) * step)) end++;
  return end;
}

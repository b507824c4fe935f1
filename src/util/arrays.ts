/** Reading arrays, holes included. */
import { ownKeys } from './properties';
import { ABSENT, type Key } from './values';

/** The array index that a property key names, or -1. */
export function toIndex(key: PropertyKey): number {
  if (typeof key !== 'string') return typeof key === 'number' ? toIndex(`${key}`) : -1;
  // Digit by digit, as every index write comes here and converting back to check is slower.
  let index = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9 || (at > 0 && index === 0)) return -1;
    index = index * 10 + digit;
  }
  return key !== '' && index < 2 ** 32 - 1 ? index : -1;
}

/** Visits the indexes from `start` to `end`, skipping holes, in time that follows their number. */
export function forEachIndex(
  list: readonly unknown[],
  visit: (index: number) => void,
  start = 0,
  end = list.length,
): void {
  for (let index = start, holes = 0; index < end; index++) {
    if (index in list) visit(index);
    else if (++holes > 1e5) {
      // Counting through a sparse array could take billions of steps.
      for (const rest of Object.keys(list).map(toIndex))
        if (rest > index && rest < end) visit(rest);
      return;
    }
  }
}

export function forEachItem(
  list: readonly unknown[],
  visit: (item: unknown, index: number) => void,
  start = 0,
  end = list.length,
): void {
  for (let index = start; index < end; index++) {
    const item = list[index];
    // `in` is slow, so it is asked only from the first item that may be a hole.
    if (item === undefined) return forEachIndex(list, (at) => visit(list[at], at), index, end);
    visit(item, index);
  }
}

/** A plain copy of a range, holes kept. The native `slice` is slow on subclasses. */
export function copyItems(list: readonly unknown[], start = 0, end = list.length): unknown[] {
  if (end <= start) return [];
  if (end - start === 1 && list[start] !== undefined) return [list[start]];
  return copyRange(list, start, end);
}

function copyRange(list: readonly unknown[], start: number, end: number): unknown[] {
  const copy = new Array<unknown>(end - start);
  forEachItem(list, (item, index) => (copy[index - start] = item), start, end);
  return copy;
}

/** Whether two records' items at `index` are the same; a hole is not `undefined`. */
export function sameItem(a: object, b: object, index: number | string): boolean {
  const item = a[index as never];
  return Object.is(item, b[index as never]) && (item !== undefined || index in a === index in b);
}

export function countHoles(list: readonly unknown[]): number {
  let holes = list.length;
  forEachItem(list, () => holes--);
  return holes;
}

/** The item at `index`, or `ABSENT` for a hole. */
export function itemAt(items: readonly unknown[], index: number): unknown {
  const item = items[index];
  return item !== undefined || index in items ? item : ABSENT;
}

/** Binary search: `test` must fail up to some index and pass from there on. */
export function firstWhere<T>(list: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
/** Whether an array's key is a property of its own: neither an index nor `length`. */
export function isOtherKey(key: Key): boolean {
  return key !== 'length' && toIndex(key) < 0;
}

/**
 * An array's keys besides its indexes. Counting tells much sooner than listing if there are none.
 */
export function otherKeys(list: unknown[]): Key[] {
  const count = Object.values(list).length + Object.getOwnPropertySymbols(list).length;
  return count === list.length - countHoles(list) ? [] : ownKeys(list).filter(isOtherKey);
}

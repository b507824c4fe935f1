/** Finds the splices that turn one list into another and leave as many items as can be alone. */
import { firstWhere } from './arrays';
import { ABSENT } from './values';

/** Replace `count` items at `index` with the new list's items from `index` to `end`. */
export interface Gap {
  readonly index: number;
  readonly count: number;
  readonly end: number;
}

/** For each item of `wanted`, its index in `list` or -1. Equal items are matched in order. */
export function positionsIn(list: readonly unknown[], wanted: readonly unknown[]): number[] {
  const shift = list.length - wanted.length;
  let head = 0;
  let end = wanted.length;
  const isLeft = (): boolean => head < end && head < end + shift;
  while (isLeft() && Object.is(list[head], wanted[head])) head++;
  while (isLeft() && Object.is(list[end - 1 + shift], wanted[end - 1])) end--;
  // The unmatched indexes of each value form a linked list.
  const first = new Map<unknown, number>();
  const next = new Array<number | undefined>(end + shift - head);
  for (let index = end + shift - 1; index >= head; index--) {
    next[index - head] = first.get(list[index]);
    first.set(list[index], index);
  }
  return wanted.map((item, index) => {
    if (index < head) return index;
    if (index >= end) return index + shift;
    const found = first.get(item);
    // A Map takes -0 for 0, so the match has to be checked.
    if (found === undefined || !Object.is(list[found], item)) return -1;
    first.set(item, next[found - head]!);
    return found;
  });
}

/**
 * `sources` gives the old index of each item of the new list, or -1. Applied first to last, each
 * gap's `index` is right for the list as it then is. Takes O(n log n).
 */
export function gapsBetween(sources: readonly number[], oldLength: number): Gap[] {
  const gaps: Gap[] = [];
  let index = 0;
  let oldIndex = 0;
  for (const end of longestIncreasing(sources).concat(sources.length)) {
    const oldEnd = sources[end] ?? oldLength;
    if (end > index || oldEnd > oldIndex) gaps.push({ index, count: oldEnd - oldIndex, end });
    index = end + 1;
    oldIndex = oldEnd + 1;
  }
  return gaps;
}

/**
 * The gaps that remove the old indexes `from` and insert the new indexes `to`. Both lists must be
 * ascending.
 */
export function gapsAround(from: readonly number[], to: readonly number[]): Gap[] {
  const gaps: Gap[] = [];
  for (let fromAt = 0, toAt = 0; fromAt < from.length || toAt < to.length;) {
    // A gap's place is given by how many untouched rows lie before it.
    const kept = Math.min((from[fromAt] ?? Infinity) - fromAt, (to[toAt] ?? Infinity) - toAt);
    const [index, firstFromAt] = [kept + toAt, fromAt];
    while (from[fromAt] === kept + fromAt) fromAt++;
    while (to[toAt] === kept + toAt) toAt++;
    gaps.push({ index, count: fromAt - firstFromAt, end: kept + toAt });
  }
  return gaps;
}

/** Turns each `ABSENT` of the items for a splice into a hole, in place. */
export function withHoles(items: unknown[]): unknown[] {
  items.forEach((item, index) => item === ABSENT && delete items[index]);
  return items;
}

/** The positions of a longest increasing run of `values`, not always adjacent, leaving out -1. */
function longestIncreasing(values: readonly number[]): number[] {
  /** For each length, where the run of that length with the least last value ends. */
  const ends: number[] = [];
  /** For each position, the one before it in the longest run that ends there. */
  const previous = values.map((value, position) => {
    if (value < 0) return -1;
    const isGreatest = ends.length > 0 && values[ends.at(-1)!] < value;
    const length = isGreatest ? ends.length : firstWhere(ends, (end) => values[end] >= value);
    ends[length] = position;
    return length > 0 ? ends[length - 1] : -1;
  });
  for (let at = ends.length - 1; at > 0; at--) ends[at - 1] = previous[ends[at]];
  return ends;
}

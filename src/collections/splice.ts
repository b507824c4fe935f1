import { forEachIndex, forEachItem } from '../core/values';

/** More items than this are not spread into a call, which would risk the stack. */
const MAX_SPREAD = 1000;
/** A loop moves up to this many items sooner than `resize` can start, even once it is generic. */
const MAX_SLIDE = 100;

const { shift, splice, pop } = Array.prototype;

/** `splice` on an unobserved array: of any size, keeping holes, and fast on subclasses. */
export function spliceItems(
  list: unknown[],
  index: number,
  count: number,
  added: readonly unknown[],
): void {
  const growth = added.length - count;
  const length = list.length + growth;
  const following = list.length - index - count;
  if (growth !== 0 && following > 0) {
    if (following > MAX_SLIDE || growth > MAX_SLIDE) return resize(list, index, count, added);
    slide(list, index + count, growth);
  }
  if (added.length === 1 && added[0] !== undefined) list[index] = added[0];
  else if (added.length > 0) overwrite(list, index, added);
  if (growth === -1) pop.call(list);
  else if (list.length !== length) list.length = length;
}

/** Moves the items from `start` on by `distance`, holes too. */
function slide(list: unknown[], start: number, distance: number): void {
  const step = distance > 0 ? -1 : 1;
  const stop = distance > 0 ? start - 1 : list.length;
  for (let from = distance > 0 ? list.length - 1 : start; from !== stop; from += step) {
    const item = list[from];
    if (item !== undefined || from in list) list[from + distance] = item;
    else delete list[from + distance];
  }
}

function overwrite(list: unknown[], index: number, items: readonly unknown[]): void {
  const end = Math.min(list.length, index + items.length);
  forEachIndex(list, (at) => at - index in items || Reflect.deleteProperty(list, at), index, end);
  forEachItem(items, (item, at) => (list[index + at] = item));
}

function resize(list: unknown[], index: number, count: number, added: readonly unknown[]): void {
  // On a subclass, V8 moves items 200 times slower. No user code runs while the class is off.
  const prototype: object = Object.getPrototypeOf(list);
  Reflect.setPrototypeOf(list, Array.prototype);
  try {
    if (index === 0 && count === 1 && added.length === 0) {
      shift.call(list);
    } else if (added.length <= MAX_SPREAD && !added.includes(undefined)) {
      splice.call(list, index, count, ...added);
    } else {
      const tail = list.slice(index + count);
      list.length = index;
      overwrite(list, index, added);
      overwrite(list, index + added.length, tail);
      list.length = index + added.length + tail.length;
    }
  } finally {
    Reflect.setPrototypeOf(list, prototype);
  }
}

/** An argument as a whole number, the way native methods read it. */
export function toInteger(value: unknown): number {
  return Math.trunc(+(value as number)) || 0;
}

/** A position argument, which counts from the end if negative, resolved against `length`. */
export function toPosition(value: unknown, length: number, fallback = 0): number {
  const position = value === undefined ? fallback : toInteger(value);
  return position < 0 ? Math.max(length + position, 0) : Math.min(position, length);
}

import { forEachIndex, forEachItem } from './arrays';

/** More items than this are not spread into a call, which would risk the stack. */
const MAX_SPREAD = 1e4;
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
  if (growth !== 0 && index + count < list.length) return resize(list, index, count, added);
  if (added.length === 1 && added[0] !== undefined) list[index] = added[0];
  else if (added.length > 0) overwrite(list, index, added);
  if (growth === -1) pop.call(list);
  else if (list.length !== length) list.length = length;
}

function overwrite(list: unknown[], index: number, items: readonly unknown[]): void {
  const end = Math.min(list.length, index + items.length);
  // A hole in `items` makes one in the list.
  if (items.includes(undefined))
    forEachIndex(list, (at) => at - index in items || delete list[at], index, end);
  forEachItem(items, (item, at) => (list[index + at] = item));
}

/** A splice that moves the items after it. */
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

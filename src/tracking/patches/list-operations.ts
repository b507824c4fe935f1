/** Spells out a change to a list as operations on single items, with as few moves as can be. */
import { Cells, Sequence } from '../../core/ports/taking-back';
import { gapsBetween } from '../../util/diff';

/** Each index is right for the list as it is at the time of the call. */
export interface ListOperations {
  /**
   * The old item at `from` is replaced by the new list's item `at`. Either is -1 if there is none.
   */
  put(index: number, from: number, at: number): void;
  move(from: number, to: number): void;
}

/** `sources` has the old index of each item of the new list, or -1. It is used up. */
export function spellOut(
  sources: number[],
  oldLength: number,
  { put, move }: ListOperations,
): void {
  const kept = new Set(sources);
  let next = 0;
  sources.forEach((from, at) => {
    // A new item replaces an old one that leaves from the same place.
    if (from < 0 && next < oldLength && !kept.has(next)) {
      kept.add((sources[at] = from = next));
      put(from, from, at);
    }
    if (from >= 0) next = from + 1;
  });
  // Last first, so that each index is still right and a replica shifts the fewest items.
  for (let from = oldLength - 1; from >= 0; from--) if (!kept.has(from)) put(from, from, -1);
  const staying = sources.filter((from) => from >= 0);
  if (staying.length > 1) {
    const order = new Sequence<number>(new Cells());
    order.reset([...staying].sort((a, b) => a - b));
    for (const { index, end } of gapsBetween(staying, oldLength)) {
      for (let at = index; at < end; at++) {
        const from = order.remove(staying[at]);
        const to = at && order.indexOf(staying[at - 1]) + 1;
        order.insertAt(to, staying[at]);
        move(from, to);
      }
    }
  }
  sources.forEach((from, at) => from < 0 && put(at, from, at));
}

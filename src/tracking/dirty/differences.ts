/** Compares two snapshots. What they share is skipped, so the cost follows what changed. */
import { commonShape, deepEqual } from '../../copying/equal';
import { matchItems } from '../../copying/match';
import { snapshotSources } from '../../core/ports/graph';
import { itemsOf } from '../../data/items';
import { hasOwnData } from '../../data/properties';
import { gapsBetween } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import type { Walk } from '../json/walk';

export interface DifferenceSink {
  /** Whether to treat a container as one value. */
  isWhole(container: object): boolean;
  /** The properties that count, of an object or a collection. */
  properties(object: object): Map<unknown, unknown>;
  /** The value at `walk.path` differs. Either side is `ABSENT` if it has no such key. */
  value(before: unknown, after: unknown, holder?: object): void;
  /** `count` items at `index` of the array at `walk.path` gave way to `added`. */
  splice(index: number, count: number, added: readonly unknown[]): void;
  /** The Map at `walk.path` has its keys in another order. */
  reorder(): void;
}

export function compareSnapshots(
  before: unknown,
  after: unknown,
  walk: Walk,
  sink: DifferenceSink,
  holder?: object,
): void {
  if (Object.is(before, after)) return;
  const shape = commonShape(before, after);
  if (
    !shape ||
    shape === 'set' ||
    shape === 'date' ||
    [before, after].some((side) => sink.isWhole(side as object))
  ) {
    if (!deepEqual(before, after)) sink.value(before, after, holder);
    return;
  }
  // A difference in a cycle is found on the first way round.
  if (walk.isInside(after as object)) return;
  // Listed first and entered afterwards: with more calls per level, 1,000 would overflow the stack.
  const parts: [key: unknown, mine: unknown, theirs: unknown][] = [];
  const descend = (key: unknown, mine: unknown, theirs: unknown): void => {
    if (!Object.is(mine, theirs)) parts.push([key, mine, theirs]);
  };
  const sides = [before, after] as Map<unknown, unknown>[];
  if (shape === 'array') compareItems(before as unknown[], after as unknown[], sink, descend);
  else if (shape === 'map' && !compareEntries(sides, descend)) sink.reorder();
  if (shape === 'object' || sides.every(hasOwnData))
    compareEntries(sides.map(sink.properties), descend);
  walk.inside(after as object, () => {
    for (const part of parts)
      walk.at(part[0], part, () => compareSnapshots(part[1], part[2], walk, sink, after as object));
  });
}

/** Returns whether the keys that both sides have are in the same order. */
function compareEntries(
  [mine, theirs]: Map<unknown, unknown>[],
  descend: (key: unknown, before: unknown, after: unknown) => void,
): boolean {
  const kept: unknown[] = [];
  for (const [key, value] of mine) {
    descend(key, value, theirs.has(key) ? theirs.get(key) : ABSENT);
    if (theirs.has(key)) kept.push(key);
  }
  let position = 0;
  let inOrder = true;
  for (const [key, value] of theirs) {
    if (!mine.has(key)) descend(key, ABSENT, value);
    else inOrder &&= Object.is(key, kept[position++]);
  }
  return inOrder;
}

function compareItems(
  before: readonly unknown[],
  after: readonly unknown[],
  sink: DifferenceSink,
  descend: (index: number, before: unknown, after: unknown) => void,
): void {
  const shortest = Math.min(before.length, after.length);
  const same = (mine: unknown, theirs: unknown): boolean =>
    Object.is(mine, theirs) && mine !== undefined;
  let head = 0;
  let tail = 0;
  while (head < shortest && same(before[head], after[head])) head++;
  while (
    head + tail < shortest &&
    same(before[before.length - 1 - tail], after[after.length - 1 - tail])
  )
    tail++;
  const [mine, theirs] = [before, after].map((list) => itemsOf(list, head, list.length - tail));
  // Items that swapped places with their equals are no difference.
  if (deepEqual(mine, theirs)) return;

  const sourceOf = (item: unknown): unknown => isObject(item) && snapshotSources.get(item);
  const [had, has] = [mine, theirs].map((items) => new Set(items.map(sourceOf)));
  const sources = matchItems(mine, theirs, (item) => {
    const source = sourceOf(item);
    return (had.has(source) && has.has(source) && source) || undefined;
  });
  for (const { index, count, end } of gapsBetween(sources, mine.length)) {
    sink.splice(head + index, count, theirs.slice(index, end));
    sources.fill(-1, index, end);
  }
  sources.forEach((from, at) => from >= 0 && descend(head + at, mine[from], theirs[at]));
}

/**
 * Compares two snapshots and reports each difference to a sink. The parts that they share are
 * skipped, so the cost depends on how much has changed.
 */
import { commonShape, deepEqual } from '../../copying/equal';
import { matchItems } from '../../copying/match';
import { snapshotSources } from '../../core/ports/graph';
import { compareEntries } from '../../data/differences';
import { itemsOf } from '../../data/items';
import { hasOwnData } from '../../data/properties';
import { savedForm } from '../../data/saved';
import { gapsBetween } from '../../util/diff';
import { isObject } from '../../util/values';
import type { Walk } from '../json/walk';

export interface DifferenceSink {
  /** Whether to treat a container as one value. */
  isWhole(container: object): boolean;
  /** The properties to compare, of an object or a collection. */
  properties(object: object): Map<unknown, unknown>;
  /** The value at `walk.path` differs. Either side is `ABSENT` if it has no such key. */
  value(before: unknown, after: unknown, holder?: object): void;
  /** `count` items at `index` of the array at `walk.path` were replaced by `added`. */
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
  before = savedForm(before);
  after = savedForm(after);
  const shape = commonShape(before, after);
  // The other kinds, such as a Set or a Date, are compared whole.
  const hasParts = shape === 'object' || shape === 'array' || shape === 'map';
  if (!hasParts || [before, after].some((side) => sink.isWhole(side as object))) {
    if (!deepEqual(before, after)) sink.value(before, after, holder);
    return;
  }
  // This is a cycle, and the visit that is under way finds any difference in it.
  if (walk.isInside(after as object)) return;
  // Children are collected first and compared afterwards. Recursing from inside the helpers would
  // take more stack frames per level, and overflow before the limit of 1,000 levels.
  const childPairs: [key: unknown, mine: unknown, theirs: unknown][] = [];
  const addPair = (key: unknown, mine: unknown, theirs: unknown): void => {
    if (!Object.is(mine, theirs)) childPairs.push([key, mine, theirs]);
  };
  const sides = [before, after] as Map<unknown, unknown>[];
  if (shape === 'array') compareItems(before as unknown[], after as unknown[], sink, addPair);
  else if (shape === 'map' && !compareEntries(sides, addPair)) sink.reorder();
  if (shape === 'object' || sides.every(hasOwnData))
    compareEntries(sides.map(sink.properties), addPair);
  walk.inside(after as object, () => {
    for (const pair of childPairs)
      walk.at(pair[0], pair, () => compareSnapshots(pair[1], pair[2], walk, sink, after as object));
  });
}

function compareItems(
  before: readonly unknown[],
  after: readonly unknown[],
  sink: DifferenceSink,
  addPair: (index: number, before: unknown, after: unknown) => void,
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
  // If equal items have only swapped places, there is no difference.
  if (deepEqual(mine, theirs)) return;

  // Items are matched by their live source if both sides have it, and otherwise by position.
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
  sources.forEach((from, at) => from >= 0 && addPair(head + at, mine[from], theirs[at]));
}

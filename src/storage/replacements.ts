/**
 * `rows = [...rows, row]` means to add a row, and not to delete those that others have added
 * meanwhile. This makes such an assignment again as the change that it stands for.
 */
import type { Change, SpliceChange } from '../core/ports/edits';
import { isObserved, isShared, nodeOf, type Node } from '../core/ports/graph';
import { areAlike } from '../data/differences';
import { itemsOf, spliceAt } from '../data/items';
import { DATA, entriesOf } from '../data/kinds';
import { gapsBetween, positionsIn, withHoles } from '../util/diff';
import { spliceItems } from '../util/splice';
import { ABSENT } from '../util/values';

export type Splice = Pick<SpliceChange, 'index' | 'removed' | 'added'>;

/**
 * Gives the splice as it has to be made in `items`, or nothing if it cannot be. `isSame` says that
 * they are the items that it was made in.
 */
export type FitSplice = (
  items: readonly unknown[],
  splice: Splice,
  isAppend: boolean,
  isSame: boolean,
) => Splice | undefined;

/**
 * What the old container held, if the change replaces it with one that carries on from it: one with
 * an observed child of the old, or with the first rows of an empty one.
 */
export function contentsReplacedBy(change: Change): Map<unknown, unknown> | undefined {
  if (change.type !== 'update') return undefined;
  const [old, next] = [nodeOf(change.oldValue)!, nodeOf(change.value)!];
  if (!areAlike(old, next) || isShared(next)) return undefined;
  const contents = contentsOf(old);
  const children = new Set(contents.values());
  const carriesOn = [...contentsOf(next).values()].some(
    (child) => isObserved(child) && (children.size === 0 || children.has(child)),
  );
  return carriesOn ? contents : undefined;
}

/**
 * Gives `next` what `current` has gained and lost since it held `before`. Returns false, and changes
 * nothing, if that clashes with what `next` changes.
 */
export function carryOver(
  current: Node,
  next: Node,
  before: Map<unknown, unknown>,
  fit: FitSplice,
): boolean {
  if (next.kind !== 'array') {
    for (const [key] of [...contentsOf(current), ...before]) {
      if (Object.is(next.read(key), before.has(key) ? before.get(key) : ABSENT))
        DATA[next.kind].write(next.target, key, current.read(key));
    }
    return true;
  }
  const [old, mine, merged] = [[...before.values()], itemsOf(next.target), itemsOf(current.target)];
  const isSame = merged.length === old.length && merged.every((item, at) => item === old[at]);
  for (const { index, count, end } of gapsBetween(positionsIn(old, mine), old.length)) {
    const added = mine.slice(index, end);
    const isAppend = index === old.length;
    const removed = old.slice(index, index + count);
    spliceItems(old, index, count, added);
    const splice = fit(merged, { index, removed, added }, isAppend, isSame);
    if (!splice) return false;
    spliceItems(merged, splice.index, splice.removed.length, splice.added);
  }
  spliceAt(next, 'load', 0, mine.length, withHoles(merged));
  return true;
}

function contentsOf({ target, kind }: Node): Map<unknown, unknown> {
  return new Map(entriesOf(target, kind));
}

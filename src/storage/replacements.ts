/**
 * `rows = [...rows, row]` means to add a row, and not to delete those that others have added
 * meanwhile. This makes such an assignment again as the change that it stands for.
 */
import type { Change, SpliceChange, UpdateChange } from '../core/ports/edits';
import { isObserved, isShared, nodeOf, parentsOf, type Node } from '../core/ports/graph';
import { itemsOf, spliceAt } from '../data/items';
import { DATA, entriesOf } from '../data/kinds';
import { hasUnheardFields } from '../data/properties';
import { gapsBetween, positionsIn, withHoles } from '../util/diff';
import { spliceItems } from '../util/splice';
import { ABSENT } from '../util/values';

export interface Splice extends Pick<SpliceChange, 'index' | 'removed' | 'added'> {
  readonly isAppend?: boolean;
  /** The item before it. */
  readonly previous?: unknown;
}

/** `items` is the list just after the splice. */
export function spliceIn(items: readonly unknown[], { index, removed, added }: Splice): Splice {
  const isAppend = removed.length === 0 && index + added.length === items.length;
  return { index, removed, added, isAppend, previous: items[index - 1] };
}

/**
 * Gives the splice as it has to be made in `items`, or nothing if it cannot be. `isUnchanged` says
 * that they are the items that it was made in.
 */
export type FitSplice = (
  items: readonly unknown[],
  splice: Splice,
  isUnchanged: boolean,
) => Splice | undefined;

/**
 * What the old container held, if the change replaces it with one that carries on from it. Two that
 * have nothing in common are different values, as two points are, except for lists of rows.
 */
export function contentsReplacedBy(change: Change): Map<unknown, unknown> | undefined {
  const { oldValue, value } = change as UpdateChange;
  const next = nodeOf(value);
  if (!next || /date|instance/.test(next.kind) || isShared(next)) return undefined;
  const added = contentsOf(next);
  // `byId[id] ??= []` means to use the one that is there, if any.
  if (change.type === 'add') return added.size === 0 ? added : undefined;
  const old = nodeOf(oldValue);
  // The old one may only have moved. A hidden parent, such as a history's, has no heard fields.
  if (old?.kind !== next.kind || !parentsOf(old).every(hasUnheardFields)) return undefined;
  const contents = contentsOf(old);
  const [before, after] = [new Set(contents.values()), [...added.values()]];
  const carriesOn =
    before.size * after.length === 0 ||
    after.some((child) => before.has(child) || (old.kind === 'array' && isObserved(child)));
  return carriesOn && old.read('id') === next.read('id') ? contents : undefined;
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
  const isUnchanged =
    merged.length === old.length && merged.every((item, at) => Object.is(item, old[at]));
  for (const { index, count, end } of gapsBetween(positionsIn(old, mine), old.length)) {
    const added = mine.slice(index, end);
    const removed = old.slice(index, index + count);
    spliceItems(old, index, count, added);
    const splice = fit(merged, spliceIn(old, { index, removed, added }), isUnchanged);
    if (!splice) return false;
    spliceItems(merged, splice.index, splice.removed.length, splice.added);
  }
  spliceAt(next, 'load', 0, mine.length, withHoles(merged));
  return true;
}

function contentsOf({ target, kind }: Node): Map<unknown, unknown> {
  return new Map(kind === 'array' ? itemsOf(target).entries() : entriesOf(target, kind));
}

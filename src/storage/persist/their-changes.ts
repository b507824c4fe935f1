/** What the load of another tab's text has changed, and so where this tab's splices belong now. */
import { deepEqual } from '../../copying/equal';
import type { Change, Edit } from '../../core/ports/edits';
import { isObserved, nodeOf, type Node, type Route } from '../../core/ports/graph';
import { isObject } from '../../util/values';
import type { Splice } from '../replacements';
import { rowIdOf } from './row-ids';

export class TheirChanges {
  /** The arrays in which an index may mean another item now. */
  readonly shifted = new Set<Node | undefined>();
  /** Rows without an id that were rewritten or removed. Each may be another row now. */
  readonly doubtful = new Set<Node | undefined>();
  /** Rows with an id that were taken out of a list. */
  readonly removed = new Set<Node | undefined>();

  note({ node, change, detail }: Edit, route: Route): void {
    if (detail?.quiet || node.derived || isReloadOfValue(change)) return;
    if (change.type === 'splice') {
      this.shifted.add(node);
      for (const row of change.removed.filter(isObserved))
        (rowIdOf(row) === undefined ? this.doubtful : this.removed).add(nodeOf(row));
    }
    for (let step = route; step.below; step = step.below) {
      const row = step.below.node;
      if (step.node.kind === 'array' && rowIdOf(row.target) === undefined) this.doubtful.add(row);
    }
  }

  /** In a list that has changed, rows are found by identity. Other items cannot be told apart. */
  fit(
    items: readonly unknown[],
    splice: Splice,
    isUnchanged: boolean,
    isFetched: boolean,
  ): Splice | undefined {
    const involved = [...splice.removed, ...splice.added];
    if (involved.some((item) => this.doubtful.has(nodeOf(item)))) return undefined;
    const isDeleted = (row: unknown): boolean => this.removed.has(nodeOf(row));
    if (splice.added.some(isDeleted) && (isUnchanged || splice.removed.length === 0))
      return undefined;
    if (isUnchanged) return splice;
    // A row that they have deleted needs no removing. It stays away if it is only sorted, swapped
    // with another or replaced by a copy.
    const deletedIds = new Set(involved.filter(isDeleted).map(rowIdOf));
    const [removed, added] = [splice.removed, splice.added].map((rows) =>
      deletedIds.size > 0 ? rows.filter((row) => !deletedIds.has(rowIdOf(row))) : rows,
    );
    if (!splice.isAppend && !involved.every(isObserved)) return undefined;
    const index = splice.isAppend ? items.length : indexFor(items, { ...splice, removed });
    if (!removed.every((row, at) => items[index + at] === row)) return undefined;
    return { index, removed, added: withoutTwins(added, items, removed, isFetched) };
  }
}

/** It goes by the item before the splice, as a row is in the list twice in the middle of a swap. */
function indexFor(items: readonly unknown[], { index, removed, previous }: Splice): number {
  const start = isObserved(previous) ? items.indexOf(previous) + 1 : 0;
  if (removed.length === 0) return start || Math.min(index, items.length);
  const found = items.indexOf(removed[0], start);
  return found < 0 ? items.indexOf(removed[0]) : found;
}

/** A load always replaces what it cannot compare, such as a codec's value, so that tells nothing. */
function isReloadOfValue(change: Change): boolean {
  return (
    change.type === 'update' &&
    [change.oldValue, change.value].every((value) => isObject(value) && !isObserved(value))
  );
}

/**
 * Leaves out each new row that the list has already. Two tabs may give different rows one id, so the
 * id alone decides only for rows that `reconcile` has brought in.
 */
function withoutTwins(
  added: readonly unknown[],
  items: readonly unknown[],
  removed: readonly unknown[],
  isFetched: boolean,
): readonly unknown[] {
  if (added.length === 0) return added;
  const byId = new Map(items.map((item) => [rowIdOf(item), item]));
  for (const id of [undefined, ...removed.map(rowIdOf)]) byId.delete(id);
  function isTwin(row: unknown): boolean {
    const other = byId.get(rowIdOf(row));
    return !!other && other !== row && (isFetched || deepEqual(other, row));
  }
  return added.some(isTwin) ? added.filter((row) => !isTwin(row)) : added;
}

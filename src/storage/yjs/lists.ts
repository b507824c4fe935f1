/** Finds out how a Y.Array changed: from the transaction if that can tell, else by comparing. */
import type * as Y from 'yjs';
import { firstWhere } from '../../util/arrays';
import { gapsBetween, positionsIn } from '../../util/diff';
import { storedOf } from './bound-types';

/** One of a list of splices. Its index assumes that the earlier ones have been applied. */
export interface Splice {
  readonly index: number;
  count: number;
  readonly added: unknown[];
}

/**
 * The splices that a transaction made. An event's `delta` says the same, but takes quadratic time
 * when many rows were inserted.
 */
export function splicesIn(
  list: Y.Array<unknown>,
  { beforeState, deleteSet }: Y.Transaction,
): Splice[] {
  function wasJustDeleted({ client, clock }: Y.ID): boolean {
    const ranges = deleteSet.clients.get(client) ?? [];
    const at = firstWhere(ranges, (range) => range.clock + range.len > clock);
    return at < ranges.length && ranges[at].clock <= clock;
  }

  const splices: Splice[] = [];
  let open: Splice | undefined;
  for (let item = list._start, index = 0; item; item = item.right) {
    const isNew = item.id.clock >= (beforeState.get(item.id.client) ?? 0);
    if (item.deleted ? !isNew && wasJustDeleted(item.id) : isNew) {
      if (!open) splices.push((open = { index, count: 0, added: [] }));
      if (item.deleted) open.count += item.length;
      else for (const value of item.content.getContent()) open.added.push(value);
    } else if (!item.deleted) open = undefined;
    if (!item.deleted) index += item.length;
  }
  return splices;
}

/**
 * A Y.Array caches the positions of some items. After a peer's change, Yjs clears that cache only
 * when it calls the array's own observers, so a write by index before then would land in the wrong
 * place.
 */
export function forgetPositions(list: Y.Array<unknown>): void {
  list._searchMarker?.splice(0);
}

export function splicesBetween(
  encodedItems: readonly unknown[],
  now: readonly unknown[],
): Splice[] {
  return gapsBetween(positionsIn(encodedItems.map(storedOf), now), encodedItems.length).map(
    ({ index, count, end }) => ({ index, count, added: now.slice(index, end) }),
  );
}

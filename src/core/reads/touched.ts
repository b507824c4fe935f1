import { sameItem } from '../../util/arrays';
import type { SpliceChange } from '../change';
import type { Edit } from '../commit/edit';
import { otherFormOf } from '../graph/registry';
import { CONTENTS, HIDDEN, KEYS } from '../read-hook';

/**
 * Visits the reads of an edit's node whose result the edit may have changed. `reads` is keyed as
 * the read hook reports, and `visit` is told whether the key may also have come or gone. It takes
 * time in proportion to the edit or to `reads`, whichever is less.
 */
export function forEachTouched<T>(
  { store, change, detail }: Edit,
  reads: ReadonlyMap<unknown, T>,
  visit: VisitRead<T>,
): void {
  if (change.type === 'call') {
    for (const entry of reads.values()) visit(entry, true);
    return;
  }
  let keysChanged = change.type !== 'update' || !!detail?.descriptor;
  if (change.type === 'splice') keysChanged = touchItems(change, reads, visit);
  else {
    const other = otherFormOf(change.key);
    touch(reads.get(change.key), keysChanged, visit);
    if (other) touch(reads.get(other), keysChanged, visit);
  }
  if (keysChanged) touch(reads.get(KEYS), true, visit);
  if (!store && !detail?.quiet) touch(reads.get(HIDDEN), true, visit);
  touch(reads.get(CONTENTS), true, visit);
}

type VisitRead<T> = (entry: T, presence: boolean) => void;

function touch<T>(entry: T | undefined, presence: boolean, visit: VisitRead<T>): void {
  if (entry !== undefined) visit(entry, presence);
}

/** Returns whether indexes may have come or gone. */
function touchItems<T>(
  { target, index, removed, added }: SpliceChange,
  reads: ReadonlyMap<unknown, T>,
  visit: VisitRead<T>,
): boolean {
  const shrinkage = removed.length - added.length;
  const end = shrinkage
    ? (target as unknown[]).length + Math.max(shrinkage, 0)
    : index + added.length;
  const keysChanged = !!shrinkage || removed.includes(undefined) || added.includes(undefined);
  const touchItem = (at: unknown): void => {
    if (typeof at !== 'number' || at < index || at >= end) return;
    if (shrinkage || !sameItem(removed, added, at - index))
      touch(reads.get(at), keysChanged, visit);
  };
  if (end - index <= reads.size) for (let at = index; at < end; at++) touchItem(at);
  else for (const at of reads.keys()) touchItem(at);
  if (shrinkage) touch(reads.get('length'), false, visit);
  return keysChanged;
}

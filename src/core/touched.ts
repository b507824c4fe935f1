import type { Edit } from './edit';
import { CONTENTS, KEYS } from './read';
import { sameItem } from './values';

/**
 * Joins the two ports. Given what was read of an edit's node, by the keys that the read hook got,
 * it visits the entries that the edit may have changed. `presence` says whether the key may also
 * have come or gone. It takes time in proportion to the edit or to `reads`, whichever is less.
 */
export function forEachTouched<T>(
  { change, detail }: Edit,
  reads: ReadonlyMap<unknown, T>,
  visit: (entry: T, presence: boolean) => void,
): void {
  if (detail?.undo) return;
  const touch = (key: unknown, presence: boolean): void => {
    const entry = reads.get(key);
    if (entry !== undefined) visit(entry, presence);
  };
  if (change.type === 'call') return reads.forEach((entry) => visit(entry, true));
  let keysChanged = change.type !== 'update' || !!detail?.descriptor;
  if (change.type === 'splice') {
    const { index, removed, added } = change;
    const resized = removed.length !== added.length;
    const { length } = change.target as unknown[];
    const end = resized
      ? Math.max(length, length + removed.length - added.length)
      : index + added.length;
    keysChanged = resized || removed.includes(undefined) || added.includes(undefined);
    const touchItem = (at: number): void => {
      if (resized || !sameItem(removed, added, at - index)) touch(at, keysChanged);
    };
    if (end - index <= reads.size) for (let at = index; at < end; at++) touchItem(at);
    else
      for (const at of reads.keys())
        if (typeof at === 'number' && at >= index && at < end) touchItem(at);
    if (resized) touch('length', false);
  } else {
    touch(change.key, keysChanged);
  }
  if (keysChanged) touch(KEYS, true);
  touch(CONTENTS, true);
}

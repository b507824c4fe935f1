/** The one way of taking edits back, for rollback, undo and redo alike. */
import { copyItems } from '../../util/arrays';
import type { Change } from '../change';
import { keyedChange, oldValueOf, spliceChange, type Edit } from '../commit/edit';
import { journal } from '../commit/journal';
import { write } from '../commit/write';
import type { BackingStore, ItemStore } from '../graph/node';
import { restoreOrder } from './key-order';

/** Runs `fn`, which puts back an earlier state. Setter hooks have had their say on that already. */
export function withoutHooks<R>(fn: () => R): R {
  journal.reversals++;
  try {
    return fn();
  } finally {
    journal.reversals--;
  }
}

/**
 * Writes the inverse of each edit, last first, inside the open commit. Returns false if one could
 * not be taken back. With `force`, such an edit is passed over; without, its error is thrown.
 */
export function reverseEdits(edits: readonly Edit[], method: string, force = false): boolean {
  const disordered = new Set<BackingStore>();
  let exact = true;
  withoutHooks(() => {
    for (let index = edits.length - 1; index >= 0; index--) {
      const edit = edits[index];
      try {
        invert(edit, method);
        if (edit.rank !== undefined) disordered.add(edit.store!);
      } catch (error) {
        if (!force) throw error;
        exact = false;
      }
    }
  });
  disordered.forEach(restoreOrder);
  return exact;
}

/** Writes one edit's inverse. The old value is read from the store, in case of an unheard write. */
function invert({ store, change, detail, rank }: Edit, method: string): void {
  if (!store || change.type === 'call') return detail?.undo?.();
  const { target } = store.node;
  let inverse: Change;
  if (change.type === 'splice') {
    const { items } = store as ItemStore;
    const { length } = items;
    const index = Math.min(change.index, length);
    const removed = copyItems(items, index, Math.min(index + change.added.length, length));
    inverse = spliceChange(target, method, index, removed, change.removed);
  } else {
    const [current, wanted] = [store.read(change.key), oldValueOf(change)];
    if (Object.is(current, wanted) && !(detail?.previous && detail.descriptor)) return;
    inverse = keyedChange(target, method, change.key, current, wanted);
  }
  const { quiet, previous, descriptor } = detail ?? {};
  write(store, inverse, { quiet, descriptor: previous, previous: descriptor, rank });
}

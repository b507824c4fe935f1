/** The one way of taking edits back, for rollback, undo and revert alike. */
import { callChange, keyedChange, oldValueOf, spliceChange, valueOf, type Edit } from './edit';
import type { Store } from './node';
import { restoreOrder } from './order';
import { announce, write } from './write';

let reversals = 0;

/** Whether edits are being taken back, in which case setter hooks stay out of it. */
export function isReversing(): boolean {
  return reversals > 0;
}

/**
 * Writes the inverse of each edit, last first, inside the open commit. Returns false if one could
 * not be taken back. With `force`, such an edit is passed over; without, its error is thrown.
 */
export function reverse(edits: readonly Edit[], method: string, force = false): boolean {
  const disordered = new Set<Store>();
  let exact = true;
  reversals++;
  try {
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
    for (const store of disordered) {
      const { node } = store;
      if (restoreOrder(store))
        announce(node, callChange(node.target, 'reorder', []), { quiet: true });
    }
  } finally {
    reversals--;
  }
  return exact;
}

function invert({ store, change, detail, rank }: Edit, method: string): void {
  if (!store || change.type === 'call') return detail?.undo?.();
  const { target } = change;
  write(
    store,
    change.type === 'splice'
      ? spliceChange(target, method, change.index, change.added, change.removed)
      : keyedChange(target, method, change.key, valueOf(change), oldValueOf(change)),
    { quiet: detail?.quiet, descriptor: detail?.previous, previous: detail?.descriptor, rank },
  );
}

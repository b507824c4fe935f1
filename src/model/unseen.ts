/** Writes to values that were made for incoming data, and that nothing has looked at yet. */
import type { Change } from '../core/ports/edits';
import type { Node } from '../core/ports/graph';
import type { BackingStore } from '../core/ports/writes';
import { arrivals } from './arrival';

/** Whether the node is new, and nothing could tell that a write to it went unheard. */
export function isUnseen(node: Node): boolean {
  return (
    !!arrivals.open?.isNew(node) && !(node.isLinked || node.watchers || node.cache || node.hooks)
  );
}

/**
 * Stores the change and notes its references, which is all of a write that an unseen node needs.
 */
export function writeUnseen(store: BackingStore, change: Change): void {
  store.applyChange(change);
  store.node.roles!.relink(change);
}

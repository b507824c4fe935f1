/**
 * A lone write is a commit of its own that concerns just one listener. It needs no edit, route or
 * queue, and skipping those shows in all the benchmark's write rows. The comparisons with
 * `undefined` are spelt out because a test for truth costs V8 more.
 */
import { ABSENT } from '../../util/values';
import type { Change } from '../change';
import { orphans } from '../graph/links';
import type { BackingStore, Node } from '../graph/node';
import { unlinkOrphans } from '../graph/orphans';
import { keyOf } from '../graph/parents';
import { commit } from './commit';
import { deliver, delivery, finishDelivery, type Receiver } from './delivery';
import { onDemand } from './on-demand';
import type { NodeTaps } from './taps';

/** Bounds the climb, as a cycle of sole parents never reaches a root. */
const MAX_DEPTH = 100;

/**
 * If the write is a lone one, gives `change` its path and returns the listener's receiver. That
 * takes a chain of sole parents whose only tap is on its root, and is a deep listener without a
 * `path`.
 */
export function loneReceiverOf(store: BackingStore, change: Change): Receiver<Change> | undefined {
  if (commit.depth > 0 || delivery.chain > 0) return undefined;
  let root = store.node;
  let depth = 0;
  while (root.soleParent !== undefined) {
    if ((root.watchers as NodeTaps | undefined)?.taps.size || ++depth > MAX_DEPTH) return undefined;
    root = root.soleParent;
  }
  if (root.parentLinks !== undefined || root.watchers === undefined) return undefined;
  const { onlyReceiver } = root.watchers as NodeTaps;
  if (onlyReceiver === undefined || onDemand.needsEdit?.(store)) return undefined;
  return depth === 0 || setPath(change, store.node, depth) ? onlyReceiver : undefined;
}

/** Returns false if an unheard write has cut the way from the root to `changed`. */
function setPath(change: { path: readonly unknown[] }, changed: Node, depth: number): boolean {
  const path = new Array<unknown>(depth);
  for (let node = changed; depth > 0; node = node.soleParent!) {
    if ((path[--depth] = keyOf(node.soleParent!, node)) === ABSENT) return false;
  }
  change.path = path;
  return true;
}

/** Ends the commit of a lone write. */
export function endLoneCommit(receiver: Receiver<Change>, change: Change): void {
  commit.edits++;
  commit.depth = 0;
  if (orphans.length > 0) unlinkOrphans();
  deliver(receiver, [change], 0);
  finishDelivery();
}

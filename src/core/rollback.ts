/** Guards, savepoints and key order. */
import { commit } from './commit';
import type { Edit } from './edit';
import { isJournaling, journal } from './journal';
import { lazy } from './lazy';
import { nodes, type Node } from './node';
import { onDemand } from './on-demand';
import { keepingRanks, noteOrder } from './order';
import { withReadHook } from './read';
import { reverseEdits } from './reverse';
import { tapsOn, type Route } from './route';
import { attachTap, watched, type Tap } from './tap';

export function enableRollback(): void {
  onDemand.askGuards = askGuards;
  onDemand.noteOrder = noteKeyOrder;
  onDemand.isReversible = isReversible;
  onDemand.withSavepoint = withSavepoint;
  onDemand.keepingRanks = keepingRanks;
}

/** `attach` for a tap that guards or reverses. */
export function attachGuard(node: Node, tap: Tap): () => void {
  enableRollback();
  return attachTap(node, tap);
}

function askGuards(edit: Edit, audience: Route): void {
  const outer = journal.guardedUpTo;
  if (edit.node.serial <= outer && lazy.pauses === 0) {
    throw new TypeError('A guard may not write. Throw to refuse, or use subscribe().');
  }
  if (watched.guards === 0) return;
  journal.guardedUpTo = nodes.made;
  try {
    for (let route: Route | undefined = audience; route; route = route.next) {
      if (!route.node.watch?.guards) continue;
      for (const tap of tapsOn(route)) if (tap.since <= commit.edits) tap.guard?.(edit, route);
    }
  } catch (error) {
    journal.refusals++;
    throw error;
  } finally {
    journal.guardedUpTo = outer;
  }
}

function isReversible(audience: Route): boolean {
  let route: Route | undefined = audience;
  while (route && !route.node.watch?.reversers) route = route.next;
  return route !== undefined || isJournaling();
}

function noteKeyOrder(edit: Edit, audience: Route): void {
  const { store, change, detail } = edit;
  if (change.type !== 'add' && change.type !== 'delete') return;
  edit.rank = noteOrder(
    store!,
    change,
    detail?.rank,
    change.type === 'delete' && isReversible(audience),
  );
}

export function withSavepoint<R>(fn: () => R, discard: (failed: boolean) => boolean): R {
  const { rollingBack, edits, callbacks } = journal;
  const start = { time: commit.edits, edits: edits.length, callbacks: callbacks.length };
  let failed = true;
  journal.depth++;
  journal.rollingBack = false;
  try {
    const result = fn();
    failed = false;
    return result;
  } finally {
    if (discard(failed)) {
      journal.rollingBack = true;
      withReadHook(null, () => {
        const exact = reverseEdits(edits.splice(start.edits), 'rollback', true);
        const rollback = { edits: start.time, exact };
        for (const callback of callbacks.splice(start.callbacks).reverse()) callback(rollback);
      });
    }
    journal.rollingBack = rollingBack;
    if (--journal.depth === 0) edits.length = callbacks.length = 0;
  }
}

/** Guards, which may refuse a write, and the steps of a write that they and undo need. */
import { commit } from '../commit/commit';
import type { Edit } from '../commit/edit';
import { canRollBack, journal } from '../commit/journal';
import { onDemand } from '../commit/on-demand';
import { putOffWork } from '../commit/put-off';
import { attachTap, tapsOn, type GuardingTap } from '../commit/taps';
import { nodeCount, type Node } from '../graph/node';
import { routesTo, type Route } from '../graph/routes';
import { withoutTracking } from '../read-hook';
import { addCheckpoint } from './checkpoints';
import { hasRanks, noteAddedKey, noteDeletedKey } from './key-order';
import { requireSaver } from './saved-state';
import { isInTransaction, withSavepoint } from './savepoint';

let guardCount = 0;
/** How many edits guards ever refused. */
let refusals = 0;
/**
 * While a guard runs, the serial of the last node made before it. It may write to newer ones only.
 */
let guardedUpTo = 0;

/** Every function that can refuse or take back a write calls this first. */
export function enableRollback(): void {
  onDemand.needsEdit = (store) => guardedUpTo > 0 || hasRanks(store);
  onDemand.beforeStore = beforeStore;
  onDemand.beforeUserCode = beforeUserCode;
  onDemand.runRefusable = runRefusable;
}

/** `attachTap` for a tap that guards or reverses. */
export function attachGuard(node: Node, tap: GuardingTap): () => void {
  let count = tap.guard ? 1 : 0;
  enableRollback();
  const detach = attachTap(node, tap);
  guardCount += count;
  return () => {
    guardCount -= count;
    count = 0;
    detach();
  };
}

function beforeStore(edit: Edit): Route {
  const { node, change } = edit;
  const { run } = putOffWork;
  let routes = routesTo(node);
  askGuards(edit, routes);
  // A guard that reads a view makes it catch up, which may link the node to new parents.
  if (run !== putOffWork.run) routes = routesTo(node);
  if (change.type === 'add') noteAddedKey(edit);
  else if (change.type === 'delete') noteDeletedKey(edit, isReversible(routes));
  return routes;
}

function beforeUserCode(edit: Edit, accessor?: PropertyDescriptor): void {
  const { node, change, detail } = edit;
  if (change.type === 'call' && isInTransaction())
    requireSaver(node, change.method, 'a transaction');
  withoutTracking(() => {
    const routes = routesTo(node);
    askGuards(edit, routes);
    if (!detail && isReversible(routes)) addCheckpoint(edit, accessor);
  });
}

function runRefusable<R>(fn: () => R): R {
  const before = refusals;
  return guardCount > 0 ? withSavepoint(fn, (failed) => failed && refusals > before) : fn();
}

function askGuards(edit: Edit, routes: Route): void {
  // Derived state only follows writes that were let through, perhaps because a guard reads it.
  if (journal.rollingBack || edit.node.derived) return;
  const outer = guardedUpTo;
  if (edit.node.serial <= outer && putOffWork.pauses === 0) {
    throw new TypeError('A guard may not write. Throw to refuse, or use subscribe().');
  }
  if (guardCount === 0) return;
  guardedUpTo = nodeCount.value;
  try {
    for (let route: Route | undefined = routes; route; route = route.nextRoute) {
      for (const tap of tapsOn(route)) if (tap.since <= commit.edits) tap.guard?.(edit, route);
    }
  } catch (error) {
    refusals++;
    throw error;
  } finally {
    guardedUpTo = outer;
  }
}

/** Whether anything may want to take the edit back. */
function isReversible(routes: Route): boolean {
  let route: Route | undefined = routes;
  while (route && !tapsOn(route).some((tap) => tap.reverses)) route = route.nextRoute;
  return !!route || (canRollBack() && !journal.rollingBack);
}

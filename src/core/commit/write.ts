/** The one path of every write: guards, store, relink, taps, and at the commit's end, listeners. */
import type { Change } from '../change';
import { relink } from '../graph/links';
import type { BackingStore, Node } from '../graph/node';
import { routesTo, type Route } from '../graph/routes';
import { reading, withoutTracking } from '../read-hook';
import { beginCommit, commit, endCommit, inCommit } from './commit';
import { deferError, delivery } from './delivery';
import { createEdit, keyedChange, type Edit, type EditDetail } from './edit';
import { journal } from './journal';
import { endLoneCommit, loneReceiverOf } from './lone-write';
import { refuseEndlessLoop } from './loops';
import { onDemand } from './on-demand';
import { putOffWork } from './put-off';
import { tapsOn } from './taps';

/** Makes the change that the record describes, in the open commit or else in one of its own. */
export function write(store: BackingStore, change: Change, detail?: EditDetail): void {
  if (reading.hook !== null) return writeUntracked(store, change, detail);
  // Most writes concern one listener and nobody else. Those skip the steps for guards and taps.
  const receiver = detail === undefined ? loneReceiverOf(store, change) : undefined;
  if (receiver !== undefined) {
    storeAndBeginCommit(store, change);
    return endLoneCommit(receiver, change);
  }
  const edit = createEdit(store.node, store, change, detail);
  if (delivery.chain > 0) refuseEndlessLoop(edit);
  const routes = onDemand.beforeStore?.(edit) ?? routesTo(store.node);
  storeAndBeginCommit(store, change, detail?.descriptor);
  showToTaps(edit, routes);
  endCommit();
}

/** Stores the change, and updates the node's cache and links. The caller has to end the commit. */
function storeAndBeginCommit(
  store: BackingStore,
  change: Change,
  descriptor?: PropertyDescriptor,
): void {
  const { node } = store;
  store.applyChange(change, descriptor);
  beginCommit();
  if (node.cache !== undefined) node.cache.expire(change);
  relink(node, change);
}

/** What guards and taps read is no concern of the effect that writes. */
function writeUntracked(store: BackingStore, change: Change, detail?: EditDetail): void {
  withoutTracking(() => write(store, change, detail));
}

/** Takes `key` from `oldValue` to `value`, if they differ. Either may be `ABSENT`. */
export function writeKey(
  store: BackingStore,
  method: string,
  key: unknown,
  oldValue: unknown,
  value: unknown,
): void {
  if (Object.is(oldValue, value)) return;
  write(store, keyedChange(store.node.target, method, key, oldValue, value));
}

/** The first half of `write`, for a change that user code is about to make. It throws to refuse. */
export function proposeChange(
  node: Node,
  change: Change,
  detail?: EditDetail,
  accessor?: PropertyDescriptor,
): void {
  const edit = createEdit(node, undefined, change, detail);
  if (delivery.chain > 0) refuseEndlessLoop(edit);
  onDemand.beforeUserCode?.(edit, accessor);
}

/** The second half of `write`, for a change that user code has made. */
export function announceChange(node: Node, change: Change, detail?: EditDetail): void {
  if (!detail?.undo) node.cache?.expire(change);
  const edit = createEdit(node, undefined, change, detail);
  withoutTracking(() => inCommit(() => showToTaps(edit, routesTo(node))));
}

/** Shows a stored edit to the taps on each route. A listener's tap posts it as a record. */
function showToTaps(edit: Edit, routes: Route): void {
  const time = commit.edits++;
  const { node, detail } = edit;
  const { rollingBack } = journal;
  const isWatched = node.isLinked || tapsOn(routes).length > 0;
  // `runSetter` goes by this count to tell whether a setter's own writes were heard.
  if (isWatched && !detail?.quiet && !node.derived) commit.records++;
  if (!rollingBack) journal.log?.edits.push(edit);
  putOffWork.pauses++;
  for (let route: Route | undefined = routes; route; route = route.nextRoute) {
    const taps = tapsOn(route);
    for (let index = 0; index < taps.length; index++) {
      const tap = taps[index];
      if (tap.since > time || (detail?.undo && !tap.reverses)) continue;
      try {
        (rollingBack ? tap.seeRollback : tap.see)?.(edit, route);
      } catch (error) {
        deferError(error);
      }
    }
  }
  putOffWork.pauses--;
}

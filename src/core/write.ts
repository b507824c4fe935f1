/** The one path of every write: guards, store, relink, taps, and at the commit's end, listeners. */
import type { Change } from './change';
import { beginCommit, commit, deferError, endCommit, inCommit, refuseLoop } from './commit';
import { keyedChange, type Edit, type EditDetail } from './edit';
import { isJournaling, journal } from './journal';
import { lazy } from './lazy';
import { relink } from './links';
import type { BackingStore, Node } from './node';
import { onDemand } from './on-demand';
import { reading, withReadHook } from './read';
import { routesTo, tapsOn, type Route } from './route';

export function write(store: BackingStore, change: Change, detail?: EditDetail): void {
  if (reading.hook) return writeUntracked(store, change, detail);
  const { node } = store;
  const edit: Edit = { node, store, change, detail, rank: undefined };
  let audience = routesTo(node);
  const { flush } = lazy;
  askGuards(edit, audience);
  // A guard that reads a view makes it catch up, which may link the node to new parents.
  if (flush !== lazy.flush) audience = routesTo(node);
  onDemand.noteOrder?.(edit, audience);
  store.applyChange(change, detail?.descriptor);
  beginCommit();
  node.cache?.changed(edit);
  relink(node, change);
  publish(edit, audience);
  endCommit();
}

/** What guards and taps read is no concern of the effect that writes. */
function writeUntracked(store: BackingStore, change: Change, detail?: EditDetail): void {
  withReadHook(null, () => write(store, change, detail));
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

/**
 * The first half of `write`, for a change that user code is about to make. If the change may have
 * to be reversed, `checkpoint` is asked how. That goes on record ahead of the code's own writes, so
 * that it is used after they are reversed.
 */
export function proposeChange(
  node: Node,
  change: Change,
  checkpoint: () => EditDetail['undo'],
): void {
  withReadHook(null, () => {
    const audience = routesTo(node);
    askGuards({ node, store: undefined, change, detail: undefined, rank: undefined }, audience);
    const undo = onDemand.isReversible?.(audience) && checkpoint();
    if (undo) announceChange(node, change, { quiet: true, undo });
  });
}

/** Shows taps' guards the outcome of a proposed change, which they could not know before. */
export function confirm(node: Node, change: Change): void {
  const edit: Edit = { node, store: undefined, change, detail: { quiet: true }, rank: undefined };
  withReadHook(null, () => askGuards(edit, routesTo(node)));
}

/** The second half of `write`, for a change that has been made already. */
export function announceChange(node: Node, change: Change, detail?: EditDetail): void {
  const edit: Edit = { node, store: undefined, change, detail, rank: undefined };
  if (!detail?.undo) node.cache?.changed(edit);
  withReadHook(null, () => inCommit(() => publish(edit, routesTo(node))));
}

function askGuards(edit: Edit, audience: Route): void {
  // Derived state only follows writes that were let through, perhaps because a guard reads it.
  if (journal.rollingBack || edit.node.derived) return;
  refuseLoop(edit.change);
  onDemand.askGuards?.(edit, audience);
}

function publish(edit: Edit, audience: Route): void {
  const time = commit.edits++;
  const { node, detail } = edit;
  if (!detail?.quiet && !node.derived && node.isWatched) commit.records++;
  if (isJournaling()) journal.edits.push(edit);
  lazy.pauses++;
  for (let route: Route | undefined = audience; route; route = route.next) {
    if (!route.node.watch) continue;
    const taps = tapsOn(route);
    for (let index = 0; index < taps.length; index++) {
      try {
        if (taps[index].since <= time) taps[index].see?.(edit, route);
      } catch (error) {
        deferError(error);
      }
    }
  }
  lazy.pauses--;
}

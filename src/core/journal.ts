/** What the open transactions have done, so that they can take it back. */
import { post, type Receiver } from './commit';
import type { Edit } from './edit';

/** Where a rollback went back to. */
export interface Rollback {
  /** `commit.edits` as it was then. */
  readonly edits: number;
  /** False if something could not be put back, because it has been frozen since. */
  readonly exact: boolean;
}

export const journal = {
  /** How many savepoints are open. */
  depth: 0,
  /** How many of them are transactions, which promise to take back everything. */
  transactions: 0,
  rollingBack: false,
  /** How many undos and the like are under way, which setter hooks stay out of. */
  reversals: 0,
  /** While a guard runs, the serial of the last node made before it. It may write to newer ones. */
  guardedUpTo: 0,
  /** How many edits guards ever refused. */
  refusals: 0,
  edits: [] as Edit[],
  callbacks: [] as ((rollback: Rollback) => void)[],
};

export function isJournaling(): boolean {
  return journal.depth > 0 && !journal.rollingBack;
}

/** Runs `callback` if this moment is rolled back: newest first, after the state is restored. */
export function onRollback(callback: (rollback: Rollback) => void): void {
  if (isJournaling()) journal.callbacks.push(callback);
}

/** Like `post`, but the inbox hears neither of a rollback nor of what it took back. */
export function postIfKept<Item>(inbox: Receiver<Item>, item: Item): void {
  if (journal.rollingBack) return;
  post(inbox, item);
  if (journal.depth > 0) popOnRollback(inbox.items!);
}

export function popOnRollback(list: unknown[]): void {
  onRollback(() => list.pop());
}

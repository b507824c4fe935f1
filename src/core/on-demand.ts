/**
 * The steps of a write that only guards, transactions and undo need. `enableRollback` fills them in,
 * so a bundle without any of those leaves their code out.
 */
import { inCommit } from './commit';
import type { Edit } from './edit';
import { journal } from './journal';
import type { BackingStore } from './node';
import type { Route } from './route';
import { watched } from './tap';

export const onDemand: {
  /** Throws if a guard refuses the edit. */
  askGuards?(edit: Edit, audience: Route): void;
  /** Call before an edit is stored, so that its key can get its place back. */
  noteOrder?(edit: Edit, audience: Route): void;
  /** Whether anything may want to take an edit back. */
  isReversible?(audience: Route): boolean;
  /** Runs `fn` inside the open commit, then takes back its writes if `discard` says so. */
  withSavepoint?<R>(fn: () => R, discard: (failed: boolean) => boolean): R;
  /** Runs `fn`, which may delete keys and add them again, and lets those keep their places. */
  keepingRanks?(store: BackingStore | undefined, fn: () => void): void;
} = {};

/** Runs a call that has several records as one commit, taken back if a guard refuses one. */
export function allOrNothing<R>(fn: () => R): R {
  const { refusals } = journal;
  if (watched.guards === 0) return inCommit(fn);
  return inCommit(() =>
    onDemand.withSavepoint!(fn, (failed) => failed && journal.refusals > refusals),
  );
}

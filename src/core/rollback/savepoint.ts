/** A savepoint is a moment in the open commit that the state can be rolled back to. */
import { commit } from '../commit/commit';
import type { Edit } from '../commit/edit';
import { journal, type UndoLog } from '../commit/journal';
import { withoutTracking } from '../read-hook';
import { reverseEdits } from './reverse';

/** Runs `fn` inside the open commit, then takes its writes back if `discard` says so. */
export function withSavepoint<R>(
  fn: () => R,
  discard: (failed: boolean) => boolean,
  isTransaction = false,
): R {
  const { log: outer, rollingBack } = journal;
  const { edits = [], callbacks = [], inTransaction } = outer ?? {};
  journal.log = { edits, callbacks, inTransaction: inTransaction || isTransaction };
  const time = commit.edits;
  const firstEdit = edits.length;
  const firstCallback = callbacks.length;
  let failed = true;
  journal.rollingBack = false;
  try {
    const result = fn();
    failed = false;
    return result;
  } finally {
    if (discard(failed)) {
      journal.rollingBack = true;
      withoutTracking(() => {
        const exact = reverseEdits(edits.splice(firstEdit), 'rollback', true);
        const rollback = { edits: time, exact };
        for (const callback of callbacks.splice(firstCallback).reverse()) callback(rollback);
      });
    }
    journal.rollingBack = rollingBack;
    journal.log = outer;
  }
}

export function isInTransaction(): boolean {
  return !!journal.log?.inTransaction;
}

/** Runs `fn` and returns the edits that it made. Call it inside a transaction. */
export function editsMadeBy(fn: () => void): Edit[] {
  const { edits } = journal.log!;
  const { length } = edits;
  fn();
  return edits.slice(length);
}

/** Runs `callback` if a rollback, at any level, takes back an edit from before `time`. */
export function onRollbackBefore(time: number, callback: () => void): void {
  journal.log?.callbacks.push(({ edits }) =>
    edits < time ? callback() : onRollbackBefore(time, callback),
  );
}

/** The journal of the savepoints that `outsideTransaction` has stepped out of. */
let suspended: UndoLog | undefined;

/** Runs `fn` as if no savepoint were open, so that no rollback takes back what it does. */
export function outsideTransaction<R>(fn: () => R): R {
  return journal.log ? withLog(undefined, journal.log, fn) : fn();
}

/**
 * Runs `fn` in the savepoints that an enclosing `outsideTransaction` has stepped out of, if any.
 */
export function backInTransaction<R>(fn: () => R): R {
  return suspended && !journal.log ? withLog(suspended, undefined, fn) : fn();
}

function withLog<R>(open: UndoLog | undefined, left: UndoLog | undefined, fn: () => R): R {
  const outer = [journal.log, suspended];
  journal.log = open;
  suspended = left;
  try {
    return fn();
  } finally {
    [journal.log, suspended] = outer;
  }
}

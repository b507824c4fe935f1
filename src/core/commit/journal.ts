/** What the open savepoints have done, so that they can take it back. `core/rollback/` uses it. */
import type { Edit } from './edit';

/** What a callback is told of the rollback that runs it. */
export interface Rollback {
  /** `commit.edits` as it was at the savepoint. */
  readonly edits: number;
  /** False if something could not be put back, because it has been frozen since. */
  readonly exact: boolean;
}

export interface UndoLog {
  readonly edits: Edit[];
  readonly callbacks: ((rollback: Rollback) => void)[];
  /** Whether an open savepoint is a transaction, which promises to take back everything. */
  readonly inTransaction: boolean;
}

export const journal = {
  /** Missing while no savepoint is open. */
  log: undefined as UndoLog | undefined,
  rollingBack: false,
  /** How many undos and the like are under way. Setter hooks stay out of those. */
  reversals: 0,
};

/** Runs `callback` if this moment is rolled back: newest first, after the state is restored. */
export function onRollback(callback: (rollback: Rollback) => void): void {
  if (!journal.rollingBack) journal.log?.callbacks.push(callback);
}

/** Call after a push to `list`. */
export function popOnRollback(list: unknown[]): void {
  onRollback(() => list.pop());
}

/** Whether what is written now may yet be rolled back. */
export function canRollBack(): boolean {
  return journal.log !== undefined;
}

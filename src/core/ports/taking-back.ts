/**
 * The port for rollback and undo. A layer keeps its state in undoable containers, and so never has
 * to ask whether a rollback is under way.
 */

export { canRollBack, onRollback, type Rollback } from '../commit/journal';
export { announceCopied } from '../rollback/checkpoints';
export { reverseEdits, withoutHooks } from '../rollback/reverse';
export { requireSaver, restoreState, saveState } from '../rollback/saved-state';
export {
  backInTransaction,
  editsMadeBy,
  isInTransaction,
  onRollbackBefore,
  outsideTransaction,
} from '../rollback/savepoint';
export { transaction } from '../rollback/transaction';
export { Cells, Column } from '../undoable/column';
export { undoable, UndoableList, UndoableMap } from '../undoable/containers';
export { isBulk, Sequence } from '../undoable/sequence';

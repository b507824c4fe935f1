import { isJournaling, onRollback } from '../../core/journal';

/** Call before changing the fields of `state`, so that a rollback changes them back. */
export function save(state: object): void {
  if (isJournaling()) restoreOnRollback(state, { ...state });
}

function restoreOnRollback(state: object, fields: object): void {
  onRollback(() => Object.assign(state, fields));
}

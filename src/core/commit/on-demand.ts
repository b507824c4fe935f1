import type { BackingStore } from '../graph/node';
import type { Route } from '../graph/routes';
import { inCommit } from './commit';
import type { Edit } from './edit';

/**
 * The steps of a write that only guards, transactions and undo need. They are missing until
 * `core/rollback/` fills them in, so a bundle without any of those leaves their code out.
 */
export const onDemand: {
  /** Whether a write to `store` has to go through `beforeStore`, though no guard is above it. */
  needsEdit?(store: BackingStore): boolean;
  /** Asks the guards, and notes what undo needs. Returns the edit's routes. */
  beforeStore?(edit: Edit): Route;
  /** The same for a change that user code is about to make. `accessor` is given for a setter. */
  beforeUserCode?(edit: Edit, accessor?: PropertyDescriptor): void;
  /** Runs `fn` inside the open commit, and takes its writes back if a guard refuses one. */
  runRefusable?<R>(fn: () => R): R;
} = {};

/** Runs a call that has several records as one commit. If a guard refuses one, none stays. */
export function allOrNothing<R>(fn: () => R): R {
  return inCommit(() => (onDemand.runRefusable ? onDemand.runRefusable(fn) : fn()));
}

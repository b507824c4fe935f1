import { synchronous } from '../commit/batch';
import { inTaggedCommit, type Tag } from '../commit/commit';
import { enableRollback } from './guards';
import { withSavepoint } from './savepoint';

/** Runs `fn` as one commit. If it throws, all it did is taken back and no listener is called. */
export function transaction<R>(fn: () => R, tag?: Tag): R {
  const run = synchronous('transaction', fn);
  enableRollback();
  return inTaggedCommit(() => withSavepoint(run, (failed) => failed, true), tag);
}

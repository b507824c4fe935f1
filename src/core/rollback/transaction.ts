import { requireFunction } from '../../util/errors';
import { isObject } from '../../util/values';
import { inTaggedCommit, type Tag } from '../commit/commit';
import { journal } from '../commit/journal';
import { withoutTracking } from '../read-hook';
import { enableRollback } from './guards';
import { withSavepoint } from './savepoint';

/** Runs `fn` as one commit. If it throws, what it did stays and is delivered. */
export function batch<R>(fn: () => R, tag?: Tag): R {
  return inTaggedCommit(synchronous('batch', fn), tag);
}

/** Runs `fn` as one commit. If it throws, all it did is taken back and no listener is called. */
export function transaction<R>(fn: () => R, tag?: Tag): R {
  const run = synchronous('transaction', fn);
  enableRollback();
  function counted(): R {
    const entries = journal.log!;
    entries.transactions++;
    try {
      return run();
    } finally {
      entries.transactions--;
    }
  }
  return inTaggedCommit(() => withSavepoint(counted, (failed) => failed), tag);
}

/** Wraps `fn` so that it throws if it turns out to be async. */
function synchronous<R>(caller: string, fn: () => R): () => R {
  requireFunction(caller, fn);
  return () => {
    const result = fn();
    if (
      isObject(result) &&
      withoutTracking(() => typeof Reflect.get(result, 'then')) === 'function'
    ) {
      throw new TypeError(
        `${caller}() cannot wait for an async function. Await first, then write.`,
      );
    }
    return result;
  };
}

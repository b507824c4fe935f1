import { inCommit, type Tag } from './commit';
import { journal } from './journal';
import { withReadHook } from './read';
import { enableRollback, withSavepoint } from './rollback';
import { isObject, requireFunction } from './values';

/** Runs `fn` as one commit. If it throws, what it did stays and is delivered. */
export function batch<R>(fn: () => R, tag?: Tag): R {
  return inCommit(synchronous('batch', fn), tag);
}

/** Runs `fn` as one commit. If it throws, all it did is taken back and no listener is called. */
export function transaction<R>(fn: () => R, tag?: Tag): R {
  const run = synchronous('transaction', fn);
  enableRollback();
  return inCommit(() => {
    journal.transactions++;
    try {
      return withSavepoint(run, (failed) => failed);
    } finally {
      journal.transactions--;
    }
  }, tag);
}

function synchronous<R>(caller: string, fn: () => R): () => R {
  requireFunction(caller, fn);
  return () => {
    const result = fn();
    if (
      isObject(result) &&
      withReadHook(null, () => typeof Reflect.get(result, 'then')) === 'function'
    ) {
      throw new TypeError(
        `${caller}() cannot wait for an async function. Await first, then write.`,
      );
    }
    return result;
  };
}

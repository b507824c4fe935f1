import { requireFunction } from '../../util/errors';
import { isObject } from '../../util/values';
import { withoutTracking } from '../read-hook';
import { commit, inCommit, inTaggedCommit, type Tag } from './commit';

/** Runs `fn` as one commit. If it throws, what it did stays and is delivered. */
export function batch<R>(fn: () => R, tag?: Tag): R {
  return inTaggedCommit(synchronous('batch', fn), tag);
}

/** Wraps `fn` so that it throws if it turns out to be async. */
export function synchronous<R>(caller: string, fn: () => R): () => R {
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

/**
 * Runs a call that may only read as one commit. If it made no edit, it does not count as a commit,
 * so a listener may make millions without being taken for an endless loop.
 */
export function batchIfWriting<R>(fn: () => R): R {
  if (commit.depth > 0) return fn();
  const { id, edits } = commit;
  const result = inCommit(fn);
  if (commit.edits === edits) commit.id = id;
  return result;
}

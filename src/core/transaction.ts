import { commit, inCommit, type Tag } from './commit';
import { journal } from './journal';
import { hearMissed, hearMissedSince } from './missed';
import { withReadHook } from './read';
import { reverse } from './reverse';
import { watched } from './tap';
import { isObject, requireFunction } from './values';

/** Runs `fn` as one commit. If it throws, what it did stays and is delivered. */
export function batch<R>(fn: () => R, tag?: Tag): R {
  const run = synchronous('batch', fn);
  if (tag) hearMissed();
  return inCommit(run, tag);
}

/** Runs `fn` as one commit. If it throws, all it did is taken back and no listener is called. */
export function transaction<R>(fn: () => R, tag?: Tag): R {
  const run = synchronous('transaction', fn);
  hearMissed();
  return inCommit(() => {
    journal.transactions++;
    try {
      return withSavepoint(run, (failed) => failed);
    } finally {
      journal.transactions--;
    }
  }, tag);
}

/** Runs a call that has several records as one commit, taken back if a guard refuses one. */
export function refusable<R>(fn: () => R): R {
  const { refusals } = journal;
  if (watched.guards === 0) return inCommit(fn);
  return inCommit(() => withSavepoint(fn, (failed) => failed && journal.refusals > refusals));
}

/** Runs `fn` inside the open commit, then takes back its writes if `discard` says so. */
export function withSavepoint<R>(fn: () => R, discard: (failed: boolean) => boolean): R {
  const { rollingBack, edits, callbacks } = journal;
  const start = { time: commit.edits, edits: edits.length, callbacks: callbacks.length };
  let failed = true;
  journal.depth++;
  journal.rollingBack = false;
  try {
    const result = fn();
    failed = false;
    return result;
  } finally {
    if (discard(failed)) {
      journal.rollingBack = true;
      withReadHook(null, () => {
        const exact = reverse(edits.splice(start.edits), 'rollback', true);
        const rollback = { edits: start.time, exact };
        for (const callback of callbacks.splice(start.callbacks).reverse()) callback(rollback);
      });
    }
    journal.rollingBack = rollingBack;
    if (--journal.depth === 0) edits.length = callbacks.length = 0;
  }
}

function synchronous<R>(caller: string, fn: () => R): () => R {
  requireFunction(caller, fn);
  return () => {
    const start = commit.edits;
    const result = fn();
    if (
      isObject(result) &&
      withReadHook(null, () => typeof Reflect.get(result, 'then')) === 'function'
    ) {
      throw new TypeError(
        `${caller}() cannot wait for an async function. Await first, then write.`,
      );
    }
    hearMissedSince(start);
    return result;
  };
}

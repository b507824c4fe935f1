/**
 * A feed is what a UI library needs of outside state: a way to get the current value, and a way to
 * learn when to get it again. The React, Vue and store adapters are built on feeds.
 */
import type { Snapshot } from '../copying/snapshot-types';
import { ListenerTask, subscription, type Unsubscribe } from '../core/ports/commits';
import { nodeOfEitherForm, requireNode, type Node } from '../core/ports/graph';
import { DEEP, noteRead } from '../core/ports/reads';
import { onRollback } from '../core/ports/taking-back';
import { computed } from '../signals/computed';
import { untracked } from '../signals/consumer';
import { effect } from '../signals/effect';
import { isOwnSnapshot, snapshot } from '../tracking/snapshots/snapshot';
import { wrongArgument } from '../util/errors';
import { isObject } from '../util/values';
import { toStableValue, type LastValue } from './stable-value';

export interface Feed<T> {
  /** Returns the current value, which is the same object for as long as its content is the same. */
  readonly get: () => T;
  /**
   * Calls `changed` after each commit that may have changed the value. It is also called once at
   * the start if `atOnce` is set, or if a commit is open, in which case the call waits for its end.
   */
  readonly follow: (changed: () => void, atOnce?: boolean) => Unsubscribe;
}

/** `read` returns the value. `track` runs in an effect, and reads what the value depends on. */
function feed<T>(read: () => T, track: () => void): Feed<T> {
  const rollbackTasks = new Set<ListenerTask>();
  const notifyAll = (): void => rollbackTasks.forEach((task) => task.schedule());

  function get(): T {
    // Effects do not run after a rollback, but a UI that read the value during the transaction is
    // showing something that was taken back, and has to be told.
    onRollback(notifyAll);
    return read();
  }

  function follow(changed: () => void, atOnce = false): Unsubscribe {
    let shouldNotify = atOnce;
    // Untracked, so that an effect that happens to be running does not own it.
    const stop = untracked(() =>
      effect(() => {
        track();
        if (shouldNotify) untracked(changed);
      }),
    );
    // Inside a commit the effect has not run yet. The value may change before it does, so that
    // first run has to notify too.
    shouldNotify = true;
    const task = new ListenerTask(changed);
    rollbackTasks.add(task);
    return subscription(() => () => {
      rollbackTasks.delete(task);
      task.cancel();
      stop();
    });
  }
  return { get, follow };
}

/**
 * A feed of the snapshots of `source`. Like `snapshot`, it also accepts a snapshot, and its value
 * then never changes.
 */
export function snapshotFeed<T extends object>(caller: string, source: T): Feed<Snapshot<T>> {
  const get = (): Snapshot<T> => snapshot(source);
  if (isOwnSnapshot(source)) return feed(get, () => {});
  const node = (isObject(source) && nodeOfEitherForm(source)) || requireSource(caller, source);
  return feed(get, () => noteRead(node, DEEP));
}

/** Like `snapshotFeed`, but a source that is `null` or `undefined` is given back. */
export function optionalSnapshotFeed(caller: string, source?: object | null): Feed<unknown> {
  if (source !== null && source !== undefined) return snapshotFeed(caller, source);
  return { get: () => source, follow: () => subscription(() => () => {}) };
}

/** `requireNode`, with remedies for the two things that are often passed by mistake. */
function requireSource(caller: string, source: unknown): Node {
  if (typeof source === 'function') {
    throw wrongArgument(caller, 'an observed value', source, 'For a function, use useComputed().');
  }
  if (isObject(source) && 'live' in source && 'groupBy' in source) {
    throw new TypeError(
      `${caller}() needs a result but got an unfinished view. End it with live().`,
    );
  }
  return requireNode(caller, source);
}

/** A feed of what `fn` returns. Feeds that share `last` reuse each other's equal results. */
export function computedFeed<T>(fn: () => T, last: LastValue = {}): Feed<Snapshot<T>> {
  const result = computed(() => toStableValue(fn(), last));
  const get = (): Snapshot<T> => result.value;
  return feed(get, () => {
    try {
      get();
    } catch {
      // The computed keeps the error for the next call of `get`. There may be none, as the same
      // change may unmount the component.
    }
  });
}

/** What every UI library needs of outside state: a value now, and word of when to ask again. */
import type { Snapshot } from '../copying/snapshot-types';
import { ListenerTask, subscription, type Unsubscribe } from '../core/ports/commits';
import { findNode, requireNode, snapshotSources } from '../core/ports/graph';
import { DEEP, noteRead } from '../core/ports/reads';
import { onRollback } from '../core/ports/taking-back';
import { computed } from '../signals/computed';
import { untracked } from '../signals/consumer';
import { effect } from '../signals/effect';
import { snapshot } from '../tracking/snapshots/snapshot';
import { isObject } from '../util/values';
import { toResult, type LastResult } from './result';

export interface Feed<T> {
  /** The same value for as long as its content is. */
  readonly get: () => T;
  /** Calls `changed` after each commit that may have changed the value, and maybe to begin with. */
  readonly follow: (changed: () => void, atOnce?: boolean) => Unsubscribe;
}

function feed<T>(read: () => T, track: () => void): Feed<T> {
  const followers = new Set<ListenerTask>();
  const tellAll = (): void => followers.forEach((follower) => follower.schedule());

  function get(): T {
    // A rollback is no change to an effect, but it is to a screen that was drawn in the transaction.
    onRollback(tellAll);
    return read();
  }

  function follow(changed: () => void, atOnce = false): Unsubscribe {
    let tell = atOnce;
    // Untracked, so that an effect that happens to be running does not own it.
    const stop = untracked(() =>
      effect(() => {
        track();
        if (tell) untracked(changed);
      }),
    );
    // Inside a commit the first run is still to come, and may find another value.
    tell = true;
    const follower = new ListenerTask(changed);
    followers.add(follower);
    return subscription(() => () => {
      followers.delete(follower);
      follower.cancel();
      stop();
    });
  }
  return { get, follow };
}

/** A snapshot is accepted too, as by `snapshot`, and never changes. */
export function snapshotFeed<T extends object>(caller: string, source: T): Feed<Snapshot<T>> {
  const get = (): Snapshot<T> => snapshot(source);
  if (isObject(source) && snapshotSources.get(source)) return feed(get, () => {});
  const node = (isObject(source) && findNode(source)) || requireNode(caller, source);
  return feed(get, () => noteRead(node, DEEP));
}

export function computedFeed<T>(fn: () => T, last: LastResult = {}): Feed<Snapshot<T>> {
  const result = computed(() => toResult(fn(), last));
  const get = (): Snapshot<T> => result.value;
  return feed(get, () => {
    try {
      get();
    } catch {
      // It is for the next consumer, if there is one: the component may be on its way out.
    }
  });
}

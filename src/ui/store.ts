import type { Snapshot } from '../copying/snapshot-types';
import { ListenerTask, subscription, type Unsubscribe } from '../core/ports/commits';
import { untracked } from '../signals/consumer';
import { requireFunction } from '../util/errors';
import { computedFeed, snapshotFeed, type Feed } from './feed';

declare global {
  interface SymbolConstructor {
    /** Declared as RxJS declares it. At run time it exists only with a polyfill. */
    readonly observable: symbol;
  }
}

interface Observer<T> {
  next?(value: T): void;
  error?(error: unknown): void;
}

interface Observable<T> {
  subscribe(observer: Observer<T> | ((value: T) => void)): { unsubscribe(): void };
}

export interface Store<T> {
  get(): T;
  /**
   * Calls `run` with the value at once, and with each new one. Svelte's `derived` also passes
   * `invalidate`. All the stores that a commit changes call that before any of them calls `run`, so
   * the derived store never sees half a commit.
   */
  subscribe(run: (value: T) => void, invalidate?: () => void): Unsubscribe;
  [Symbol.observable](): Observable<T>;
}

/** Snapshots of an observed value, or of what a function returns, for Svelte, Solid and RxJS. */
export function toStore<T>(fn: () => T): Store<Snapshot<T>>;
export function toStore<T extends object>(source: T): Store<Snapshot<T>>;
export function toStore(from: object): Store<unknown> {
  const feed: Feed<unknown> =
    typeof from === 'function'
      ? computedFeed(from as () => unknown)
      : snapshotFeed('toStore', from);
  const observable: Observable<unknown> = {
    subscribe: (observer) => ({
      unsubscribe: subscribeTo(
        feed,
        typeof observer === 'function' ? { next: observer } : observer,
      ),
    }),
  };
  return {
    get: feed.get,
    subscribe(run: (value: unknown) => void, invalidate?: () => void): Unsubscribe {
      requireFunction('subscribe', run);
      return subscribeTo(feed, { next: run }, invalidate);
    },
    // RxJS picks one of these two keys when it loads, which may be before or after a polyfill.
    ['@@observable' as never]: () => observable,
    [Symbol.observable ?? '@@observable']: () => observable,
  } as Store<unknown>;
}

/** Gives `observer` the feed's value now, and each new one, until the observer gets an error. */
function subscribeTo<T>(
  { get, follow }: Feed<T>,
  observer: Observer<T>,
  invalidate?: () => void,
): Unsubscribe {
  let last: { value: T } | undefined;
  let failed = false;
  function emit(): void {
    if (failed) return;
    let value: T;
    try {
      value = get();
    } catch (error) {
      if (!observer.error) throw error;
      failed = true;
      return observer.error(error);
    }
    if (last && Object.is(value, last.value)) return;
    last = { value };
    observer.next?.(value);
  }
  // Svelte needs the first value before `subscribe` returns, even inside a batch.
  untracked(emit);
  // The subscriber may have written in response to that first value, so both calls of `follow` ask
  // to check again at once.
  if (typeof invalidate !== 'function') return follow(emit, true);

  // A task that a listener schedules runs after the commit's other listeners, by which time every
  // changed store has called `invalidate`.
  const emitLater = new ListenerTask(emit);
  const stop = follow(() => {
    if (!last || Object.is(get(), last.value)) return;
    // Svelte now waits for a value, so one has to follow even if it is the old one again.
    last = undefined;
    invalidate();
    emitLater.schedule();
  }, true);
  return subscription(() => () => {
    emitLater.cancel();
    stop();
  });
}

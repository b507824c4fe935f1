import type { Unsubscribe } from '../core/unsubscribe';
import { requireFunction } from '../core/values';
import type { Snapshot } from '../tracking/snapshot';
import { computedFeed, snapshotFeed, type Feed } from './feed';
import { untracked } from './reader';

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
  /** Calls `run` with the value at once, and with each new one. */
  subscribe(run: (value: T) => void): Unsubscribe;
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
      unsubscribe: observe(feed, typeof observer === 'function' ? { next: observer } : observer),
    }),
  };
  return {
    get: feed.get,
    subscribe(run: (value: unknown) => void): Unsubscribe {
      requireFunction('subscribe', run);
      return observe(feed, { next: run });
    },
    // RxJS settles on one of the two keys when it loads, which may be before or after a polyfill.
    ['@@observable' as never]: () => observable,
    [Symbol.observable ?? '@@observable']: () => observable,
  } as Store<unknown>;
}

function observe<T>({ get, follow }: Feed<T>, observer: Observer<T>): Unsubscribe {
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
  // The subscriber may have written in response.
  return follow(emit, true);
}

import { createStore, get, promisifyRequest } from 'idb-keyval';

type Stored = string | null | undefined;

/** Keeps text by key, at once or through promises. `localStorage` is one. */
export interface TextStorage {
  getItem(key: string): Stored | PromiseLike<Stored>;
  setItem(key: string, text: string): unknown;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** A storage in the IndexedDB database `name`, which is opened on first use. */
export function indexedDbStorage(name = 'notifying'): TextStorage {
  const use = createStore(name, 'state');
  return {
    getItem: (key) => get<string>(key, use),
    setItem: (key, text) =>
      use('readwrite', (store) => {
        store.put(text, key);
        // Left to commit by itself, the transaction is aborted when the page unloads.
        store.transaction.commit();
        return promisifyRequest(store.transaction);
      }),
  };
}

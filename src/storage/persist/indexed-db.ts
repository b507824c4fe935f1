import { databases, type StoredText, type Swap, type TextStorage } from './storage';
import { announce } from './tabs';

const STORE = 'state';

/** A storage in the IndexedDB database `name`, which is opened on first use. */
export function indexedDbStorage(name = 'notifying'): TextStorage {
  let connection: Promise<IDBDatabase> | undefined;

  async function run<T>(
    mode: IDBTransactionMode,
    ask: (store: IDBObjectStore) => IDBRequest<T>,
  ): Promise<T> {
    const begin = async (): Promise<IDBTransaction> => {
      try {
        return (await (connection ??= open(name))).transaction(STORE, mode);
      } catch (error) {
        connection = undefined;
        throw error;
      }
    };
    // A connection can close without an event, so if an existing one fails, try once with a new
    // one.
    const transaction = await (connection ? begin().catch(begin) : begin());
    const request = ask(transaction.objectStore(STORE));
    // Commit explicitly, as a transaction that waits to auto-commit is aborted if the page unloads.
    if (!request.onsuccess) transaction.commit();
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () =>
        reject(transaction.error ?? new Error('IndexedDB aborted the transaction.'));
    });
  }

  const storage: TextStorage = {
    getItem: (key) => run<StoredText>('readonly', (store) => store.get(key)),
    setItem: (key, text) =>
      run('readwrite', (store) => store.put(text, key)).then(() => announce(key)),
    removeItem(key) {
      // Told first, so that a saver which starts just after this call does not hear it.
      announce(key, name);
      return run('readwrite', (store) => store.delete(key));
    },
  };
  const swap: Swap = (key, text, mayReplace) =>
    run<StoredText>('readwrite', (store) => {
      const request = store.get(key);
      request.onsuccess = () => {
        if (mayReplace(request.result)) store.put(text, key);
        store.transaction.commit();
      };
      return request;
    });
  databases.set(storage.setItem, { name, swap });
  return storage;
}

function open(name: string): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      const database = request.result;
      // Deleting or upgrading the database waits until every connection has closed.
      database.onversionchange = () => database.close();
      if (database.objectStoreNames.contains(STORE)) return resolve(database);
      // Adding the store would raise the version, and lock out the code that owns the database.
      database.close();
      const remedy = 'Give indexedDbStorage() another name.';
      reject(new Error(`The database '${name}' exists without the store '${STORE}'. ${remedy}`));
    };
  });
}

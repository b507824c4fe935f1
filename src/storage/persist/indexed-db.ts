import { attempt } from '../../util/values';
import { Backups, type Backup } from './backups';
import { lastWrite, textAfter } from './last-write';
import { databases, type Database, type StoredText, type Swap, type TextStorage } from './storage';
import { announce } from './tabs';

const STORE = 'state';

/** A storage in the IndexedDB database `name`, which is opened on first use. */
export function indexedDbStorage(name = 'notifying'): TextStorage {
  const backups = new Backups(name);
  let connection: Promise<IDBDatabase> | undefined;
  let wasOpened = false;

  async function connect(): Promise<IDBDatabase> {
    // The backups of a database that has been deleted must not fill the new one.
    const database = await open(name, () => {
      for (const key of backups.keys()) backups.find(key)?.remove();
    });
    // Reading moves a backup into the database, so that those of keys not in use do not pile up.
    if (!wasOpened) for (const key of backups.keys()) read(key).then(undefined, () => {});
    wasOpened = true;
    return database;
  }

  /** Resolves when the transaction is complete. `ask` has to commit it. */
  async function run(ask: (store: IDBObjectStore) => void): Promise<void> {
    const begin = async (): Promise<IDBTransaction> => {
      try {
        return (await (connection ??= connect())).transaction(STORE, 'readwrite');
      } catch (error) {
        connection = undefined;
        throw error;
      }
    };
    // A connection can close without an event, so if an existing one fails, try once with a new
    // one.
    const transaction = await (connection ? begin().catch(begin) : begin());
    ask(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve();
      transaction.onabort = () =>
        reject(transaction.error ?? new Error('IndexedDB aborted the transaction.'));
    });
  }

  // Commit explicitly, as a transaction that waits to auto-commit is aborted if the page unloads.
  const write = (ask: (store: IDBObjectStore) => unknown): Promise<void> =>
    run((store) => {
      ask(store);
      store.transaction.commit();
    });

  /** For each swap that still waits for its read, a function that makes it start again. */
  const restarts = new Set<() => void>();

  const swap: Swap = (key, text, mayReplace) =>
    new Promise((resolve, reject) => {
      let found: StoredText;
      let backup: Backup | undefined;
      let wasLeft = false;
      let isReplacing = false;
      let transaction: IDBTransaction;
      function restart(): void {
        resolve(swap(key, text, mayReplace));
        attempt(() => transaction.abort());
      }
      function ask(store: IDBObjectStore): void {
        const [current, left] = [store.get(key), store.get([key])];
        transaction = store.transaction;
        restarts.add(restart);
        left.onsuccess = () => {
          restarts.delete(restart);
          backups.noteStored(key, current.result);
          backup = backups.find(key);
          found = textAfter(textAfter(current.result, left.result), backup?.write);
          wasLeft = found !== current.result;
          isReplacing = mayReplace(found);
          if (left.result) store.delete([key]);
          if (isReplacing || wasLeft) put(store, key, isReplacing ? text : found);
          transaction.commit();
        };
      }
      function finish(): void {
        backups.noteStored(key, isReplacing ? text : found);
        backup?.remove();
        if (wasLeft) announce(key);
        resolve(found);
      }
      run(ask)
        .finally(() => restarts.delete(restart))
        // A full disk must not fail a read. What was left then waits for the next reader.
        .then(finish, (error) => (wasLeft && !isReplacing ? resolve(found) : reject(error)));
    });

  const read = (key: string): PromiseLike<StoredText> => swap(key, '', () => false);

  /** Stores `text` whatever is there. `null` removes the text. */
  async function overwrite(key: string, text: string | null): Promise<void> {
    const outdated = backups.find(key);
    const writing = write((store) => [put(store, key, text), store.delete([key])]);
    await backups.cover({ key, text }, writing);
    backups.noteStored(key, text);
    outdated?.remove();
  }

  const storage: TextStorage = {
    getItem: read,
    setItem: (key, text) => overwrite(key, text).then(() => announce(key)),
    removeItem(key) {
      // Told first, so that a saver which starts just after this call does not hear it.
      announce(key, name);
      backups.find(key)?.remove();
      return overwrite(key, null);
    },
  };
  // Such a text waits under the key `[key]`, which no string can be.
  const swapLater: Database['swapLater'] = (key, text, bases) => {
    const writing = write((store) => {
      store.put(lastWrite(text, bases), [key]);
      // A read that the page does not live to answer would hold this write up, and both be lost.
      for (const restart of restarts) if (restarts.delete(restart)) restart();
    });
    return backups.cover({ key, text }, writing, bases);
  };
  databases.set(storage.setItem, { name, swap, swapLater });
  return storage;
}

function put(store: IDBObjectStore, key: string, text: StoredText): IDBRequest {
  return text === null || text === undefined ? store.delete(key) : store.put(text, key);
}

function open(name: string, onCreated: () => void): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name);
    request.onupgradeneeded = () => {
      request.result.createObjectStore(STORE);
      onCreated();
    };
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

import { IDBFactory } from 'fake-indexeddb';
import { indexedDbStorage } from 'notifying/persist';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

let connections;
beforeEach(() => {
  const factory = new IDBFactory();
  const open = factory.open.bind(factory);
  connections = [];
  factory.open = (...args: [string]) => {
    const request = open(...args);
    request.addEventListener('success', () => connections.push(request.result));
    return request;
  };
  vi.stubGlobal('indexedDB', factory);
});
afterEach(() => void vi.unstubAllGlobals());

const outcomeOf = (request) =>
  new Promise((resolve) => {
    for (const type of ['success', 'blocked', 'error'])
      request.addEventListener(type, () => resolve(type));
  });

test('a connection that was closed is opened again', async () => {
  const storage = indexedDbStorage();
  await storage.setItem('k', 'old');
  connections[0].close();
  await storage.setItem('k', 'new');
  expect([await storage.getItem('k'), connections.length]).toEqual(['new', 2]);
});

test('the database can be deleted, and is made again by the next write', async () => {
  const storage = indexedDbStorage('app');
  await storage.setItem('a', 'text');
  expect(await outcomeOf(indexedDB.deleteDatabase('app'))).toBe('success');
  await storage.setItem('b', 'text');
  expect([await storage.getItem('a'), await storage.getItem('b')]).toEqual([undefined, 'text']);
});

test("another program's database is left as it is, with a remedy", async () => {
  await outcomeOf(indexedDB.open('theirs'));
  connections[0].close();
  const storage = indexedDbStorage('theirs');
  await expect(storage.getItem('k')).rejects.toThrow(/'theirs' exists without .* another name/);
  expect(await indexedDB.databases()).toEqual([{ name: 'theirs', version: 1 }]);
  await outcomeOf(indexedDB.deleteDatabase('theirs'));
  expect(await storage.getItem('k')).toBeUndefined();
});

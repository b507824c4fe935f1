import { reconcile, subscribe } from 'notifying';
import { expect, test } from 'vitest';
import { survivors } from '../support/gc.node';
import { createStore, issueData } from './store';

test('a removed entity is kept alive by neither its targets, an id that it waits for, nor its getters', async () => {
  const { store } = createStore();
  subscribe(store, () => {});
  const load = () => {
    reconcile(store.issues, [
      issueData(1, { assignee: 1, labels: ['bug'], watchers: [2, 404] }),
      issueData(2, { assignee: 404 }),
    ]);
    return store.issues.map((issue) => issue.words && new WeakRef(issue));
  };
  const refs = load();
  store.issues.length = 0;
  expect([await survivors(refs), store.users.size]).toEqual([0, 2]);
});

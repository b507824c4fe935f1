import {
  batch,
  createHistory,
  notifyingType,
  onPatch,
  toJson,
  trackChanges,
  view,
} from 'notifying';
import { expect, test } from 'vitest';
import { loaded, peer, textOf } from '../storage/support';
import { RingBuffer } from '../support/ring-buffer';
import { createStore, Issue, storeData } from './store';

test('a value that is owned and also selected counts, by the owning route', () => {
  const { store, issue } = createStore();
  const [history, patches] = [createHistory(store), []];
  onPatch(store, (sent) => patches.push(...sent));
  store.ui.selected = issue;
  issue.title = 'Edited';
  expect(patches).toEqual([{ op: 'replace', path: '/issues/0/title', value: 'Edited' }]);
  expect([history.undo(), history.undo(), issue.title]).toEqual([true, false, 'Issue 10']);
});

test('a draft counts from when it is added', () => {
  const { store } = createStore();
  const history = createHistory(store);
  const draft = (store.ui.selected = new Issue(store));
  draft.title = 'Typed';
  expect(history.canUndo).toBe(false);
  store.issues.push(draft);
  draft.title = 'Edited';
  history.undo();
  expect([draft.title, store.issues.length]).toEqual(['Typed', 3]);
});

test('an undo takes back only the data of a commit, also inside a removed entity', () => {
  const { store, issue } = createStore();
  const history = createHistory(store);
  batch(() => {
    store.ui.search = 'kept';
    store.issues.shift();
  });
  issue.draft.text = 'kept';
  issue.editing = true;
  history.undo();
  expect(toJson(store)).toEqual(storeData());
  expect([store.ui.search, issue.draft.text, issue.editing]).toEqual(['kept', 'kept', true]);
});

test('an edit to a removed entity is taken back with its removal, though it is still selected', () => {
  const { store, issue } = createStore();
  const history = createHistory(store);
  store.ui.selected = store.issues.shift();
  issue.comments.pop();
  history.undo();
  expect([toJson(store), history.canUndo]).toEqual([storeData(), false]);
});

test('reverting one entity leaves its siblings and its UI state', () => {
  const { issue, other } = createStore();
  const tracker = trackChanges(issue);
  issue.title = other.title = issue.draft.text = 'Edited';
  expect(tracker.paths()).toEqual([['title']]);
  tracker.revert();
  expect([issue.title, other.title, issue.draft.text]).toEqual(['Issue 10', 'Edited', 'Edited']);
});

test('it may hold what no format can, and nothing refuses a write to that', async () => {
  const { store } = createStore();
  const history = createHistory(store);
  onPatch(store, () => {});
  peer(store);
  const Ring = notifyingType(RingBuffer, ['write']);
  const ui: any = Object.assign(store.ui, {
    ring: new Ring(2),
    big: 1n,
    list: view(store.issues).live(),
  });
  ui.ring.write(1);
  ui.self = ui;
  expect([history.canUndo, toJson(await loaded(await textOf(store)))]).toEqual([
    false,
    storeData(),
  ]);
});

test('roles above the value that is passed do not apply', async () => {
  const { store } = createStore();
  const history = createHistory(store.ui);
  store.ui.search = 'stored';
  expect(await loaded(await textOf(store.ui))).toEqual({ search: 'stored', selected: null });
  expect(history.canUndo).toBe(true);
});

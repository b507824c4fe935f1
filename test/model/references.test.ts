import {
  applyPatch,
  batch,
  createHistory,
  hookSetters,
  intercept,
  observe,
  onPatch,
  reconcile,
  snapshot,
  subscribe,
  toJson,
  trackChanges,
  view,
} from 'notifying';
import { model, ref } from 'notifying/model';
import { persist } from 'notifying/persist';
import { useSnapshot } from 'notifying/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { copyOf, exchange, loaded, memory, peer, send, textOf } from '../storage/support';
import { rolledBack, runsOf } from '../support/effects';
import { record } from '../support/recorder';
import { createStore, issueData, Store, storeData, User } from './store';

function patchesOf(root, options?) {
  const sent = [];
  onPatch(root, (patches) => sent.push(...patches), options);
  return sent;
}

describe('looking up', () => {
  test('takes an id, an instance, or an object with the id', () => {
    const { issue, ann, bob } = createStore();
    const stranger = createStore().bob;
    for (const assignee of [2, bob, stranger, snapshot(bob), { id: 2, name: 'Other' }]) {
      issue.assignee = ann;
      reconcile(issue, { assignee, watchers: [assignee] });
      expect([issue.assignee === bob, issue.watchers.has(bob), bob.name]).toEqual([
        true,
        true,
        'Bob',
      ]);
    }
  });

  test('goes by the key that the id option names', () => {
    const tags = observe([{ name: 'a' }]);
    const note = model(observe({ tags: [] }), {
      tags: ref((name) => tags.find((tag) => tag.name === name), { id: 'name' }),
    });
    reconcile(note, { tags: [{ name: 'a' }, 'b'] });
    expect([note.tags[0] === tags[0], note.tags[1]]).toEqual([true, { name: 'b' }]);
    expect(toJson(note)).toEqual({ tags: ['a', 'b'] });
  });

  test('happens once everything owned is in place, and before any listener', () => {
    const seen = [];
    const state = model(observe({ first: null, all: [] }), {
      first: ref((id, { all }) => (seen.push(all.length), all.find((item) => item.id === id))),
    });
    subscribe(state, () => seen.push(state.first === state.all[1]));
    applyPatch(state, [
      { op: 'replace', path: '/first', value: 2 },
      { op: 'replace', path: '/all', value: [{ id: 1 }, { id: 2 }] },
    ]);
    expect(seen).toEqual([2, true]);
  });

  test('shows hooks, guards and listeners of a field only the target', () => {
    const { issue, ann, bob } = createStore();
    const seen = [];
    hookSetters(issue, (_, __, value, next) => (seen.push(value), next(value)));
    intercept(issue, (change: any) => seen.push(change.value));
    const heard = record(issue);
    applyPatch(issue, [{ op: 'replace', path: '/assignee', value: 2 }]);
    expect(seen.map((value) => value === bob)).toEqual([true, true]);
    expect(heard.briefs).toMatchObject([{ oldValue: ann, value: bob }]);
  });

  test('lets a patch test and copy the id that it has just written', () => {
    const { store, other, bob } = createStore();
    applyPatch(store, [
      { op: 'replace', path: '/issues/0/assignee', value: 2 },
      { op: 'test', path: '/issues/0/assignee', value: 2 },
      { op: 'copy', from: '/issues/0/assignee', path: '/issues/1/assignee' },
      { op: 'test', path: '/issues/0/labels', value: ['bug'] },
    ]);
    expect([store.issues[0].assignee === bob, other.assignee === bob]).toEqual([true, true]);
  });

  test('takes a snapshot that the app assigns for its source', () => {
    const { issue, bob, idea } = createStore();
    issue.assignee = snapshot(bob);
    issue.labels.push(snapshot(idea));
    expect([issue.assignee === bob, issue.labels[1] === idea]).toEqual([true, true]);
  });
});

describe('an id that is not found', () => {
  const dangling = () =>
    createStore({ ...storeData(), issues: [issueData(10, { assignee: 7, watchers: [1, 7, 2] })] });
  const addUser = (store) => store.users.set(7, Object.assign(new User(), { id: 7 }));

  test('reads as a frozen object with the id, and is written out as the id', async () => {
    const { store, issue } = dangling();
    expect(issue.assignee).toStrictEqual({ id: 7 });
    expect(Object.isFrozen(issue.assignee)).toBe(true);
    const reloaded = await loaded(await textOf(store), new Store());
    expect(toJson(reloaded.issues)).toMatchObject([{ assignee: 7, watchers: [1, 7, 2] }]);
  });

  test('is its own snapshot, so that a component can show it', () => {
    const { assignee } = snapshot(dangling().issue);
    const Name = () => `#${useSnapshot<any>(assignee).id}`;
    expect([snapshot(assignee) === assignee, renderToString(createElement(Name))]).toEqual([
      true,
      '#7',
    ]);
  });

  test('gets its target when that comes, which is heard but is no change to the data', () => {
    const { store, issue } = dangling();
    const [patches, history, tracker] = [
      patchesOf(issue),
      createHistory(issue),
      trackChanges(issue),
    ];
    const [{ updates }, shown] = [peer(issue), runsOf(() => issue.assignee instanceof User)];
    updates.length = 0;
    store.users.set(8, new User());
    addUser(store);
    expect([issue.assignee === store.users.get(7), shown]).toEqual([true, [false, true]]);
    expect([...issue.watchers].map((user) => user instanceof User && user.id)).toEqual([1, 7, 2]);
    expect([patches, updates, history.canUndo, tracker.isDirty()]).toEqual([[], [], false, false]);
  });

  test('stays as it is if the target is rolled back, and still waits', () => {
    const { store, issue } = dangling();
    rolledBack(() => reconcile(store.users, { 7: { id: 7 } }));
    expect(issue.assignee).toStrictEqual({ id: 7 });
    addUser(store);
    expect(issue.assignee).toBeInstanceOf(User);
  });

  test('gets a target that incoming data brings before any listener', () => {
    const store = new Store();
    const seen = [];
    subscribe(store, () => seen.push(store.issues[0].assignee instanceof User));
    reconcile(store.issues, [issueData(1, { assignee: 7 })]);
    reconcile(store.users, { 7: { id: 7 } });
    expect(seen).toEqual([false, true]);
  });

  test('is the only one to be tried again when its own target comes', () => {
    const asked = [];
    const state = model(observe({ all: new Map(), list: [] }), {
      list: ref((id, { all }) => (asked.push(id), all.get(id))),
    });
    reconcile(state.list, [1, 2, 3]);
    asked.length = 0;
    state.all.set(2, { id: 2 });
    expect(asked).toEqual([2]);
  });

  test('is not tried again for data that comes into another store', () => {
    let calls = 0;
    const waiting = model(observe({ lead: null }), { lead: ref(() => void calls++) });
    reconcile(waiting, { lead: 1 });
    calls = 0;
    createStore();
    expect([calls, waiting.lead]).toEqual([0, { id: 1 }]);
  });

  test('is looked up when an undo brings it back', () => {
    const { store, issue, ann } = dangling();
    const history = createHistory(issue);
    issue.assignee = ann;
    addUser(store);
    history.undo();
    expect(issue.assignee).toBe(store.users.get(7));
  });
});

describe('a target that goes', () => {
  test('by incoming data is looked up again, and an undo puts it back', () => {
    const { store, issue, ann, bob } = createStore();
    const history = createHistory(store);
    reconcile(store.users, { 2: { id: 2 } });
    expect([issue.assignee, [...issue.watchers]]).toStrictEqual([{ id: 1 }, [{ id: 1 }, bob]]);
    history.undo();
    expect([issue.assignee === ann, issue.watchers.has(ann), issue.watchers.size]).toEqual([
      true,
      true,
      2,
    ]);
  });

  test('and comes back keeps its place in the Set of an entity that was removed meanwhile', () => {
    const { store } = createStore();
    const history = createHistory(store);
    store.issues.shift();
    reconcile(store.users, { 2: { id: 2 } });
    while (history.undo());
    expect(toJson(store)).toEqual(storeData());
  });

  test('is followed by the one that a patch puts in its place', () => {
    const { store, issue, bug } = createStore();
    applyPatch(store, [{ op: 'replace', path: '/labels', value: [{ id: 'bug' }] }]);
    expect([issue.labels[0] === store.labels[0], issue.labels[0] === bug]).toEqual([true, false]);
  });

  test.each<[string, (store, lost) => unknown]>([
    ['a refetch', (store) => reconcile(store, storeData())],
    ['a refetch of its own list', (store) => reconcile(store.users, storeData().users)],
    ['a patch', (store) => applyPatch(store, [{ op: 'add', path: '/users/1', value: { id: 1 } }])],
    [
      'the app, and then data for a reference',
      (store) => {
        store.users.set(1, Object.assign(new User(), { id: 1 }));
        reconcile(store.issues[0], { assignee: 1 });
      },
    ],
  ])('is followed by the one that %s brings back', (_, bringBack) => {
    const { store, issue, other, ann } = createStore();
    store.users.delete(1);
    bringBack(store, ann);
    const user = store.users.get(1);
    expect([
      user === ann,
      issue.assignee === user,
      other.assignee === user,
      issue.watchers.has(user),
    ]).toEqual([false, true, true, true]);
  });

  test.each(['undo', 'revert'])('is not brought back by %s, once another has its id', (method) => {
    const { store, issue } = createStore();
    const [history, tracker] = [createHistory(issue), trackChanges(issue)];
    batch(() => Object.assign(issue, { assignee: null, labels: [] }));
    const { users, labels } = storeData();
    batch(
      () =>
        [
          { users: {}, labels: [] },
          { users, labels },
        ].forEach((data) => reconcile(store, data)),
      { external: true },
    );
    if (method === 'undo') history.undo();
    else tracker.revert();
    const user = store.users.get(1);
    expect([
      issue.assignee === user,
      issue.watchers.has(user),
      issue.labels[0] === store.labels[0],
    ]).toEqual([true, true, true]);
  });

  test("by others' data spoils no undo step of a list that refers to it", () => {
    const { store, issue, idea } = createStore();
    const history = createHistory(store);
    issue.labels.push(idea);
    batch(() => reconcile(store.labels, [{ id: 'idea' }]), { external: true });
    expect([history.undo(), toJson(issue.labels)]).toEqual([true, ['bug']]);
  });

  test('is followed by its snapshot, if that is stored in its place', () => {
    const { store, issue } = createStore();
    store.issues = snapshot(store).issues as any;
    const [first, second] = store.issues;
    expect([first === issue, first.comments[0].issue === first, second.parent === first]).toEqual([
      false,
      true,
      true,
    ]);
    expect(toJson(store)).toEqual(storeData());
  });

  test('during a load is followed by the one that an early edit put there', async () => {
    const text = await textOf(createStore().store);
    const store = new Store();
    const saver = persist(store, {
      storage: { getItem: async () => text, setItem() {} },
      key: 'k',
    });
    reconcile(store.users, { 1: { id: 1, name: 'Fetched' } });
    await saver.ready;
    expect(store.issues[0].assignee.name).toBe('Fetched');
    await saver.stop();
  });

  test('by the app stays in the field', () => {
    const { store, issue, ann } = createStore();
    store.users.delete(1);
    expect(issue.assignee).toBe(ann);
  });

  test('is not overwritten with another, though it is a plain object', () => {
    const { store, issue, bug } = createStore();
    reconcile(store.labels, storeData().labels.reverse());
    expect([store.labels[1] === bug, issue.labels[0] === bug, bug.colour]).toEqual([
      true,
      true,
      'red',
    ]);
  });
});

describe('a new id', () => {
  test('is sent and stored for each reference, even where the target is not', async () => {
    const { store, ann } = createStore();
    const { issues } = store;
    const [patches, heard, tracker] = [patchesOf(issues), record(issues), trackChanges(issues)];
    const [{ type }, storage] = [peer(issues), memory()];
    const saver = persist(issues, { storage, key: 'k' });
    await saver.flush();
    ann.id = 9;
    await saver.stop();
    expect(patches).toContainEqual({ op: 'replace', path: '/1/assignee', value: 9 });
    expect(tracker.patches()).toContainEqual({ op: 'replace', path: '/1/assignee', value: 9 });
    expect([type.toJSON()[1].assignee, (await loaded(storage.text, []))[1].assignee]).toEqual([
      9, 9,
    ]);
    expect(heard.records).toEqual([]);
  });

  test('from the server keeps the references to a draft', () => {
    const { store, issue, other } = createStore();
    const patches = patchesOf(store);
    reconcile(other, { id: 99 });
    expect(issue.parent).toBe(other);
    expect(patches).toEqual([
      { op: 'replace', path: '/issues/1/id', value: 99 },
      { op: 'replace', path: '/issues/0/parent', value: 99 },
    ]);
  });

  test('is undone with the order of a Set of references', () => {
    const { store, issue, ann, bob } = createStore();
    const history = createHistory(store);
    batch(() => [(bob.id = 9), issue.watchers.delete(ann)]);
    history.undo();
    expect(toJson(store)).toEqual(storeData());
  });

  test('is not in an older snapshot', () => {
    const { store, ann } = createStore();
    const before = snapshot(store);
    ann.id = 9;
    expect(toJson(before)).toEqual(storeData());
    reconcile(store, before);
    expect(toJson(store)).toEqual(storeData());
  });

  test('does not win over a reference that the same commit points elsewhere', () => {
    const here = peer(createStore().store);
    const there = peer(new Store(), copyOf(here.doc));
    const [first, second] = here.state.issues;
    batch(() => [(first.id = 99), (second.parent = second)]);
    exchange(there.doc, here.doc);
    exchange(there.doc, here.doc);
    expect([here, there].map(({ state }) => state.issues[1].parent.id)).toEqual([11, 11]);
  });

  test("reaches a peer's reference that was made at the same time, and is not echoed", () => {
    const here = peer(createStore().store);
    const there = peer(new Store(), copyOf(here.doc));
    here.state.labels[0].id = 'defect';
    there.updates.length = 0;
    send(here.doc, there.doc);
    expect(there.updates.length).toBe(1);

    here.state.users.get(2).id = 9;
    there.state.issues[1].assignee = there.state.users.get(2);
    exchange(here.doc, there.doc);
    for (const { state } of [here, there])
      expect(toJson(state.issues[1])).toMatchObject({ assignee: 9 });
  });
});

describe('a collection of references', () => {
  test('is observed and owned, and each change travels as an id', () => {
    const { issue, ann, idea } = createStore();
    const [heard, json, native] = [
      record(issue),
      patchesOf(issue),
      patchesOf(issue, { format: 'native' }),
    ];
    batch(() => {
      issue.labels.push(idea);
      issue.watchers.delete(ann);
      issue.reviewers.set('design', ann);
      idea.colour = ann.name = 'Unheard';
    });
    expect(heard.paths).toEqual([['labels'], ['watchers'], ['reviewers']]);
    expect(json).toEqual([
      { op: 'add', path: '/labels/1', value: 'idea' },
      { op: 'remove', path: '/watchers/0' },
      { op: 'add', path: '/reviewers/design', value: 1 },
    ]);
    expect(native.map(({ path, value }) => [path, value])).toEqual([
      [['labels', 1], 'idea'],
      [['watchers', 1], undefined],
      [['reviewers', 'design'], 1],
    ]);
  });

  test('keeps its role when it is passed alone', () => {
    const { issue, idea } = createStore();
    const tracker = trackChanges(issue.labels);
    reconcile(issue.labels, ['idea']);
    expect([issue.labels[0] === idea, toJson(issue.labels), tracker.paths()]).toEqual([
      true,
      ['idea'],
      [[0]],
    ]);
    expect(() =>
      applyPatch(issue.labels, [{ op: 'replace', path: '/0/colour', value: '' }]),
    ).toThrow();
    expect(snapshot(issue.labels)[0]).toBe(idea);
  });

  test('is a copy if the app assigns a list that owns its items', () => {
    const { store, issue } = createStore();
    issue.labels = store.labels;
    expect(toJson([issue.labels, store.labels])).toEqual([['bug', 'idea'], storeData().labels]);
  });

  test('can be the source of a view, which follows the targets', () => {
    const { issue, bug, idea } = createStore();
    const red = view(issue.labels)
      .filter(({ colour }) => colour === 'red')
      .live();
    issue.labels.push(idea);
    idea.colour = 'red';
    expect([...red]).toEqual([bug, idea]);
    rolledBack(() => [issue.labels.pop(), red.length]);
    bug.colour = idea.colour = 'green';
    expect([...red]).toEqual([]);
  });
});

test('effects and views track what they read through a reference or a back-pointer', () => {
  const { store, issue, ann } = createStore();
  const runs = runsOf(() => issue.assignee.name + issue.store.ui.search);
  const names = view(store.issues)
    .map((each) => each.assignee.name + each.store.ui.search)
    .live();
  ann.name = 'Anna';
  store.ui.search = '?';
  expect([runs, [...names]]).toEqual([
    ['Ann', 'Anna', 'Anna?'],
    ['Anna?', 'Anna?'],
  ]);
});

test('one owner may own a value and refer to it too', () => {
  const state = model(observe({ current: null, a: { id: 1, n: 0 }, b: null, c: null }), {
    current: ref(() => undefined),
  });
  const patches = patchesOf(state);
  const item = (state.current = state.a);
  batch(() => Object.assign(state, { b: item, a: null }));
  patches.length = 0;
  item.n++;
  state.c = item;
  patches.splice(1);
  item.n++;
  state.current = null;
  item.n++;
  expect(patches.map(({ path }) => path)).toEqual([
    '/b/n',
    '/b/n',
    '/c/n',
    '/current',
    '/b/n',
    '/c/n',
  ]);
});

test('a native patch holds plain data, with ids and nothing local', () => {
  const { store, issue } = createStore();
  store.issues = [];
  const patches = patchesOf(store, { format: 'native' });
  store.issues = [issue];
  expect(structuredClone(patches[0].value)).toStrictEqual([
    {
      ...storeData().issues[0],
      due: new Date(0),
      watchers: new Set([1, 2]),
      reviewers: new Map([['code', 2]]),
    },
  ]);
});

test('a Yjs peer sends nothing back for a reference that is emptied', () => {
  const here = peer(createStore().store);
  const there = peer(new Store(), copyOf(here.doc));
  const [issue] = here.state.issues;
  const before = Y.encodeStateVector(there.doc);
  for (const assignee of [null, here.state.users.get(2), undefined]) {
    issue.assignee = assignee;
    exchange(here.doc, there.doc);
    expect(there.state.issues[0].assignee?.id).toBe(assignee?.id);
  }
  const clockIn = (vector) => Y.decodeStateVector(vector).get(there.doc.clientID);
  expect(clockIn(Y.encodeStateVector(there.doc))).toBe(clockIn(before));
});

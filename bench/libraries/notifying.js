import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { byScore, PAGE } from '../rows/data.js';

const folder = process.env.NOTIFYING_DIST
  ? pathToFileURL(`${resolve(process.env.NOTIFYING_DIST)}/`)
  : new URL('../../dist/', import.meta.url);

/** Loads one entry of the built package. */
export const entry = (name) => import(new URL(`${name}.js`, folder));

/** The main entry, for the rows that no other library runs. */
export const api = await entry('index');

export function listened(target, listener) {
  api.subscribe(target, listener);
  return target;
}

// Flat collections and a class instance, each with `listener` on it.
export const array = (items, listener) => listened(api.NotifyingArray.from(items), listener);
export const map = (entries, listener) => listened(new api.NotifyingMap(entries), listener);
export const set = (members, listener) => listened(new api.NotifyingSet(members), listener);
export const instance = (object, listener) => listened(api.hookSetters(object), listener);

/** A class instance that nobody listens to yet. */
export const hooked = (object) => api.hookSetters(object);

/** Nested data. `listener` is given the path of each change. */
export const tree = (data, listener) =>
  listened(api.observe(data), (changes) => listener(changes[0].path));

/** An object whose `value` is read by an effect, which passes it to `listener`. */
export async function effect(data, listener) {
  const signals = await entry('signals');
  const state = api.observe(data);
  signals.effect(() => {
    listener(state.value);
  });
  return state;
}

const scoreSetter = (state) => (index, score) => {
  state.rows[index].score = score;
};

/** Returns a function that edits a row. `listener` is given the next immutable state. */
export function snapshots(data, listener) {
  const state = api.observe(data);
  api.snapshot(state);
  api.subscribe(state, () => listener(api.snapshot(state)));
  return scoreSetter(state);
}

/** Returns a function that edits a row. `listener` is given `{ patches, inverse }`. */
export function patches(data, listener) {
  const state = api.observe(data);
  api.onPatch(state, (patches, inverse) => listener({ patches, inverse }));
  return scoreSetter(state);
}

/** State that can undo its last `limit` edits. */
export function history(data, limit) {
  const state = api.observe(data);
  const steps = api.createHistory(state, { limit });
  return { state, edit: scoreSetter(state), undo: () => steps.undo() };
}

/**
 * Rows that can be edited and queried. `top` opens a live list of the best rows that are not
 * done; with `followsInput`, of those whose `done` equals what `show` was last given.
 */
export function table(data) {
  const state = api.observe(data);
  const input = api.observe({ done: false });
  return {
    edit: scoreSetter(state),
    batch: api.batch,
    show(done) {
      input.done = done;
    },
    top(listener, followsInput) {
      const live = api
        .view(state.rows)
        .filter(followsInput ? (row) => row.done === input.done : (row) => !row.done)
        .sort(byScore)
        .slice(0, PAGE)
        .live();
      api.subscribe(live, listener);
      return { read: () => live, dispose: () => live.dispose() };
    },
  };
}

/** A live list with the name of each row's user. */
export function join({ rows, users }, listener) {
  const state = api.observe({ rows, users: new Map(users.map((user) => [user.id, user])) });
  const live = api
    .view(state.rows)
    .map((row) => ({ id: row.id, name: state.users.get(row.userId).name }))
    .live();
  api.subscribe(live, listener);
  return { rename: (id, name) => (state.users.get(id).name = name), read: () => live };
}

/** A list of characters that is kept in `yArray`. */
export async function sharedText(yArray) {
  const { bindYjs } = await entry('yjs');
  const list = api.observe([]);
  bindYjs(list, yArray);
  return list;
}

/** Puts rows in `yArray`, and returns a function that edits one. */
export async function sharedRows(data, yArray) {
  const { bindYjs } = await entry('yjs');
  const rows = api.observe(data.rows);
  bindYjs(rows, yArray);
  return scoreSetter({ rows });
}

/** The classes of the model rows. They are loaded on demand, so that other rows run without roles. */
export async function models() {
  const { holds, ignored, model, ref } = await entry('model');
  class Named {
    id = 0;
    name = '';
    constructor() {
      api.hookSetters(this);
    }
  }
  class Issue {
    id = 0;
    title = '';
    score = 0;
    assignee = null;
    labels = [];
    constructor(store) {
      this.store = store;
      api.hookSetters(this);
    }
  }
  class Store {
    users = new Map();
    labels = new Map();
    issues = [];
    constructor() {
      api.hookSetters(this);
    }
  }
  model(Issue, {
    store: ignored,
    assignee: ref((id, issue) => issue.store.users.get(id)),
    labels: ref((id, issue) => issue.store.labels.get(id)),
  });
  model(Store, {
    users: holds(() => new Named()),
    labels: holds(() => new Named()),
    issues: holds((_, store) => new Issue(store)),
  });
  return {
    prepare: (json) => json,
    load(json) {
      const store = new Store();
      api.reconcile(store, json);
      return store;
    },
    describe: (store, index, issue = store.issues[index]) => ({
      count: store.issues.length,
      isInstance: issue instanceof Issue,
      pointsBack: issue.store === store,
      assignee: issue.assignee.name,
      label: issue.labels[0].name,
    }),
  };
}

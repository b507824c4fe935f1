import * as Y from 'yjs';
import { createHistory, hookSetters, observe, view } from 'notifying';
import { persist } from 'notifying/persist';
import { bindYjs } from 'notifying/yjs';
import { entriesOf, isObject } from '../support/graph';

/** A synchronous storage for one key that keeps every text it was given. */
export function memory(text = null) {
  const storage = {
    text,
    writes: [],
    getItem: () => storage.text,
    setItem(_key, next) {
      storage.writes.push((storage.text = next));
    },
    removeItem: () => void (storage.text = null),
  };
  return storage;
}

export async function textOf(data, options = {}) {
  const storage = memory();
  await persist(observe(data), { storage, key: 'k', ...options }).stop();
  return storage.text;
}

export async function loaded(text, defaults: any = {}, options = {}) {
  const state = observe(defaults);
  const saver = persist(state, { storage: memory(text), key: 'k', ...options });
  await saver.ready;
  await saver.stop();
  return state;
}

/** An owner whose fields hold derived state. */
export class Board {
  todos = observe<any[]>([]);
  open = view(this.todos)
    .filter(({ done }) => !done)
    .live();
  history = createHistory(this.todos);
  constructor() {
    hookSetters(this);
  }
}

export const tick = () => new Promise((resolve) => setTimeout(resolve, 5));

/** A state that is bound to a document of its own. */
export function peer(data, doc = new Y.Doc(), options?) {
  const state: any = observe(data);
  const type: any = Array.isArray(data) ? doc.getArray('root') : doc.getMap('root');
  const updates = [];
  doc.on('update', (update) => updates.push(update));
  return { state, doc, type, updates, unbind: bindYjs(state, type, options) };
}

export function send(from, to, origin?) {
  Y.applyUpdate(to, Y.encodeStateAsUpdate(from, Y.encodeStateVector(to)), origin);
}

export function exchange(a, b) {
  send(a, b);
  send(b, a);
}

export function copyOf(doc) {
  const copy = new Y.Doc();
  send(doc, copy);
  return copy;
}

/** Two peers that start from `data`. */
export function pair(data, other = Array.isArray(data) ? [] : {}) {
  const a = peer(data);
  return [a, peer(other, copyOf(a.doc))];
}

/** All that a document carries: contents, holes and kinds, but no sharing or order of keys. */
export function contentOf(value) {
  if (!isObject(value)) return value;
  const kind = [Map, Set, Date].find((type) => value instanceof type)?.name ?? 'Object';
  const entries = entriesOf(value).map(([key, child]) => [
    `${typeof key} ${key}`,
    contentOf(child),
  ]);
  return [Array.isArray(value) ? value.length : kind, Object.fromEntries(entries)];
}

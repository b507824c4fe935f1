/**
 * Writes by key, for layers that take keys from data, where `__proto__` is a name like any other.
 */
import type { Edit } from '../core/ports/edits';
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
import { withoutHooks } from '../core/ports/taking-back';
import {
  allOrNothing,
  keyedChange,
  runBareSetter,
  write,
  writeKey,
  type BackingStore,
  type InPlaceNode,
  type ProxyNode,
} from '../core/ports/writes';
import { defineValue, findProperty } from '../util/properties';
import { ABSENT, type Key } from '../util/values';
import { prototypeOf } from './classes';
import { ownProperty } from './properties';

/**
 * Assigns a field, or for `ABSENT` deletes it. Unlike `delete`, that is heard on a hooked instance.
 */
export function writeField(owner: object, key: Key, value: unknown): void {
  const node = nodeOfEitherForm(owner);
  const fields = (node as InPlaceNode | undefined)?.fields;
  if (value === ABSENT) {
    const previous = fields?.describe(key);
    if (previous)
      write(fields!, keyedChange(owner, 'delete', key, previous.value, ABSENT), { previous });
    else delete (owner as Record<Key, unknown>)[key];
  } else if (!node) {
    defineValue(owner, key, value);
  } else if (key !== '__proto__' || Object.hasOwn(owner, key)) {
    (owner as Record<Key, unknown>)[key] = value;
  } else if (fields) {
    fields.store(key, ABSENT, value);
  } else {
    storeEntry(node, 'assign', key, (node as ProxyNode).admit(value));
  }
}

/**
 * Like `writeField`, but a setter changes only what is out of sight: its heard writes are dropped.
 */
export function writeBareField(owner: object, key: Key, value: unknown): void {
  const node = nodeOfEitherForm(owner);
  const accessor = ownProperty(owner, key) ?? findProperty(prototypeOf(owner), key);
  if (!node || !accessor?.set) return writeField(owner, key, value);
  withoutHooks(() => allOrNothing(() => runBareSetter(node, key, accessor, value)));
}

/**
 * Writes straight to a Map, Set, Date or plain object: no override or hook runs, and nothing is
 * adopted.
 */
export function storeEntry(node: Node, method: string, key: unknown, value: unknown): void {
  const store = (node as InPlaceNode).contents ?? (node as ProxyNode);
  writeKey(store, method, key, store.read(key), value);
}

/**
 * The `method` of a write that leaves nothing to undo. It puts a fresh copy in a value's place, as a
 * Y.Text needs after a move, or lifts an unsaved edit off for a moment and puts it back.
 */
export const RENEW = 'renew';

/** Makes such a write, past any hook. By default it goes to a collection's contents, or a field. */
export function renew(
  node: Node,
  key: unknown,
  value: unknown,
  store: BackingStore = (node as InPlaceNode).contents ??
    (node as InPlaceNode).fields ??
    (node as ProxyNode),
): void {
  writeKey(store, RENEW, key, store.read(key), value);
}

/**
 * Whether the edit is to a Map's entries, a Set's members or a Date's time, and not to a property.
 */
export function isEntryEdit({ node, store }: Edit): boolean {
  return !!store && store === (node as InPlaceNode).contents;
}

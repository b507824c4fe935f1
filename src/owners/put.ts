/** Writes by key for layers that take keys from data, where `__proto__` is a name like any other. */
import { findProperty, runSetter } from '../core/assign';
import { keyedChange } from '../core/edit';
import type { BackingStore } from '../core/node';
import { findNode } from '../core/registry';
import { withoutHooks } from '../core/reverse';
import { ABSENT } from '../core/values';
import { write, writeKey } from '../core/write';
import { adopt } from './adopt';
import { fieldsOf, ownProperty, type Key } from './inspect';
import { prototypeOf } from './stand-in';

export function putProperty(owner: object, key: Key, value: unknown): void {
  if (key !== '__proto__' || Object.hasOwn(owner, key)) {
    (owner as Record<Key, unknown>)[key] = value;
  } else {
    writeKey(
      fieldsOf(owner) ?? (findNode(owner) as unknown as BackingStore),
      'assign',
      key,
      ABSENT,
      adopt(value),
    );
  }
}

/** Like `putProperty`, but a setter changes only what is out of sight: its heard writes are dropped. */
export function putBare(owner: object, key: Key, value: unknown): void {
  const node = findNode(owner);
  const accessor = ownProperty(owner, key) ?? findProperty(prototypeOf(owner), key);
  if (node && accessor?.set) withoutHooks(() => runSetter(node, key, accessor, value, true));
  else putProperty(owner, key, value);
}

/** Unlike the `delete` operator, this is heard on a hooked owner too. */
export function removeProperty(owner: object, key: Key): void {
  const fields = fieldsOf(owner);
  const previous = fields?.describe(key);
  if (previous)
    write(fields!, keyedChange(owner, 'delete', key, previous.value, ABSENT), { previous });
  else delete (owner as Record<Key, unknown>)[key];
}

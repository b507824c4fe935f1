/** What stored data has to say about an object's fields, and what it has not. */
import { findProperty } from '../core/assign';
import type { Kind, Node } from '../core/node';
import { nodeOf } from '../core/registry';

/**
 * Whether a field is stored. A symbol has no name, and the code that makes the state brings back a
 * function in an owner's field, and what is derived: a view's result, a history or a tracker.
 */
export function isStored(kind: Kind, key: unknown, value: unknown): key is string {
  if (typeof key !== 'string' || nodeOf(value)?.derived) return false;
  return kind !== 'instance' || typeof value !== 'function';
}

/** Whether the state works out this field by itself, so that no stored value can go there. */
export function isComputed(node: Node, key: string): boolean {
  if (node.kind !== 'object' && node.kind !== 'instance') return false;
  const property = findProperty(node.raw, key);
  return (!!property?.get && !property.set) || !!nodeOf(node.read(key))?.derived;
}

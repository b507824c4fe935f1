/** What stored data has to say about an object's fields, and what it has not. */
import { findProperty } from '../core/assign';
import type { Kind, Node } from '../core/node';
import { nodeOf } from '../core/registry';
import { defineWritable } from '../owners/adopt';
import { dataOf } from '../owners/equal';
import { kindOf, storageOf } from '../owners/inspect';
import { Plan } from '../owners/plan';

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

/** Adds the state's derived fields to the data, which lacks them, so that they stay. */
class Filling extends Plan {
  override pair(node: Node, next: unknown): boolean {
    if (!super.pair(node, next)) return false;
    for (const [key, value] of kindOf(next) === 'object' ? dataOf(node.target) : []) {
      if (!nodeOf(value)?.derived) continue;
      defineWritable(storageOf(next as object), key, { value, enumerable: true });
      this.keep(value as object);
    }
    return true;
  }
}

/** Reconciles `node` with `data`, which it may alter. The parts that are `kept` are not copied. */
export function fillFrom(node: Node, data: unknown, kept: Iterable<object> = []): void {
  const plan = new Filling(undefined);
  for (const value of kept) plan.keep(value);
  plan.pair(node, data);
  plan.run();
}

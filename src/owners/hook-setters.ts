import { ArrayNode } from '../collections/array-node';
import { ensureNode } from '../collections/builtins';
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
import { childrenOf, InPlaceNode, relinkAll, type AssignmentHook } from '../core/ports/writes';
import { prototypeOf } from '../data/classes';
import { requireFunction } from '../util/errors';
import { ownKeys, replaceProperties } from '../util/properties';
import { adopt } from './adopt';
import { fieldStores } from './fields';
import { requireHookable, wrapperPrototypeFor } from './hook-methods';
import { instanceAdoption } from './instance-adoption';
import { expectMoreFields } from './late-fields';
import { proxyPrototypeFor } from './prototype-proxy';

/**
 * Runs before a write to `owner`, and calls `next` to let it through, perhaps with another value.
 */
export type SetterHook<T> = (
  owner: T,
  key: string | symbol,
  value: unknown,
  next: (value: unknown) => void,
) => void;

/** Makes every field and setter of `owner` heard, in place. Plain data in its fields is adopted. */
export function hookSetters<T extends object>(owner: T, hook?: SetterHook<T>): T {
  requireHookable('hookSetters', owner, Array.isArray(owner) && !nodeOfEitherForm(owner));
  if (hook !== undefined) requireFunction('hookSetters', hook);
  const known = nodeOfEitherForm(owner);
  const isNew = !known || (known instanceof InPlaceNode && !known.fields);
  const node = isNew ? hookInstance(owner) : known;
  if (node instanceof ArrayNode) adoptProperties(node);
  else if (!isNew) node.pickUpFields();
  if (hook && !node.hooks?.includes(hook as AssignmentHook))
    node.hooks = [hook as AssignmentHook, ...(node.hooks ?? [])];
  return node.target as T;
}

/** Hooks an instance that has no hooked fields yet. */
function hookInstance(owner: object): Node {
  instanceAdoption.hookInstance = hookInstance;
  // Listed first, which is many times quicker than once the instance has been changed.
  const keys = ArrayBuffer.isView(owner) ? [] : ownKeys(owner);
  const node = ensureNode(owner) as InPlaceNode;
  const prototype = prototypeOf(owner);
  Object.setPrototypeOf(
    owner,
    proxyPrototypeFor(node.contents ? wrapperPrototypeFor(prototype) : prototype),
  );
  (node.fields = fieldStores.create(node)).pickUp(keys);
  expectMoreFields(node);
  return node;
}

/** An array's Proxy hears its fields already, but a shallow one does not adopt them. */
function adoptProperties(node: ArrayNode): void {
  const before = childrenOf(node);
  node.adoptProperty = adopt;
  replaceProperties(node.raw, node.keys(), adopt);
  node.cache?.expire();
  relinkAll(node, before);
}

import { ArrayNode } from '../collections/array-node';
import { builtinOf, nodeFor } from '../collections/natives';
import { findProperty } from '../core/assign';
import { childrenOf, relinkAll } from '../core/links';
import { InstanceNode, type Hook, type Node } from '../core/node';
import { ownKeys } from '../core/proxy-node';
import { reading } from '../core/read';
import { findNode, snapshotSources } from '../core/registry';
import { attempt, requireFunction } from '../core/values';
import { adopt, instances, isOpaque, replaceProperties, writableCopy } from './adopt';
import { FIELDS, Fields, liftProperties } from './fields';
import { layerFor, requireHookable } from './hook-methods';
import { prototypeOf, standInFor } from './stand-in';

/** Runs before a write to `owner`, and calls `next` to let it through, perhaps with another value. */
export type SetterHook<T> = (
  owner: T,
  key: string | symbol,
  value: unknown,
  next: (value: unknown) => void,
) => void;

/** Makes every field and setter of `owner` heard, in place. Plain data in its fields is adopted. */
export function hookSetters<T extends object>(owner: T, hook?: SetterHook<T>): T {
  requireHookable('hookSetters', owner, Array.isArray(owner) && !findNode(owner));
  if (hook !== undefined) requireFunction('hookSetters', hook);
  const known = findNode(owner);
  const isNew = !known || (known instanceof InstanceNode && !known.fields);
  const node = isNew ? takeOver(owner) : known;
  if (node instanceof ArrayNode) adoptProperties(node);
  else if (!isNew) node.pickUpFields();
  if (hook && !node.hooks?.includes(hook as Hook))
    node.hooks = [hook as Hook, ...(node.hooks ?? [])];
  return node.target as T;
}

function revive(
  value: object,
  copies: Map<unknown, object>,
  adoptChild: (child: object) => object,
): object {
  const source = snapshotSources.get(value);
  if (source?.kind === 'instance') {
    const copy = writableCopy(value, 'object');
    copies.set(value, copy);
    dropShadows(copy, value);
    replaceProperties(copy, ownKeys(copy), adoptChild);
    const node = takeOver(copy);
    if (source.hooks) node.hooks = source.hooks;
    return copy;
  }
  // A copy that is made by prototype, as lodash's are, has the stand-in but no fields of its own.
  const hasStandIn = attempt(() => prototypeOf(value) !== Object.getPrototypeOf(value));
  if (hasStandIn && !(FIELDS in value) && Object.isExtensible(value) && !isOpaque(value))
    takeOver(value);
  return value;
}

/**
 * A snapshot has the values of its class's setters as own properties. Its copy goes without them,
 * unless the getter needs `#private` state, which no copy has.
 */
export function dropShadows(copy: object, snapshot: object): void {
  const prototype: object | null = Object.getPrototypeOf(snapshot);
  for (const key of ownKeys(snapshot)) {
    const { get, set } = findProperty(prototype, key) ?? {};
    if (set && attempt(() => [get!.call(snapshot)])) Reflect.deleteProperty(copy, key);
  }
}

function takeOver(owner: object): Node {
  instances.revive = revive;
  const lifted = ArrayBuffer.isView(owner) ? [] : liftProperties(owner, ownKeys(owner));
  const builtin = builtinOf(owner);
  const prototype = prototypeOf(owner);
  // Ahead of the node: the other way round, V8 gives every instance a shape of its own.
  Object.setPrototypeOf(owner, standInFor(builtin ? layerFor(prototype) : prototype));
  const node = nodeFor(owner, builtin) as InstanceNode;
  (node.fields = new Fields(node)).pickUp(lifted);
  expectMoreFields(node);
  return node;
}

/** An array's Proxy hears its fields already, but a shallow one does not adopt them. */
function adoptProperties(node: ArrayNode): void {
  const before = childrenOf(node);
  node.adoptProperty = adopt;
  replaceProperties(node.raw, node.keys(), adopt);
  node.cache?.changed();
  relinkAll(node, before);
}

/**
 * Owners whose subclass may be about to declare more fields. Nothing sees a read of such a field,
 * so they are looked at again before any tracking starts.
 */
const recent: InstanceNode[] = [];
const MAX_RECENT = 1000;

function expectMoreFields(node: InstanceNode): void {
  if (recent.length === 0) {
    void Promise.resolve().then(pickUpRecent);
    if (!reading.preparations.includes(pickUpRecent)) reading.preparations.push(pickUpRecent);
  }
  if (recent.length >= MAX_RECENT) pickUpRecent();
  recent.push(node);
}

function pickUpRecent(): void {
  while (recent.length > 0) recent.pop()!.fields!.pickUp();
}

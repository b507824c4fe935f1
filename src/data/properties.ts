/**
 * The properties that a value has, observed or not, whether or not they are data. Runs no getter.
 */
import type { ArrayNode } from '../collections/array-node';
import { nodeOfEitherForm, snapshotSources, type Node } from '../core/ports/graph';
import type { InPlaceNode } from '../core/ports/writes';
import { otherKeys } from '../util/arrays';
import { describeOwn, findProperty, ownKeys } from '../util/properties';
import type { Key } from '../util/values';
import { classPairsOf } from './classes';

/** The object behind a Proxy of ours. Reading it reports nothing, and writing it is unheard. */
export function rawOf<T extends object>(value: T): T {
  return (nodeOfEitherForm(value)?.raw as T) ?? value;
}

/** Whether `hookSetters` has taken over the instance's fields. */
export function isHooked(value: object): boolean {
  return !!(nodeOfEitherForm(value) as InPlaceNode | undefined)?.fields;
}

/** Whether the node is that of an instance whose methods are heard, but not its fields. */
export function hasUnheardFields(node: Node): boolean {
  return node.kind === 'instance' && !(node as InPlaceNode).fields;
}

/** Whether a collection, or the one that a snapshot was taken from, may have properties too. */
export function hasOwnData(collection: object): boolean {
  const node = nodeOfEitherForm(collection) ?? snapshotSources.get(collection);
  return !!node && !!((node as InPlaceNode).fields ?? (node as ArrayNode).hasProperties);
}

/**
 * Whether hooks or setters have a say in what the node holds, which no record describes in full.
 */
export function runsUserCode({ hooks, kind, target }: Node): boolean {
  return !!hooks || (kind === 'instance' && classPairsOf(target).size > 0);
}

/** An own property, with a hooked field shown as the plain value that it is. */
export function ownProperty(value: object, key: Key): PropertyDescriptor | undefined {
  const node = nodeOfEitherForm(value) as InPlaceNode | undefined;
  return node?.fields ? node.fields.describe(key) : describeOwn(node?.raw ?? value, key);
}

/**
 * The own or inherited property that `key` resolves to. A hooked field is shown as its accessor.
 */
export function resolveProperty(value: object, key: Key): PropertyDescriptor | undefined {
  return findProperty(rawOf(value), key);
}

/**
 * The own properties besides an array's items, followed by a hooked instance's getter-setter pairs.
 */
export function propertiesOf(value: object): [Key, PropertyDescriptor][] {
  const properties = ownProperties(value);
  for (const pair of isHooked(value) ? classPairsOf(value) : []) {
    if (!Object.hasOwn(value, pair[0])) properties.push(pair);
  }
  return properties;
}

/** The own properties besides an array's items, with hooked fields shown as plain values. */
export function ownProperties(value: object): [Key, PropertyDescriptor][] {
  const node = nodeOfEitherForm(value);
  const fields = (node as InPlaceNode | undefined)?.fields;
  if (fields) return fields.keys().map((key) => [key, fields.describe(key)!]);
  const raw = node?.raw ?? value;
  const keys = Array.isArray(raw)
    ? ((node as ArrayNode | undefined)?.keys() ?? otherKeys(raw))
    : ownKeys(raw);
  return keys.map((key) => [key, describeOwn(raw, key)!]);
}

/** Giving the value's `node` saves looking it up. */
export function hasToJson(
  value: object,
  node = nodeOfEitherForm(value),
): value is { toJSON(key: string): unknown } {
  return typeof ((node?.raw ?? value) as { toJSON?: unknown }).toJSON === 'function';
}

/** Giving the value's `node` saves asking its Proxy, which is slow. */
export function hasPrototype(value: object, node: Node | undefined): boolean {
  return Object.getPrototypeOf(node?.raw ?? value) !== null;
}

/** Reads any value as data, observed or not, without running getters or reporting reads. */
import { otherKeys, type ArrayNode } from '../collections/array-node';
import { builtinOf, plainKind } from '../collections/natives';
import { inheritedProperties } from '../collections/wrap';
import { findProperty } from '../core/assign';
import type { InstanceNode, Kind, Node } from '../core/node';
import { ownKeys } from '../core/proxy-node';
import { findNode, snapshotSources } from '../core/registry';
import { isObject } from '../core/values';
import { isOpaque } from './adopt';
import type { Fields } from './fields';
import { prototypeOf } from './stand-in';

export type Key = string | symbol;

/** What kind of data a value is. Primitives, `opaque` values and unhooked instances are none. */
export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  const node = findNode(value);
  if (node) return node.kind;
  const kind =
    plainKind(value) ?? (snapshotSources.get(value) && (builtinOf(value)?.kind ?? 'instance'));
  return kind && !isOpaque(value) ? kind : undefined;
}

export function storageOf<T extends object>(value: T): T {
  return (findNode(value)?.raw as T) ?? value;
}

export function fieldsOf(value: object): Fields | undefined {
  return (findNode(value) as InstanceNode | undefined)?.fields as Fields | undefined;
}

/** Whether a collection, or the one that a snapshot was taken from, may have properties too. */
export function hasOwnData(collection: object): boolean {
  const node = findNode(collection) ?? snapshotSources.get(collection);
  return !!node && !!((node as InstanceNode).fields ?? (node as ArrayNode).hasProperties);
}

export function sameClass(a: object, b: object): boolean {
  return prototypeOf(a)?.constructor === prototypeOf(b)?.constructor;
}

/** An own property, with a hooked field shown as data. */
export function ownProperty(value: object, key: Key): PropertyDescriptor | undefined {
  const fields = fieldsOf(value);
  return fields ? fields.describe(key) : Object.getOwnPropertyDescriptor(storageOf(value), key);
}

/** The own properties, besides an array's items, with hooked fields shown as data. */
export function ownProperties(value: object): [Key, PropertyDescriptor][] {
  const node = findNode(value);
  const fields = (node as InstanceNode | undefined)?.fields as Fields | undefined;
  if (fields) return fields.keys().map((key) => [key, fields.describe(key)!]);
  const raw = node?.raw ?? value;
  const keys = Array.isArray(raw)
    ? ((node as ArrayNode | undefined)?.keys() ?? otherKeys(raw))
    : ownKeys(raw);
  return keys.map((key) => [key, Object.getOwnPropertyDescriptor(raw, key)!]);
}

/** For a snapshot, the keys at which it holds the value of a getter-setter pair. */
export const pairKeys = new WeakMap<object, Key[]>();

/** For a snapshot, the keys at which it holds saved data, which may be a mere string, and whose. */
export const savedAt = new WeakMap<object, Map<unknown, Node>>();

const pairsByPrototype = new WeakMap<object, Key[]>();

/** The names of the getter-setter pairs of a hooked owner's class. */
export function accessorPairs(owner: object): Key[] {
  const prototype = prototypeOf(owner);
  if (!prototype) return [];
  let pairs = pairsByPrototype.get(prototype);
  if (!pairs) {
    pairs = [...inheritedProperties(prototype)]
      .filter(([, { get, set }]) => get && set)
      .map(([key]) => key);
    pairsByPrototype.set(prototype, pairs);
  }
  return pairs;
}

/** Whether `key` is a getter-setter pair of `value`, or was one of the source of this snapshot. */
export function isPair(value: object, key: Key): boolean {
  const { get, set } = ownProperty(value, key) ?? findProperty(prototypeOf(value), key) ?? {};
  return !!(get && set) || !!pairKeys.get(value)?.includes(key);
}

/** The entries of a Map, or the members of a Set as their own keys, whatever its class overrides. */
export function entriesOf(collection: object, kind: Kind): Iterable<[unknown, unknown]> {
  return (kind === 'map' ? Map : Set).prototype.entries.call(collection);
}

export function timeOf(date: object): number {
  return Date.prototype.getTime.call(date);
}

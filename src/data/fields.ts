/** Decides which of an object's properties are data. Those are called its fields. */
import {
  newValueOf,
  oldValueOf,
  type Edit,
  type KeyedChange,
  type UpdateChange,
} from '../core/ports/edits';
import {
  nodeOf,
  nodeOfEitherForm,
  snapshotSources,
  type Kind,
  type Node,
} from '../core/ports/graph';
import type { InPlaceNode } from '../core/ports/writes';
import { describeOwn, findProperty, plainProperty } from '../util/properties';
import { ABSENT, isObject, type Key } from '../util/values';
import { classPairsOf } from './classes';
import { isHooked, ownProperties, ownProperty, propertiesOf } from './properties';
import { FOR_COMPARING, FOR_STORAGE, type Purpose } from './purposes';
import { roleHooks } from './roles';

/** For a snapshot, the keys at which it holds the value of a getter-setter pair. */
export const pairKeys = new WeakMap<object, Key[]>();

/** The data in one property of `owner`, or `ABSENT` if it has none for this purpose. */
export function dataIn(
  owner: object,
  key: Key,
  property: PropertyDescriptor | undefined,
  purpose: Purpose,
): unknown {
  if (!property || (typeof key !== 'string' && !purpose.symbols)) return ABSENT;
  const { get, set } = property;
  const isPlain = 'value' in property && (purpose.pairs || !pairKeys.get(owner)?.includes(key));
  const counts =
    (property.enumerable || purpose.hidden) && (isPlain || (get && set && purpose.pairs));
  if (!counts && !(set && purpose.setters)) return ABSENT;
  const value: unknown = isPlain
    ? property.value
    : Reflect.get(nodeOfEitherForm(owner)?.target ?? owner, key);
  return purpose.leavesOut?.(owner, value) ? ABSENT : roleHooks.dataAt(owner, key, value, purpose);
}

/** The fields of an object that are data, with their values. */
export function fieldsOf(owner: object, purpose = FOR_COMPARING): Map<Key, unknown> {
  const fields = new Map<Key, unknown>();
  for (const [key, property] of (purpose.pairs ? propertiesOf : ownProperties)(owner)) {
    const value = dataIn(owner, key, property, purpose);
    if (value !== ABSENT) fields.set(key, value);
  }
  return fields;
}

/**
 * What `fieldsOf` gives for storage, as keys and values in turn, and in a fraction of the time: it
 * asks no questions about a primitive without a role. `node` is the owner's, if it has one.
 */
export function storedFieldsOf(owner: object, node: Node | undefined): unknown[] {
  const stored: unknown[] = [];
  const raw = node?.raw ?? owner;
  const fields = node?.kind === 'instance' && (node as InPlaceNode).fields;
  const mayHaveRoles = (node ?? snapshotSources.get(owner))?.roles;
  const keys = Object.keys(raw);
  if (fields) {
    for (const key of classPairsOf(raw).keys())
      if (typeof key === 'string' && !Object.hasOwn(raw, key)) keys.push(key);
  }
  for (const key of keys) {
    const property = fields
      ? (fields.describe(key) ?? classPairsOf(raw).get(key))
      : describeOwn(raw, key);
    let value: unknown = property?.value;
    if (mayHaveRoles || value === undefined || isObject(value) || typeof value === 'function')
      value = dataIn(owner, key, property, FOR_STORAGE);
    if (value !== ABSENT) stored.push(key, value);
  }
  return stored;
}

/**
 * The data in one field, or `ABSENT`. Nothing that is inherited counts, but a hooked class's pairs.
 */
export function readField(owner: object, key: Key, purpose: Purpose): unknown {
  const property =
    ownProperty(owner, key) ?? (isHooked(owner) ? classPairsOf(owner).get(key) : undefined);
  return dataIn(owner, key, property, purpose);
}

/**
 * The data that an edit of an object's property takes away and brings, either of which may be
 * `ABSENT`. If `edit.store` is set, call this before the change is applied, as a guard does.
 */
export function dataChangedBy(
  { node, store, change, detail }: Edit,
  purpose: Purpose,
): [before: unknown, after: unknown] {
  const { key } = change as UpdateChange<Key>;
  const previous = store && (detail?.previous ?? ownProperty(node.raw, key));
  function side(value: unknown, property: PropertyDescriptor = plainProperty(value)): unknown {
    // Without a store, the edit is a setter's.
    const isValue = store ? 'value' in property : purpose.pairs;
    return isValue
      ? dataIn(node.raw, key, { value, enumerable: property.enumerable }, purpose)
      : ABSENT;
  }
  return [
    side(oldValueOf(change as KeyedChange), previous),
    side(newValueOf(change as KeyedChange), detail?.descriptor ?? previous),
  ];
}

/** Whether `key` is a getter-setter pair of `value`, or was one of the source of this snapshot. */
export function isPair(value: object, key: Key): boolean {
  const { get, set } = ownProperty(value, key) ?? classPairsOf(value).get(key) ?? {};
  return !!(get && set) || !!pairKeys.get(value)?.includes(key);
}

/**
 * Whether incoming data that lacks the field leaves it alone: a hooked class's setters and
 * functions.
 */
export function survivesReconcile(owner: object, key: Key, value: unknown): boolean {
  return isHooked(owner) && (typeof value === 'function' || !Object.hasOwn(owner, key));
}

/** Whether the state works this field out by itself, so that no stored value can go there. */
export function isGetterOrDerived(node: Node, key: string): boolean {
  if (!hasFieldsOnly(node.kind)) return false;
  if (roleHooks.isOffLimits?.(node, key)) return true;
  const property = findProperty(node.raw, key);
  return (!!property?.get && !property.set) || !!nodeOf(node.read(key))?.derived;
}

/** True for objects and instances, and false for collections, which have contents as well. */
export function hasFieldsOnly(kind: Kind | undefined): boolean {
  return kind === 'object' || kind === 'instance';
}

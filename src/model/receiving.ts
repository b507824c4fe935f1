/**
 * Turns the data of single writes, from a patch or a peer, into what a role has the state store.
 */
import { updateInPlace } from '../copying/plan';
import { nodeOf, type Kind, type Node } from '../core/ports/graph';
import { itemsOf, rawItems } from '../data/items';
import { kindOf, membersOf } from '../data/kinds';
import type { PatchedKey, PeerSplice } from '../data/roles';
import { writeField } from '../data/write';
import { adopt } from '../owners/adopt';
import { readTarget, writeTarget, type Target } from '../tracking/patches/targets';
import { copyItems } from '../util/arrays';
import { ABSENT, type Key } from '../util/values';
import { arrivals, currentTime } from './arrival';
import { createCollection } from './attach';
import { pointField } from './bring-in';
import { hasBlankId, isModel, isOtherEntity, noMakerError } from './entities';
import { pathTo } from './errors';
import { idKeyOf, idOf, MissingId, readId } from './ids';
import { idIn, inKindOf, keyLikeId } from './json-forms';
import { collectionKindFor } from './making';
import { valuesIn } from './matching';
import { NO_MAKER, type ModelPlanOptions } from './model-plan';
import {
  collectionKindOf,
  fieldRolesOf,
  isOffLimits,
  itemRolesOf,
  ownerOf,
  roleAt,
} from './node-roles';
import { appliesToItems, type FieldRole } from './roles';

/** Says that there is nothing to write, or not yet. */
const NO_WRITE: unique symbol = Symbol();

/** A new collection with a role, filled from `data`. It takes its instances from `spare` by id. */
function build(
  kind: Kind,
  role: FieldRole,
  owner: object,
  data: unknown,
  options: ModelPlanOptions,
): object {
  const node = createCollection(kind, role, owner);
  const spare = options.spare!.filter(
    (item) => isModel(item) && readId(item, idKeyOf(item)) !== undefined,
  );
  // Peers who move one item at once end up with two, which must not stop their sync.
  const all: ModelPlanOptions = { ...options, spare, isStored: !!arrivals.open!.sender };
  updateInPlace(node, data, all);
  return node.target;
}

/** The live values for items that `holder` is to store under `role`. */
function itemsFrom(
  holder: Node,
  role: FieldRole,
  data: unknown[],
  spare: readonly unknown[],
  keyAt: (at: number) => unknown,
): unknown[] {
  const pathAt = (at: unknown): unknown[] => [...pathTo(holder), keyAt(at as number)];
  if (role.roleName === 'holds')
    return copyItems(rawItems(build('array', role, ownerOf(holder), data, { spare, pathAt })));
  return data.map((item, at) => {
    const id = idIn(item, role, () => pathAt(at));
    if (id === null || id === undefined || id instanceof MissingId) return id && id.target;
    return arrivals.open!.placeholderFor(id, role);
  });
}

/** Whether a patch has moved the value here from another place in the state. */
function isMoved(value: unknown): boolean {
  const node = nodeOf(value);
  return !!node && node.kind !== 'object' && !arrivals.open!.isNew(node);
}

function itemFrom(
  holder: Node,
  role: FieldRole,
  key: unknown,
  data: unknown,
  current: unknown,
): unknown {
  if (data === ABSENT || (role.roleName === 'holds' && isMoved(data))) return data;
  return itemsFrom(holder, role, [data], [current], () => key)[0];
}

function fieldFrom(node: Node, key: Key, data: unknown): unknown {
  const role = roleAt(node, key);
  const current = node.read(key);
  const pathOf = (): unknown[] => [...pathTo(node), key];
  if (!appliesToItems(role)) return adopt(inKindOf(current, data, pathOf));
  const kind = collectionKindFor(current, data, pathOf);
  if (kind && isMoved(data)) return data;
  if (kind) {
    // The collection that is there may be held elsewhere too, so it is replaced and not changed.
    const spare = collectionKindOf(current) ? valuesIn(nodeOf(current)!) : [];
    return build(kind, role, node.target, data, { spare, pathAt: (at) => [...pathOf(), at] });
  }
  if (role.roleName === 'holds') return itemFrom(node, role, key, data, current);
  pointField(node, key, idIn(data, role, pathOf));
  return NO_WRITE;
}

/** The member of a Set of references that has this id, or `ABSENT`. */
function memberWithId(set: Node, id: unknown): unknown {
  const roles = itemRolesOf(set)!;
  const idOfMember = (member: unknown): unknown => idOf(member, roles.itemRole, currentTime());
  roles.membersById ??= new Map(
    membersOf(set.target).map((member) => [idOfMember(member), member]),
  );
  const member = roles.membersById.get(id);
  return idOfMember(member) === id ? set.read(member) : ABSENT;
}

export function patchValue(patched: PatchedKey, data: unknown, replacing: boolean): boolean {
  const target = patched as Target;
  const { container, kind, key, orders } = target;
  const node = nodeOf(container);
  const role = roleAt(node, key);
  if (!node?.roles || (data === ABSENT && !itemRolesOf(node))) return false;
  if (!itemRolesOf(node)) {
    if (isOffLimits(node, key))
      throw new TypeError(`It is ${role?.roleName ?? 'a method'}, and so no part of the data.`);
    const value = fieldFrom(node, key as Key, data);
    if (value !== data && value !== NO_WRITE) writeField(container, key as Key, value);
    return value !== data;
  }
  const current = replacing || kind === 'map' ? readTarget(target) : ABSENT;
  const item = itemFrom(node, role!, key, data, current);
  let keyToWrite = kind === 'set' && !orders && !replacing ? item : key;
  if (kind === 'map' && orders) {
    const id = role!.roleName === 'ref' ? idOf(item, role!) : readId(item, idKeyOf(item));
    keyToWrite = keyLikeId(container, key, id);
  }
  writeTarget({ ...target, key: keyToWrite }, item, replacing);
  return true;
}

export function patchRemoval(patched: PatchedKey): boolean {
  const target = patched as Target;
  const { container, kind, key, orders } = target;
  const node = nodeOf(container);
  if (fieldRolesOf(node) && readTarget(target) !== ABSENT) {
    // JSON has no `undefined`, so this is how it says that a field was given that.
    arrivals.open!.awaited.get(node!)?.delete(key as Key);
    writeField(container, key as Key, undefined);
    return true;
  }
  const isById = kind === 'set' && !orders && roleAt(node, key)?.roleName === 'ref';
  return isById && (container as Set<unknown>).delete(memberWithId(node!, key));
}

export function entryFor(node: Node, key: unknown, data: unknown): [unknown, unknown] | undefined {
  const role = roleAt(node, key);
  const current = node.read(key);
  if (node.kind === 'set' && role?.roleName === 'ref') {
    const member = memberWithId(node, key);
    if (data === ABSENT) return member === ABSENT ? undefined : [member, ABSENT];
    const added = member === ABSENT && itemFrom(node, role, key, key, ABSENT);
    return added ? [added, added] : undefined;
  }
  if (data === ABSENT) return fieldRolesOf(node) ? undefined : [key, data];
  if (!appliesToItems(role)) {
    if (isModel(current) && isOtherEntity(current, data) && !hasBlankId(current, true))
      throw noMakerError([...pathTo(node), key]);
    const collection = nodeOf(current);
    if (collection && hasModels(collection) && collection.kind === kindOf(data)) {
      updateInPlace(collection, data, { isStored: true });
      return [key, current];
    }
  }
  if (!node.roles) return [key, data];
  const value = itemRolesOf(node)
    ? itemFrom(node, role!, key, data, current)
    : fieldFrom(node, key as Key, data);
  return value === NO_WRITE ? undefined : [key, value];
}

/** Goes by the first item, as this is asked at each write of a peer's. */
function hasModels(collection: Node): boolean {
  const { kind, target } = collection;
  if (kind === 'array') return isModel(collection.read(0));
  return kind === 'map' && isModel(Map.prototype.values.call(target).next().value);
}

export function itemsFor(
  node: Node,
  splices: readonly PeerSplice[],
): ((data: unknown[], index: number) => unknown[]) | undefined {
  const role = itemRolesOf(node)?.itemRole ?? (hasModels(node) ? NO_MAKER : undefined);
  if (!role) return undefined;
  // A move arrives as a removal and an insertion, in either order.
  const removed = new Map<unknown, unknown>();
  let idKey: Key = 'id';
  let growth = 0;
  for (const { index, count, added } of role.roleName === 'holds' ? splices : []) {
    for (const item of itemsOf(node.target, index - growth, index - growth + count)) {
      if (isModel(item)) removed.set(readId(item, (idKey = idKeyOf(item))), item);
    }
    growth += added.length - count;
  }
  return (data, index) => {
    const spare = data.map((item) => {
      const instance = removed.get(readId(item, idKey));
      removed.delete(readId(item, idKey));
      return instance;
    });
    return itemsFrom(node, role, data, spare, (at) => index + at);
  };
}

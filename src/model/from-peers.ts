/** The changes of a Yjs peer, where a role has a say in them. `RoleHooks` describes each. */
import { updateInPlace } from '../copying/plan';
import { nodeOf, type Node } from '../core/ports/graph';
import { itemsOf } from '../data/items';
import { kindOf } from '../data/kinds';
import type { PeerSplice } from '../data/roles';
import { ABSENT, type Key } from '../util/values';
import { hasBlankId, isModel, isOtherEntity, NO_MAKER, noMakerError } from './entities';
import { pathTo } from './errors';
import { idKeyOf, readId } from './ids';
import { fieldRolesOf, itemRolesOf, roleAt } from './node-roles';
import { fieldFrom, itemFrom, itemsFrom, memberWithId, NO_WRITE } from './receiving';
import { appliesToItems } from './roles';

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

/**
 * Turns the data of single writes, from a patch or a peer, into what a role has the state store.
 */
import { updateInPlace } from '../copying/plan';
import { nodeOf, type Kind, type Node } from '../core/ports/graph';
import { rawItems } from '../data/items';
import { membersOf } from '../data/kinds';
import { adopt } from '../owners/adopt';
import { copyItems } from '../util/arrays';
import { ABSENT, type Key } from '../util/values';
import { arrivals, currentTime } from './arrival';
import { createCollection } from './attach';
import { pointField } from './bring-in';
import type { ModelPlanOptions } from './claim-paths';
import { isModel } from './entities';
import { pathTo } from './errors';
import { idKeyOf, idOf, MissingId, readId } from './ids';
import { idIn, inKindOf } from './json-forms';
import { collectionKindFor } from './making';
import { valuesIn } from './matching';
import { collectionKindOf, itemRolesOf, ownerOf, roleAt } from './node-roles';
import { appliesToItems, type FieldRole } from './roles';

/** Says that there is nothing to write, or not yet. */
export const NO_WRITE: unique symbol = Symbol();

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
export function itemsFrom(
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

export function itemFrom(
  holder: Node,
  role: FieldRole,
  key: unknown,
  data: unknown,
  current: unknown,
): unknown {
  if (data === ABSENT || (role.roleName === 'holds' && isMoved(data))) return data;
  return itemsFrom(holder, role, [data], [current], () => key)[0];
}

export function fieldFrom(node: Node, key: Key, data: unknown): unknown {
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
export function memberWithId(set: Node, id: unknown): unknown {
  const roles = itemRolesOf(set)!;
  const idOfMember = (member: unknown): unknown => idOf(member, roles.itemRole, currentTime());
  roles.membersById ??= new Map(
    membersOf(set.target).map((member) => [idOfMember(member), member]),
  );
  const member = roles.membersById.get(id);
  return idOfMember(member) === id ? set.read(member) : ABSENT;
}

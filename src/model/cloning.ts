/** What `clone` does with a model: it copies what that owns, and keeps pointing at the rest. */
import type { Node } from '../core/ports/graph';
import { hasFieldsOnly } from '../data/fields';
import { replaceChildren, replaceKeys } from '../owners/replace-children';
import { defineValue, describeOwn, ownKeys, replaceProperties } from '../util/properties';
import { isObject, type Key } from '../util/values';
import { giveItemRole } from './attach';
import { doubtTarget } from './look-up';
import { fieldRolesOf, itemRolesOf, nodeBehind } from './node-roles';
import { giveFieldRoles } from './stores';

export function copyOwned(
  copy: Node,
  source: object,
  copyOf: (value: unknown) => unknown,
): boolean {
  const roles = nodeBehind(source)?.roles;
  if (!roles) return false;
  if (!hasFieldsOnly(copy.kind)) return roles.pointsAt(0, undefined);
  const { raw } = copy;
  const owned = ownKeys(raw).filter((key) => !roles.pointsAt(key, describeOwn(raw, key)!.value));
  replaceProperties(raw, owned, copyOf);
  return true;
}

export function finishClones(
  clones: [copy: Node, source: object][],
  copies: Map<unknown, object>,
): void {
  const withRoles = clones.filter(([, source]) => nodeBehind(source)?.roles);
  if (withRoles.length === 0) return;
  // A snapshot points at live targets, while it is their snapshots that have been copied.
  const copiesOfLive = new Map(clones.map(([copy, source]) => [nodeBehind(source), copy.target]));
  copiesOfLive.delete(undefined);
  const copyOrSelf = (value: object): object =>
    copies.get(value) ?? copiesOfLive.get(nodeBehind(value)) ?? value;
  // Collections go first, as an owner would copy one that has no role yet.
  for (const [copy, source] of withRoles) {
    const roles = itemRolesOf(nodeBehind(source));
    if (!roles) continue;
    if (roles.itemRole.roleName === 'ref')
      (copy.kind === 'set' ? replaceKeys : replaceChildren)(copy, copyOrSelf);
    giveItemRole(copy, roles.itemRole, copyOrSelf(roles.owner));
  }
  for (const [copy, source] of withRoles) {
    const roles = fieldRolesOf(nodeBehind(source));
    if (!roles) continue;
    for (const key of roles.byKey.keys() as Iterable<Key>) {
      const { value } = describeOwn(copy.raw, key) ?? {};
      // Defined anew, as a snapshot hides its ignored fields.
      if (value !== undefined && roles.pointsAt(key, value))
        defineValue(copy.raw, key, isObject(value) ? copyOrSelf(value) : value);
    }
    // An instance is hooked after this, and that sees to the rest.
    if (copy.kind === 'object') giveFieldRoles(copy, roles);
    else copy.roles = roles;
  }
}

/** For each adoption under way, known by its `copies`, the instances that it has revived. */
const revivedBy = new WeakMap<object, Map<unknown, object>>();

/** A revived instance takes the place of its source, for its children and for references. */
export function noteRevived(copy: object, source: Node, copies: object): void {
  const revived = revivedBy.get(copies) ?? new Map<unknown, object>();
  revivedBy.set(copies, revived.set(source.target, copy));
  doubtTarget(source.target);
  for (const [key, { roleName }] of fieldRolesOf(source)?.byKey ?? []) {
    const field = roleName === 'ignored' && describeOwn(copy, key as Key);
    if (field) defineValue(copy, key as Key, revived.get(field.value) ?? field.value);
  }
}

/** The writes of a patch, where a role has a say in them. `RoleHooks` describes each. */
import { nodeOf } from '../core/ports/graph';
import type { PatchedKey } from '../data/roles';
import { writeField } from '../data/write';
import { readTarget, writeTarget, type Target } from '../tracking/patches/targets';
import { ABSENT, type Key } from '../util/values';
import { arrivals } from './arrival';
import { idKeyOf, idOf, readId } from './ids';
import { keyLikeId } from './json-forms';
import { fieldRolesOf, isOffLimits, itemRolesOf, roleAt } from './node-roles';
import { fieldFrom, itemFrom, memberWithId, NO_WRITE } from './receiving';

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

/** The writes of a patch, where a role has a say in them. `RoleHooks` describes each. */
import { nodeOf } from '../core/ports/graph';
import { hasDataAt } from '../data/kinds';
import { FOR_JSON, FOR_NATIVE_PATCH } from '../data/purposes';
import type { PatchedKey } from '../data/roles';
import { writeField } from '../data/write';
import { ABSENT, type Key } from '../util/values';
import { arrivals } from './arrival';
import { idKeyOf, idOf, readId } from './ids';
import { keyLikeId } from './json-forms';
import { fieldRolesOf, isOffLimits, itemRolesOf, roleAt } from './node-roles';
import { fieldFrom, itemFrom, memberWithId, NO_WRITE } from './receiving';

export function patchValue(
  { container, kind, key, orders }: PatchedKey,
  data: unknown,
  replacing: boolean,
  put: (key: unknown, item: unknown) => void,
): boolean {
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
  const current = replacing || kind === 'map' ? node.read(key) : ABSENT;
  const item = itemFrom(node, role!, key, data, current);
  let keyToWrite = kind === 'set' && !orders && !replacing ? item : key;
  if (kind === 'map' && orders) {
    const id = role!.roleName === 'ref' ? idOf(item, role!) : readId(item, idKeyOf(item));
    keyToWrite = keyLikeId(container, key, id);
  }
  put(keyToWrite, item);
  return true;
}

export function patchRemoval({ container, kind, key, orders }: PatchedKey): boolean {
  const node = nodeOf(container);
  if (fieldRolesOf(node) && hasDataAt(node!, key, orders ? FOR_JSON : FOR_NATIVE_PATCH)) {
    // JSON has no `undefined`, so this is how it says that a field was given that.
    arrivals.open!.awaited.get(node!)?.delete(key as Key);
    writeField(container, key as Key, undefined);
    return true;
  }
  const isById = kind === 'set' && !orders && roleAt(node, key)?.roleName === 'ref';
  return isById && (container as Set<unknown>).delete(memberWithId(node!, key));
}

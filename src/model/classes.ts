/** Which classes are models, and the roles that their instances get. */
import type { InPlaceNode } from '../core/ports/writes';
import { prototypeOf } from '../data/classes';
import { Fields } from '../owners/fields';
import type { Key } from '../util/values';
import { ModelRoles } from './attach';
import { wrapMembers } from './members';
import type { FieldRoles } from './node-roles';
import type { FieldRole } from './roles';
import { ModelFields } from './stores';

/** For the prototype of each class that `model()` was given, the roles that came with it. */
const declared = new WeakMap<object, ReadonlyMap<Key, FieldRole>>();

/** The roles of the instances of each prototype, inherited ones included, or null for no model. */
let merged = new WeakMap<object, FieldRoles | null>();

export function declareClass(prototype: object, roles: ReadonlyMap<Key, FieldRole>): void {
  declared.set(prototype, roles);
  merged = new WeakMap();
  rolesOfClass(prototype);
}

/** The roles that instances with this prototype get. The first call wraps a subclass's members. */
export function rolesOfClass(prototype: object | null): FieldRoles | undefined {
  if (!prototype) return undefined;
  if (!merged.has(prototype)) {
    const own = declared.get(prototype);
    const inherited = rolesOfClass(Object.getPrototypeOf(prototype));
    const roles = own ? extendRoles(inherited, own) : inherited;
    merged.set(prototype, roles ?? null);
    if (roles) wrapMembers(prototype, roles);
  }
  return merged.get(prototype) ?? undefined;
}

export function extendRoles(
  inherited: FieldRoles | undefined,
  own: ReadonlyMap<Key, FieldRole>,
): FieldRoles {
  // The own roles go last, as the last `identifier` counts.
  const kept = [...(inherited?.byKey ?? [])].filter(([key]) => !own.has(key as Key));
  return new ModelRoles(new Map([...kept, ...own]));
}

/** The store for an instance that is being hooked. A clone has been given its roles already. */
export function createFields(node: InPlaceNode): Fields {
  const roles = node.roles ?? rolesOfClass(prototypeOf(node.target));
  if (!roles) return new Fields(node);
  node.roles = roles;
  return new ModelFields(node);
}

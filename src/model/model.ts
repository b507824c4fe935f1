import { findBuiltin } from '../collections/builtins';
import { nodeOf, selfAndAncestors, type Node } from '../core/ports/graph';
import { prototypeOf } from '../data/classes';
import { hasFieldsOnly } from '../data/fields';
import { kindOf } from '../data/kinds';
import { hasUnheardFields, ownProperty } from '../data/properties';
import { describe, wrongArgument } from '../util/errors';
import { describeOwn, findProperty, ownKeys } from '../util/properties';
import { isObject, type Key } from '../util/values';
import { declareClass, extendRoles, rolesOfClass } from './classes';
import { installHooks } from './hooks';
import { cacheGetter, wrapMembers } from './members';
import type { InstanceOf, Roles } from './role-types';
import { appliesToItems, FieldRole } from './roles';
import { giveFieldRoles } from './stores';

/**
 * Says what the members of a class are for, or those of one observed object, and returns `target`.
 * Call it before the first instance is made, or before anything watches the object.
 */
export function model<Target extends object, Private extends PropertyKey = never>(
  target: Target,
  roles?: NoInfer<Roles<InstanceOf<Target>, Private>>,
): Target;
export function model<Instance extends object, Private extends PropertyKey = never>(
  target: { readonly prototype: Instance },
  roles?: NoInfer<Roles<Instance, Private>>,
): typeof target;
export function model(target: object, roles: object = {}): object {
  const node = nodeOf(target);
  const members: unknown = typeof target === 'function' ? target.prototype : node?.raw;
  if (!isObject(members) || (node && (!hasFieldsOnly(node.kind) || hasUnheardFields(node)))) {
    const remedy = 'Pass a class, or what observe() returns for an object.';
    throw wrongArgument('model', 'a class or an observed object', target, remedy);
  }
  if (findBuiltin(members)[0]) {
    throw new TypeError(
      'model() cannot give roles to a collection. Keep that in a field of a model.',
    );
  }
  const name = node ? '' : `${(target as { name: string }).name}.`;
  const checked = checkRoles(roles, name, (key) =>
    node ? (ownProperty(target, key) ?? findProperty(members, key)) : findProperty(members, key),
  );
  installHooks();
  if (node) modelObject(node, checked);
  else declareClass(members, checked);
  return target;
}

function modelObject(node: Node, own: ReadonlyMap<Key, FieldRole>): void {
  if ([...selfAndAncestors(node)].some(({ watchers }) => watchers?.deepCount)) {
    throw new TypeError(
      'model() got an object that is watched already. Call it right after observe().',
    );
  }
  const prototype = node.kind === 'instance' ? prototypeOf(node.target) : null;
  const roles = extendRoles(rolesOfClass(prototype), own);
  node.pickUpFields();
  if (prototype) wrapMembers(prototype, roles);
  for (const [key, { roleName }] of own) {
    const member = roleName === 'cached' && describeOwn(node.raw, key);
    if (member) cacheGetter(node.raw, key, member);
  }
  giveFieldRoles(node, roles);
}

/**
 * `prefix` goes before a key in an error, and `memberAt` gives what the target has there so far.
 */
function checkRoles(
  roles: unknown,
  prefix: string,
  memberAt: (key: Key) => PropertyDescriptor | undefined,
): Map<Key, FieldRole> {
  if (kindOf(roles) !== 'object') throw wrongArgument('model', 'an object of roles', roles);
  const checked = new Map<Key, FieldRole>();
  for (const key of ownKeys(roles as object)) {
    const role: unknown = Reflect.get(roles as object, key);
    const problem = problemWith(role, memberAt(key), checked);
    if (problem) throw new TypeError(`model() cannot give ${prefix}${String(key)} ${problem}`);
    checked.set(key, role as FieldRole);
  }
  return checked;
}

function problemWith(
  role: unknown,
  member: PropertyDescriptor | undefined,
  others: ReadonlyMap<Key, FieldRole>,
): string | undefined {
  if (!(role instanceof FieldRole)) {
    const given = typeof role === 'string' ? `'${role}'` : describe(role);
    return `${given} as its role. Use holds(make), ref(find), local, ignored, cached or identifier from notifying/model.`;
  }
  const { roleName } = role;
  const isMethod = typeof member?.value === 'function' && !member.enumerable;
  if (roleName === 'cached' && !member?.get)
    return 'the role cached, as it is no getter. Make it one, or check the name.';
  if (isMethod && roleName !== 'ignored')
    return `the role ${roleName}, as it is a method. A method can only be ignored.`;
  if (appliesToItems(role) && member && !('value' in member))
    return `the role ${roleName}, as it is an accessor. Give the role to a field.`;
  if (roleName === 'identifier' && [...others.values()].includes(role))
    return 'the role identifier, as another field has it. Keep one.';
  return undefined;
}

/**
 * Turns a model's methods into actions, and its `cached` getters into computeds. Each wrapper asks
 * the instance for its roles, as a subclass or a later `model()` may have given others.
 */
import type { Method } from '../collections/builtin-spec';
import { withNameOf } from '../collections/wrap';
import { batchIfWriting } from '../core/ports/commits';
import { nodeOf, type Node } from '../core/ports/graph';
import { FIELDS, type FieldStore } from '../core/ports/writes';
import { actionHooks } from '../data/actions';
import { computed } from '../signals/computed';
import { inheritedProperties } from '../util/properties';
import { isObject, type Key } from '../util/values';
import { roleAt, type FieldRoles } from './node-roles';

const wrappers = new WeakSet<object>();

/** Wraps the members that the instances of a class inherit, on the class's own prototype. */
export function wrapMembers(prototype: object, roles: FieldRoles): void {
  for (const [name, member] of inheritedProperties(prototype)) {
    const roleName = roles.byKey.get(name)?.roleName;
    if (roleName === 'cached') cacheGetter(prototype, name, member);
    else if (roleName !== 'ignored' && isUnwrapped(member.value))
      Object.defineProperty(prototype, name, { ...member, value: asAction(name, member.value) });
  }
}

/** Defines the getter `member` on `holder`, in its cached form. */
export function cacheGetter(holder: object, name: Key, member: PropertyDescriptor): void {
  if (isUnwrapped(member.get))
    Object.defineProperty(holder, name, { ...member, get: asCached(name, member.get) });
}

function isUnwrapped(member: unknown): member is Method {
  return typeof member === 'function' && !wrappers.has(member);
}

/** The node of a live instance, also behind another library's Proxy. A snapshot has none. */
function nodeOfThis(self: unknown): Node | undefined {
  return isObject(self)
    ? ((self as { [FIELDS]?: FieldStore })[FIELDS]?.node ?? nodeOf(self))
    : undefined;
}

function asAction(name: Key, method: Method): Method {
  function action(this: unknown, ...args: unknown[]): unknown {
    const node = nodeOfThis(this);
    if (!node?.roles || roleAt(node, name)?.roleName === 'ignored') return method.apply(this, args);
    const call = (): unknown => method.apply(this, args);
    const { runAction } = actionHooks;
    return batchIfWriting(runAction ? () => runAction(node.target, name, call) : call);
  }
  wrappers.add(action);
  return withNameOf(action, method);
}

function asCached(name: Key, getter: Method): Method {
  const values = new WeakMap<Node, { readonly value: unknown }>();
  function get(this: unknown): unknown {
    const node = nodeOfThis(this);
    if (!node || roleAt(node, name)?.roleName !== 'cached') return getter.call(this);
    let kept = values.get(node);
    if (!kept) values.set(node, (kept = computed(() => getter.call(node.target))));
    return kept.value;
  }
  wrappers.add(get);
  return get;
}

/** The stores of models: how a field's role decides the form in which a value is stored. */
import { nodeOf, nodeOfEitherForm, type Node } from '../core/ports/graph';
import {
  childrenOf,
  keyedChange,
  relinkAll,
  type BackingStore,
  type InPlaceNode,
  type ProxyNode,
} from '../core/ports/writes';
import { writableCopy } from '../data/writable-copy';
import { adopt, ObjectNode } from '../owners/adopt';
import { Fields } from '../owners/fields';
import { isObject, type Key } from '../util/values';
import { giveItemRole, noteItem, toTarget } from './attach';
import { collectionKindOf, itemRolesOf, roleAt, type FieldRoles } from './node-roles';
import { appliesToItems, type FieldRole } from './roles';

/** Gives the form in which a model stores `value` at `key`. */
function admitField(node: Node, key: unknown, value: unknown): unknown {
  const role = roleAt(node, key);
  if (!isObject(value) || role?.roleName === 'ignored') return value;
  if (!appliesToItems(role)) return adopt(value);
  if (collectionKindOf(value)) return admitCollection(node, key, value, role);
  const stored = role.roleName === 'ref' ? toTarget(value) : adopt(value);
  noteItem(stored, node, role);
  return stored;
}

function admitCollection(owner: Node, key: unknown, value: object, role: FieldRole): object {
  const known = nodeOfEitherForm(value);
  const isRef = role.roleName === 'ref';
  if (known?.derived) {
    if (!isRef) return value;
    throw new TypeError(
      `'${String(key)}' is a ref, and cannot hold a view's result. Make it local.`,
    );
  }
  // A collection cannot both own its items and refer to them, so one that is used the other way is
  // copied.
  const fits = !known || isRef === (itemRolesOf(known)?.itemRole.roleName === 'ref');
  const node = nodeOf(adopt(fits ? value : writableCopy(value, known.kind)))!;
  const roles = itemRolesOf(node);
  if (roles?.itemRole === role) roles.owner = owner.target;
  else giveItemRole(node, role, owner.target);
  return node.target;
}

/** Stores a value with no record, if `key` is ignored. Returns whether it is. */
function storeIfIgnored(store: BackingStore, key: Key, oldValue: unknown, value: unknown): boolean {
  const { node } = store;
  if (roleAt(node, key)?.roleName !== 'ignored') return false;
  store.applyChange(keyedChange(node.target, 'assign', key, oldValue, value));
  if (!Object.is(oldValue, value)) node.cache?.expire();
  return true;
}

export class ModelFields extends Fields {
  override admit(value: unknown, key?: Key): unknown {
    return admitField(this.node, key, value);
  }

  override store(key: Key, oldValue: unknown, value: unknown): void {
    if (!storeIfIgnored(this, key, oldValue, value)) super.store(key, oldValue, value);
  }
}

class ModelObjectNode extends ObjectNode {
  override admit(value: unknown, key?: Key): unknown {
    return admitField(this, key, value);
  }

  protected override assign(key: Key, value: unknown): boolean {
    return storeIfIgnored(this, key, this.read(key), value) || super.assign(key, value);
  }
}

/** Gives roles to a plain object or an instance that is observed already. Emits nothing. */
export function giveFieldRoles(node: Node, roles: FieldRoles): void {
  const before = childrenOf(node);
  const { fields } = node as InPlaceNode;
  const store = fields ?? (node as ProxyNode);
  node.roles = roles;
  Object.setPrototypeOf(store, (fields ? ModelFields : ModelObjectNode).prototype);
  for (const key of roles.byKey.keys()) {
    const value = store.read(key);
    const stored = admitField(node, key, value);
    if (stored !== value) store.applyChange(keyedChange(node.target, 'assign', key, value, stored));
  }
  node.cache?.expire();
  relinkAll(node, before);
}

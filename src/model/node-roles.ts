/** What a node knows of its roles: those of a model's fields, or that of a collection's items. */
import { nodeOfEitherForm, snapshotSources, type Kind, type Node } from '../core/ports/graph';
import { nodeOfRaw, type NodeRoles } from '../core/ports/writes';
import { kindOf } from '../data/kinds';
import { findProperty } from '../util/properties';
import { isObject, type Key } from '../util/values';
import { isLeftOut, type FieldRole } from './roles';

/** Shared by the instances of a class. */
export interface FieldRoles extends NodeRoles {
  readonly byKey: ReadonlyMap<unknown, FieldRole>;
  /** The field that holds an instance's id. */
  readonly idKey: Key;
}

/** On a collection that a `holds` or `ref` field holds. */
export interface ItemRoles extends NodeRoles {
  readonly itemRole: FieldRole;
  /** The instance whose field it is. */
  owner: object;
  /** Whether the last key that a Map gained or lost was a number. */
  hadNumberKey?: boolean;
  /** For a Set of references, an index that is made when data first names a member by its id. */
  membersById?: Map<unknown, unknown>;
}

export function fieldRolesOf(node: Node | undefined): FieldRoles | undefined {
  const roles = node?.roles as FieldRoles | undefined;
  return roles?.byKey && roles;
}

export function itemRolesOf(node: Node | undefined): ItemRoles | undefined {
  const roles = node?.roles as ItemRoles | undefined;
  return roles?.itemRole && roles;
}

/** The role of what the node has at `key`. */
export function roleAt(node: Node | undefined, key: unknown): FieldRole | undefined {
  return itemRolesOf(node)?.itemRole ?? fieldRolesOf(node)?.byKey.get(key);
}

/** Whether incoming data has no say at this key of a model: it is no data, or it is a method. */
export function isOffLimits(node: Node, key: unknown): boolean {
  if (!fieldRolesOf(node)) return false;
  if (isLeftOut(roleAt(node, key))) return true;
  const isInherited = node.kind === 'instance' && !Object.hasOwn(node.raw, key as Key);
  return isInherited && typeof findProperty(node.raw, key as Key)?.value === 'function';
}

/** What `make` and `find` get as the owner of the node's values. */
export function ownerOf(node: Node): object {
  return itemRolesOf(node)?.owner ?? node.target;
}

/** The node of an observed value, or of the one that a snapshot was taken from. */
export function nodeBehind(value: unknown): Node | undefined {
  if (!isObject(value)) return undefined;
  return nodeOfRaw(value) ?? snapshotSources.get(value) ?? nodeOfEitherForm(value);
}

/** The kind of an array, Set or Map, and nothing for any other value. */
export function collectionKindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  const kind = Array.isArray(value) ? 'array' : (nodeOfRaw(value)?.kind ?? kindOf(value));
  return kind === 'array' || kind === 'set' || kind === 'map' ? kind : undefined;
}

/** Visits the objects that the node owns. */
export function forEachOwned(node: Node, visit: (child: unknown, key: unknown) => void): void {
  node.forEach((value, key) => {
    if (isObject(value) && !node.roles?.pointsAt(key, value)) visit(value, key);
  });
}

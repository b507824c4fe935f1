/**
 * Fills the simple fields of an instance that `make` has just made, with no plan and no records.
 * That more than halves the time of a load.
 */
import type { ArrayNode } from '../collections/array-node';
import { nodeOf, type Node } from '../core/ports/graph';
import { keyedChange, spliceChange, type FieldStore, type InPlaceNode } from '../core/ports/writes';
import { rawItems } from '../data/items';
import { kindOf } from '../data/kinds';
import { rawOf } from '../data/properties';
import { copyItems } from '../util/arrays';
import { defineWritable, describeOwn, ownKeys } from '../util/properties';
import { isObject, type Key } from '../util/values';
import { arrivals } from './arrival';
import { itemRolesOf, nodeBehind, roleAt } from './node-roles';
import { isUnseen, writeUnseen } from './unseen';

/** Returns the data that is left for a plan, if any. */
export function fillQuickly(node: Node, data: unknown): unknown {
  const { fields } = node as InPlaceNode;
  if (!fields || !isUnseen(node) || kindOf(data) !== 'object' || nodeBehind(data)?.roles)
    return data;
  const raw = rawOf(data as object);
  let rest: object | undefined;
  for (const key of ownKeys(raw)) {
    const property = describeOwn(raw, key)!;
    const isDone =
      property.enumerable && 'value' in property && fillField(fields, key, property.value);
    if (!isDone) defineWritable((rest ??= {}), key, property);
  }
  return rest;
}

function fillField(fields: FieldStore, key: Key, data: unknown): boolean {
  const { node } = fields;
  const field = fields.describe(key);
  const role = roleAt(node, key);
  if (!field?.writable || !field.configurable) return false;
  const current: unknown = field.value;
  if (Array.isArray(data))
    return Array.isArray(current) && fillList(nodeOf(current), rawItems(data));
  if (
    isObject(data) ||
    isObject(current) ||
    (role && role.roleName !== 'identifier' && role.roleName !== 'ref')
  )
    return false;
  const isRef = role?.roleName === 'ref' && data !== null;
  if (isRef && !isId(data)) return false;
  const value = isRef ? arrivals.open!.placeholderFor(data, role) : data;
  writeUnseen(fields, keyedChange(node.target, 'assign', key, current, value));
  return true;
}

function fillList(list: Node | undefined, data: readonly unknown[]): boolean {
  if (!list || !isUnseen(list) || rawItems(list.raw).length > 0) return false;
  if (data.length === 0) return true;
  const role = itemRolesOf(list)?.itemRole;
  if (role?.roleName !== 'ref' || !data.every(isId)) return false;
  const placeholders = copyItems(data).map((id) => arrivals.open!.placeholderFor(id, role));
  writeUnseen(list as ArrayNode, spliceChange(list.target, 'reconcile', 0, [], placeholders));
  list.isLeaf = false;
  return true;
}

function isId(data: unknown): boolean {
  return typeof data === 'string' || typeof data === 'number';
}

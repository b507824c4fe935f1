/**
 * Lists and rewrites the references of one node: a model's `ref` fields, or a collection's items.
 */
import type { Node } from '../core/ports/graph';
import {
  keyedChange,
  ranksOf,
  spliceChange,
  write,
  type InPlaceNode,
  type ProxyNode,
} from '../core/ports/writes';
import { membersOf } from '../data/kinds';
import { ABSENT, isObject } from '../util/values';
import { fieldRolesOf, itemRolesOf, roleAt } from './node-roles';
import type { FieldRole } from './roles';
import { isUnseen, writeUnseen } from './unseen';

export interface Reference {
  readonly key: unknown;
  readonly value: object;
  readonly role: FieldRole;
}

export function referencesOf(holder: Node): Reference[] {
  const references: Reference[] = [];
  function add(value: unknown, key: unknown): void {
    const role = roleAt(holder, key);
    if (role?.roleName === 'ref' && isObject(value) && holder.roles!.pointsAt(key, value))
      references.push({ key, value, role });
  }
  const fields = fieldRolesOf(holder)?.byKey;
  if (!fields) holder.forEach(add);
  else for (const [key, role] of fields) if (role.roleName === 'ref') add(holder.read(key), key);
  return references;
}

/**
 * The node's references to any of `values`. One in a long list or Set is found by native search.
 */
export function referencesTo(holder: Node, values: readonly object[]): Reference[] {
  const role = itemRolesOf(holder)?.itemRole;
  if (values.length > 8) {
    const wanted = new Set(values);
    return referencesOf(holder).filter(({ value }) => wanted.has(value));
  }
  if (!role || holder.kind === 'map')
    return referencesOf(holder).filter(({ value }) => values.includes(value));
  const references: Reference[] = [];
  for (const value of values) {
    if (holder.kind === 'set') {
      if (holder.read(value) !== ABSENT) references.push({ key: value, value, role });
      continue;
    }
    const indexFrom = (start: number): number =>
      Array.prototype.indexOf.call(holder.raw, value, start);
    for (let key = indexFrom(0); key >= 0; key = indexFrom(key + 1))
      references.push({ key, value, role });
  }
  return references;
}

/** Stores each of `values` at its key, past setter hooks. A Set's members keep their places. */
export function repoint(
  holder: Node,
  values: ReadonlyMap<unknown, unknown>,
  method: string,
  quiet: boolean,
): void {
  const { kind, target } = holder;
  const { fields, contents } = holder as InPlaceNode;
  const store = contents ?? fields ?? (holder as ProxyNode);
  function put(key: unknown, value: unknown, rank?: number): void {
    const old = store.read(key);
    if (Object.is(old, value)) return;
    const change =
      kind === 'array'
        ? spliceChange(target, method, key as number, [old], [value])
        : keyedChange(target, method, key, old, value);
    if (isUnseen(holder)) writeUnseen(store, change);
    else write(store, change, { quiet, rank });
  }
  if (kind !== 'set' || values.size === 0) return values.forEach((value, key) => put(key, value));
  // A member can be added only at the end, so all those after it have to follow.
  const members = membersOf(target);
  const rest = members.slice(
    values.size > 1
      ? members.findIndex((member) => values.has(member))
      : members.indexOf([...values.keys()][0]),
  );
  const next = rest.map((member) => values.get(member) ?? member);
  // An undo puts members in order by their ranks, so each keeps the rank of the one it stands for.
  const ranks = holder.isLinked ? ranksOf(store) : undefined;
  const kept = rest.map((member) => ranks?.get(member));
  for (const member of rest) put(member, ABSENT);
  next.forEach((member, at) => put(member, member, kept[at]));
}

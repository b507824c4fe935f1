/** The ids that stand for references in data, and what stands for an id that has no target. */
import { opaque } from '../data/opaque';
import { isObject, type Key } from '../util/values';
import { fieldRolesOf, nodeBehind } from './node-roles';
import type { FieldRole } from './roles';

/** Stands in data for a target that has no id. Whoever would write it out refuses it. */
export class MissingId {
  constructor(readonly target: object) {}
}

/** One for each target, so that comparing them compares the targets. */
const missingIds = new WeakMap<object, MissingId>();

const placeholders = new WeakSet<object>();

/** How often any target's id has changed. It serves as a clock. */
export const renames = { count: 0 };

/** The ids that a target had, each with the time at which it lost it. */
const formerIds = new WeakMap<object, { id: unknown; until: number }[]>();

export function noteRename(target: object, id: unknown): void {
  formerIds.set(target, [...(formerIds.get(target) ?? []), { id, until: ++renames.count }]);
}

/** The key of a value's id: the one that its model gives the role `identifier`, or else `usual`. */
export function idKeyOf(value: unknown, usual: Key = 'id'): Key {
  const key = fieldRolesOf(nodeBehind(value))?.idKey;
  return key === undefined || key === 'id' ? usual : key;
}

/** The id at `key`, or `undefined` if there is none. */
export function readId(value: unknown, key: Key): unknown {
  const id: unknown = isObject(value) ? Reflect.get(value, key) : undefined;
  return id === null || isObject(id) ? undefined : id;
}

/** What stands in data for the value of a reference, as of `time` on the clock of renames. */
export function idOf(target: unknown, role: FieldRole, time = Infinity): unknown {
  if (!isObject(target) || target instanceof MissingId) return target;
  const former = time < renames.count && formerIds.get(target)?.find(({ until }) => until > time);
  const id = former ? former.id : readId(target, idKeyOf(target, role.idKey));
  if (id !== undefined) return id;
  if (!missingIds.has(target)) missingIds.set(target, new MissingId(target));
  return missingIds.get(target);
}

/** What a reference holds while its id has no target. */
export function createPlaceholder(id: unknown, role: FieldRole): object {
  const placeholder = opaque(Object.freeze({ [role.idKey]: id }));
  placeholders.add(placeholder);
  return placeholder;
}

export function isPlaceholder(value: unknown): boolean {
  return placeholders.has(value as object);
}

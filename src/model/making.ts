/** Checks the data for a `holds` or `ref` field, and calls `make`. */
import { plainCopy } from '../copying/plain-copy';
import type { Kind } from '../core/ports/graph';
import { nodeOfRaw } from '../core/ports/writes';
import { prototypeOf } from '../data/classes';
import { hasFieldsOnly } from '../data/fields';
import { kindOfAny } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { hasToJson, hasUnheardFields, rawOf } from '../data/properties';
import { adopt } from '../owners/adopt';
import { expectNoMoreFields } from '../owners/late-fields';
import { copyItems } from '../util/arrays';
import { describe } from '../util/errors';
import { ABSENT, isObject } from '../util/values';
import { rolesOfClass } from './classes';
import { callRole, dataError } from './errors';
import { isJsonForm } from './json-forms';
import { collectionKindOf } from './node-roles';
import type { FieldRole } from './roles';

/** Whether the data is an object of fields, which an instance can be filled from. */
export function isRecord(data: unknown): data is object {
  return isObject(data) && hasFieldsOnly(kindOfAny(data));
}

/** The kind of collection that a field which holds `current` is to hold for `data`, if any. */
export function collectionKindFor(
  current: unknown,
  data: unknown,
  pathOf: () => unknown[],
): Kind | undefined {
  if (data === null || data === undefined) return undefined;
  if (current === null || current === undefined || current === ABSENT)
    return collectionKindOf(data);
  const kind = collectionKindOf(current);
  if (!kind || kind === collectionKindOf(data) || isJsonForm(kind, data)) return kind;
  const remedy = `The field holds ${describe(current)}, so send ${kind === 'map' ? 'an object' : 'an array'}.`;
  throw dataError(pathOf(), describe(data), remedy);
}

/** What the role makes for `data`, in the form to store. An instance has yet to be filled. */
export function makeFor(
  data: unknown,
  role: FieldRole,
  owner: object,
  pathOf: () => unknown[],
): unknown {
  // A constructor may keep parts of what it is given, and the caller's data has to stay its own.
  const made = adopt(callRole(role, copyOf(data, 8), owner, pathOf));
  if (made === undefined) {
    throw dataError(
      pathOf(),
      'data that holds() made nothing for',
      'Let its function return the value.',
    );
  }
  if (!isObject(made)) return made;
  const node = nodeOfRaw(made);
  const isInstance = node?.kind === 'instance' && !hasUnheardFields(node);
  if (isInstance) expectNoMoreFields(node);
  if (!isInstance && rolesOfClass(prototypeOf(made))) {
    const remedy = 'Call hookSetters(this) in its constructor.';
    throw dataError(pathOf(), `${describe(made)} that is not observed`, remedy);
  }
  // An instance that says how it looks as JSON may well be made from a string.
  if (isInstance && !isRecord(data) && !hasToJson(made, node)) {
    throw dataError(pathOf(), describe(data), `It takes an object to fill ${describe(made)}.`);
  }
  return made;
}

/** `plainCopy` in a tenth of the time, for the top `levels` of JSON. */
function copyOf(data: unknown, levels: number): unknown {
  if (!isObject(data)) return data;
  const raw = rawOf(data);
  const isJson = Array.isArray(raw) || Object.getPrototypeOf(raw) === Object.prototype;
  if (!isJson || levels === 0 || isOpaque(raw)) return plainCopy(data);
  if (Array.isArray(raw)) return copyItems(raw).map((item) => copyOf(item, levels - 1));
  const copy: Record<string, unknown> = { ...raw };
  for (const key in copy) if (isObject(copy[key])) copy[key] = copyOf(copy[key], levels - 1);
  return copy;
}

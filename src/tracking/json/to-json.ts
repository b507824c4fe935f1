import { builtinOf } from '../../collections/builtins';
import { catchUp } from '../../core/ports/commits';
import { nodeOfEitherForm } from '../../core/ports/graph';
import { DEEP, noteRead, withoutTracking } from '../../core/ports/reads';
import { rawItems } from '../../data/items';
import { entriesOf, kindOf, membersOf } from '../../data/kinds';
import { hasToJson } from '../../data/properties';
import { FOR_JSON } from '../../data/purposes';
import { roleHooks } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { describe } from '../../util/errors';
import { defineValue } from '../../util/properties';
import { isObject } from '../../util/values';
import { Walk } from './walk';

export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

/**
 * The data of `source` as `JSON.stringify` sees it, except that a Map is an object, a Set is an
 * array, and getters are left out. What JSON cannot hold is an error that names the path.
 */
export function toJson(source: unknown): JsonValue {
  const node = isObject(source) && nodeOfEitherForm(source);
  catchUp();
  if (node) noteRead(node, DEEP);
  return withoutTracking(() => jsonOf(source, new Walk())) ?? null;
}

/**
 * Converts one value, within the limits of `walk`. Returns `undefined` for what JSON leaves out.
 */
export function jsonOf(given: unknown, walk: Walk): JsonValue | undefined {
  if (!isObject(given)) return jsonOfPrimitive(given, walk);
  roleHooks.requireId?.(given, walk);
  let value = savedForm(given);
  if (isObject(value) && hasToJson(value)) value = value.toJSON(`${walk.path.at(-1) ?? ''}`);
  if (!isObject(value)) return jsonOfPrimitive(value, walk);
  const container = value;
  const kind = kindOf(container) ?? builtinOf(container)?.kind;
  if (!kind && [Number, String, Boolean, BigInt].some((Box) => container instanceof Box)) {
    return jsonOfPrimitive(container.valueOf(), walk);
  }
  return walk.inside(given, () => {
    if (kind === 'set') return jsonOfItems(membersOf(container), walk);
    if (Array.isArray(container)) return jsonOfItems(rawItems(container), walk);
    const json = {};
    for (const [key, child] of entriesOf(container, kind === 'map' ? kind : 'object', FOR_JSON)) {
      if (kind === 'map') checkMapKey(container, key, walk);
      const part = walk.at(`${key}`, child, jsonOf);
      if (part !== undefined) defineValue(json, `${key}`, part);
    }
    return json;
  });
}

function jsonOfPrimitive(value: unknown, walk: Walk): JsonValue | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
  if (typeof value === 'bigint') {
    walk.fail('a bigint, which JSON cannot hold,', "Store a string, or use 'native' patches.");
  }
  return value === null || typeof value === 'string' || typeof value === 'boolean'
    ? value
    : undefined;
}

function jsonOfItems(items: readonly unknown[], walk: Walk): JsonValue[] {
  walk.countHolesIn(items);
  const json: JsonValue[] = [];
  for (let index = 0; index < items.length; index++)
    json.push(walk.at(index, items[index], jsonOf) ?? null);
  return json;
}

/**
 * Throws if `key` cannot be a JSON key, or collides with another as `1` does with `'1'`. The path
 * of `walk` has to be that of the Map.
 */
export function checkMapKey(map: object, key: unknown, walk: Walk): void {
  const remedy = "JSON needs distinct string or number keys; 'native' patches do not.";
  if (typeof key !== 'string' && typeof key !== 'number') {
    walk.fail(`${describe(key)} as a key of the Map`, remedy);
  }
  const otherTypeKey = typeof key === 'string' ? +key : `${key}`;
  if (`${otherTypeKey}` === `${key}` && Map.prototype.has.call(map, otherTypeKey)) {
    walk.fail(`the colliding keys ${key} and '${key}' in the Map`, remedy);
  }
}

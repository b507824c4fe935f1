import { builtinOf } from '../collections/natives';
import { catchUp } from '../core/lazy';
import { DEEP, reading, withReadHook } from '../core/read';
import { findNode } from '../core/registry';
import { describe, isObject } from '../core/values';
import { defineWritable } from '../owners/adopt';
import { savedForm } from '../owners/equal';
import { entriesOf, kindOf, ownProperties, pairKeys, storageOf } from '../owners/inspect';
import { Walk } from './walk';

export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

/**
 * The data of `source` as `JSON.stringify` sees it, except that a Map is an object, a Set is an
 * array, and getters are left out. What JSON cannot hold is an error that names the path.
 */
export function toJson(source: unknown): JsonValue {
  const node = isObject(source) && findNode(source);
  catchUp();
  if (node) reading.hook?.(node, DEEP);
  return withReadHook(null, () => jsonOf(source, new Walk())) ?? null;
}

export function hasToJson(value: object): value is { toJSON(key: string): unknown } {
  return typeof (storageOf(value) as { toJSON?: unknown }).toJSON === 'function';
}

/** Gives `undefined` for what JSON leaves out. */
export function jsonOf(given: unknown, walk: Walk): JsonValue | undefined {
  if (!isObject(given)) return jsonOfPrimitive(given, walk);
  let value = savedForm(given);
  if (isObject(value) && hasToJson(value)) value = value.toJSON(`${walk.path.at(-1) ?? ''}`);
  if (!isObject(value)) return jsonOfPrimitive(value, walk);
  const container = value;
  const kind = kindOf(container) ?? builtinOf(container)?.kind;
  if (!kind && [Number, String, Boolean, BigInt].some((Box) => container instanceof Box)) {
    return jsonOfPrimitive(container.valueOf(), walk);
  }
  return walk.inside(given, () => {
    if (kind === 'map') return jsonOfMap(container, walk);
    if (kind === 'set')
      return jsonOfItems(
        [...entriesOf(container, kind)].map(([member]) => member),
        walk,
      );
    if (Array.isArray(container)) return jsonOfItems(storageOf(container), walk);
    const json = {};
    for (const [key, child] of jsonEntries(container)) put(json, key, child, walk);
    return json;
  });
}

/** An object's own enumerable data. A snapshot has the same as its source. */
export function jsonEntries(object: object): [string, unknown][] {
  const pairs = pairKeys.get(object);
  const entries: [string, unknown][] = [];
  for (const [key, { enumerable, value }] of ownProperties(object)) {
    if (typeof key === 'string' && enumerable && !pairs?.includes(key)) entries.push([key, value]);
  }
  return entries;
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
  walk.holesOf(items);
  const json: JsonValue[] = [];
  for (let index = 0; index < items.length; index++)
    json.push(walk.at(index, items[index], jsonOf) ?? null);
  return json;
}

function jsonOfMap(map: object, walk: Walk): JsonValue {
  const json = {};
  for (const [key, value] of entriesOf(map, 'map')) {
    checkMapKey(map, key, walk);
    put(json, `${key}`, value, walk);
  }
  return json;
}

/** Call with the walk at the Map. */
export function checkMapKey(map: object, key: unknown, walk: Walk): void {
  const remedy = "JSON needs distinct string or number keys; 'native' patches do not.";
  if (typeof key !== 'string' && typeof key !== 'number') {
    walk.fail(`${describe(key)} as a key of the Map`, remedy);
  }
  const twin = typeof key === 'string' ? +key : `${key}`;
  if (`${twin}` === `${key}` && Map.prototype.has.call(map, twin)) {
    walk.fail(`the colliding keys ${key} and '${key}' in the Map`, remedy);
  }
}

function put(json: object, key: string, child: unknown, walk: Walk): void {
  const value = walk.at(key, child, jsonOf);
  if (value !== undefined) defineWritable(json, key, { value, enumerable: true });
}

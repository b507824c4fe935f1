/** Reads the JSON forms of Maps, Sets, Dates and references back. */
import { isObserved, nodeOf, type Kind } from '../core/ports/graph';
import { nodeOfRaw } from '../core/ports/writes';
import { fieldsOf } from '../data/fields';
import { rawItems } from '../data/items';
import { kindOf, sizeOf } from '../data/kinds';
import { FOR_JSON } from '../data/purposes';
import { mapKeyFor } from '../tracking/patches/targets';
import { describe } from '../util/errors';
import { isObject } from '../util/values';
import { dataError } from './errors';
import { idOf, MissingId } from './ids';
import { itemRolesOf } from './node-roles';
import type { FieldRole } from './roles';

/** Whether `data` is what JSON makes of a Map or Set of this kind. */
export function isJsonForm(kind: Kind | undefined, data: unknown): boolean {
  const dataKind = kindOf(data);
  return kind === 'map' ? dataKind === 'object' : kind === 'set' && dataKind === 'array';
}

/** `data` as a Map, Set or Date, if `current` is one and `data` its JSON form. */
export function inKindOf(current: unknown, data: unknown, pathOf: () => unknown[]): unknown {
  const kind = isObject(current) ? nodeOfRaw(current)?.kind : undefined;
  if (kind === 'date' && (typeof data === 'string' || typeof data === 'number')) {
    const date = new Date(data);
    if (!Number.isNaN(date.getTime())) return date;
    throw dataError(pathOf(), `${describe(data)} that is no date`, 'Send an ISO date, or null.');
  }
  if (!kind || !isJsonForm(kind, data)) return data;
  if (kind === 'set') return new Set(rawItems(data as object));
  const entries = [...fieldsOf(data as object, FOR_JSON)];
  return new Map(
    entries.map(([key, value]) => [mapKeyFor(current as object, key as string), value]),
  );
}

/**
 * A new key that has come as JSON takes the type of its item's id, if the two spell alike.
 * Otherwise a Map that has just been emptied keeps the type of key that it had.
 */
export function keyLikeId(map: object, key: unknown, id: unknown): unknown {
  if (Map.prototype.has.call(map, key)) return key;
  if (id !== undefined && !isObject(id) && String(id) === String(key)) return id;
  const hadNumbers = sizeOf(map, 'map') === 0 && itemRolesOf(nodeOf(map))?.hadNumberKey;
  return hadNumbers && String(Number(key)) === key ? Number(key) : key;
}

/**
 * The id in the data for a reference, which is an id, an instance, or an object that has the id.
 */
export function idIn(data: unknown, role: FieldRole, pathOf: () => unknown[]): unknown {
  const id = idOf(data, role);
  const isLive =
    id instanceof MissingId && (id === data || (isObserved(data) && kindOf(data) === 'instance'));
  if (isLive || (!isObject(id) && typeof id !== 'function' && typeof id !== 'boolean')) return id;
  const remedy = `A reference needs an id, or an object that has one as '${String(role.idKey)}'.`;
  throw dataError(pathOf(), describe(data), remedy);
}

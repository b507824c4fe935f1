/** Tells entities apart, so that incoming data never turns one into another. */
import { nodeOf } from '../core/ports/graph';
import { nodeOfRaw } from '../core/ports/writes';
import { isObject, type Key } from '../util/values';
import { dataError } from './errors';
import { idKeyOf, readId } from './ids';
import { fieldRolesOf } from './node-roles';
import { FieldRole } from './roles';
import { targetIdKey } from './targets';

/** The key of the id of a model's instance, or of anything else that a reference points at. */
export function entityKeyOf(value: unknown): Key | undefined {
  const node = nodeOf(value);
  return node && (fieldRolesOf(node) ? idKeyOf(value, targetIdKey(value)) : targetIdKey(value));
}

export function isModel(value: unknown): boolean {
  return isObject(value) && !!fieldRolesOf(nodeOfRaw(value));
}

/**
 * Whether `current` has an id, and `data` has another. Data without one is for whoever is there.
 */
export function isOtherEntity(current: unknown, data: unknown): boolean {
  const key = entityKeyOf(current);
  if (key === undefined || !isObject(data) || !(key in data)) return false;
  const id = readId(current, key);
  return id !== undefined && !Object.is(id, readId(data, key));
}

/**
 * Whether the id is only a class's default, so that the instance may take any where nothing can
 * make another. 0 is a real id too, but the state's own stored data has to open.
 */
export function hasBlankId(instance: unknown, isStored: boolean | undefined): boolean {
  const id = readId(instance, idKeyOf(instance));
  return id === '' || (id === 0 && !!isStored);
}

/** The error for data that needs a new instance, in a place where nothing can make one. */
export function noMakerError(path: readonly unknown[]): TypeError {
  const remedy = 'Give the field the role holds to make an instance, or ref to point at one.';
  return dataError(path, 'data for an entity that is not there', remedy);
}

/** Collects the ids of one field's items, and refuses one that comes twice. */
export class UniqueIds {
  readonly #seen = new Set<unknown>();

  /**
   * `isThere` says that an instance is there for this very item, so the state has the id twice too.
   */
  add(id: unknown, pathOf: () => unknown[], isThere = false): void {
    if (id === undefined || this.#seen.size < this.#seen.add(id).size || isThere) return;
    const spelt = typeof id === 'string' ? `'${id}'` : String(id);
    throw dataError(pathOf(), `the duplicate id ${spelt}`, 'Give each item an id of its own.');
  }
}

/** Stands in for the role of a collection that has none, but holds models. */
export const NO_MAKER = /* @__PURE__ */ new FieldRole('holds');

/** Decides which of the instances under `holds` is there for a piece of data. */
import { matchItems, type KeyOf } from '../copying/match';
import type { Claim } from '../copying/pairs';
import { isObserved, type Node } from '../core/ports/graph';
import { prototypeOf } from '../data/classes';
import { fieldsOf } from '../data/fields';
import { itemsOf } from '../data/items';
import { entriesOf } from '../data/kinds';
import { rawOf } from '../data/properties';
import { isObject, type Key } from '../util/values';
import { pathIn, type ModelPlanOptions } from './claim-paths';
import { entityKeyOf, isModel, UniqueIds } from './entities';
import { idKeyOf, readId } from './ids';
import { isRecord } from './making';
import type { FieldRole } from './roles';

export type Entry = [key: unknown, data: unknown];

/** The values of a collection, or of `source`, which is of its kind. */
export function valuesIn({ target, kind }: Node, source = target): unknown[] {
  return kind === 'array'
    ? itemsOf(source)
    : Array.from(entriesOf(source, kind), ([, item]) => item);
}

/**
 * For each entry, the one of `current` that has its id. Without an id it is the one with its
 * `keyOf`, or at its key or position, if any.
 */
export function matchInstances(
  collection: Node,
  current: unknown[],
  entries: Entry[],
  keyOf: KeyOf | undefined,
): unknown[] {
  const { kind } = collection;
  const idKey = idKeyOf(current.find(isModel));
  const keyOfItem = (item: unknown): unknown =>
    readId(item, idKey) ??
    (kind === 'array' && isObject(item) ? keyOf?.(item as never) : undefined);
  const sources = matchItems(
    current,
    entries.map(([, data]) => data),
    keyOfItem,
  );
  return entries.map(([key, data], at) => {
    const there = current[sources[at]];
    if (keyOfItem(data) !== undefined) return there;
    if (kind === 'map') return collection.read(key);
    return isAnotherRow(there, data) ? undefined : there;
  });
}

/**
 * A position does not say that two rows are one. If their values differ, the data must not inherit
 * the fields that it lacks.
 */
function isAnotherRow(instance: unknown, data: unknown): boolean {
  if (!isModel(instance) || !isRecord(data)) return false;
  const wanted = fieldsOf(data);
  const fields = [...fieldsOf(instance as object)].filter(
    ([, value]) => typeof value !== 'function',
  );
  const differs = ([key, value]: Entry): boolean =>
    wanted.has(key as Key) && !isObject(value) && !Object.is(value, wanted.get(key as Key));
  return fields.some(([key]) => !wanted.has(key)) && fields.some(differs);
}

/** The class that each role's `make` gave first, or null once it has given a second. */
const classesMade = new WeakMap<FieldRole, object | null>();

export function noteClassMade(role: FieldRole, instance: object): void {
  const prototype = prototypeOf(instance);
  classesMade.set(
    role,
    classesMade.has(role) && classesMade.get(role) !== prototype ? null : prototype,
  );
}

/**
 * Whether `make` might pick another class for the data, and so has to be asked. The data then has a
 * field that the instance lacks, or `make` is known to pick and a text differs.
 */
export function mayNeedOtherClass(instance: Node, data: object, role: FieldRole): boolean {
  if (role.callback!.length === 0) return false;
  const made = classesMade.get(role);
  const picks = made !== undefined && made !== prototypeOf(instance.target);
  const raw = rawOf(data) as Record<string, unknown>;
  return Object.keys(raw).some((key) =>
    Object.hasOwn(instance.raw, key)
      ? picks && typeof raw[key] === 'string' && instance.read(key) !== raw[key]
      : !(key in instance.raw),
  );
}

/**
 * For a collection that has entities but no role, the key that matches them by id. `needsInstance`
 * is told of the data that has to find one.
 */
export function keyWithoutRole(
  claim: Claim,
  options: ModelPlanOptions,
  needsInstance: (data: unknown) => void,
): KeyOf | undefined {
  const { node, next } = claim;
  const entity = node.isLeaf ? undefined : valuesIn(node).find(entityKeyOf);
  if (!entity) return undefined;
  const idKey = entityKeyOf(entity)!;
  const ids = options.isStored ? undefined : new UniqueIds();
  for (const [key, data] of isModel(entity) ? entriesOf(next as object, node.kind) : []) {
    const id = readId(data, idKey);
    if (id !== undefined) needsInstance(data);
    if (!isObserved(data)) ids?.add(id, () => pathIn(claim, key, options));
  }
  const { keyOf } = options;
  return node.kind === 'array' ? (item) => readId(item, idKey) ?? keyOf?.(item) : undefined;
}

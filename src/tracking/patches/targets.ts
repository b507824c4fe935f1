/** Reads and writes one key of one container on behalf of a patch, which is untrusted input. */
import { canBecome } from '../../copying/can-become';
import { deepEqual } from '../../copying/equal';
import { keysInPlace } from '../../copying/keys-in-place';
import { plainCopy } from '../../copying/plain-copy';
import { nodeOf, nodeOfEitherForm, snapshotSources, type Kind } from '../../core/ports/graph';
import { restoreState } from '../../core/ports/taking-back';
import { isRegularArray, rawItems, spliceAt } from '../../data/items';
import { DATA, kindOf, kindOfAny, membersOf, sizeOf } from '../../data/kinds';
import { ownProperty } from '../../data/properties';
import { FOR_JSON, FOR_NATIVE_PATCH } from '../../data/purposes';
import { savedAt } from '../../data/saved';
import { describe } from '../../util/errors';
import { formatPath } from '../../util/pointer';
import { ABSENT, isObject } from '../../util/values';
import { isNumeric, memberAt } from './lookups';

export interface Target {
  readonly container: object;
  readonly kind: Kind;
  /** An index, a property name, a Map key, or for a native path a Set's member. */
  readonly key: unknown;
  /** Given if the path was a pointer, in which a Set is an array. */
  readonly orders: SetOrders | undefined;
}

/**
 * The pending order of each Set that a patch has inserted into. It is applied later, so that many
 * insertions rearrange a Set only once.
 */
export type SetOrders = Map<Set<unknown>, unknown[]>;

export function targetAt(container: unknown, segment: unknown, orders?: SetOrders): Target {
  if (!isObject(container)) {
    throw new TypeError(`There is no ${quote(segment)} in ${describe(container)}.`);
  }
  const kind = kindOfAny(container);
  const isPointer = !!orders;
  let key = segment;
  if (kind === 'array' || (kind === 'set' && isPointer)) key = indexAt(container, segment);
  else if (kind === 'map') key = isPointer ? mapKeyFor(container, segment as string) : segment;
  else if (kind === 'date' && (isPointer || segment !== 'time')) {
    throw new TypeError(`There is no ${quote(segment)} in a Date. Replace it whole.`);
  } else if (kind !== 'set') {
    if (typeof segment !== 'string' && typeof segment !== 'number') {
      throw new TypeError(`An object's key is a string, not ${describe(segment)}.`);
    }
    key = `${segment}`;
  }
  return { container, kind, key, orders };
}

function quote(segment: unknown): string {
  return `'${formatPath([segment]).slice(1)}'`;
}

function lengthOf(list: object): number {
  return Array.isArray(list) ? rawItems(list).length : sizeOf(list, 'set');
}

function indexAt(list: object, segment: unknown): number {
  if (segment === '-') return lengthOf(list);
  if (isObject(segment) || !/^(0|[1-9]\d*)$/.test(String(segment))) {
    throw new TypeError(
      `${quote(segment)} is not an index. Use a whole number, or '-' for the end.`,
    );
  }
  const index = Number(segment);
  if (index <= lengthOf(list)) return index;
  throw new RangeError(
    `The index ${quote(segment)} is past the end, which is at ${lengthOf(list)}.`,
  );
}

/** The key that a JSON name means in this Map. */
export function mapKeyFor(map: object, segment: string): unknown {
  const has = (key: unknown): boolean => Map.prototype.has.call(map, key);
  const number = Number(segment);
  if (has(segment)) return segment;
  if (`${number}` !== segment) return segment;
  if (has(number)) return number;
  return isNumeric(map) ? number : segment;
}

/**
 * A patch names a Set's member by identity, but a clone holds a copy. So in a removal, an equal
 * member stands in for one that is missing.
 */
export function withEqualMember(target: Target): Target {
  const { container, kind, key } = target;
  if (kind !== 'set' || !isObject(key) || readTarget(target) !== ABSENT) return target;
  return { ...target, key: membersOf(container).find((member) => deepEqual(member, key)) ?? key };
}

/** The value in the target, or `ABSENT`. Own data only: nothing inherited, and no getter. */
export function readTarget({ container, kind, key, orders }: Target): unknown {
  if (kind !== 'array' && !(kind === 'set' && orders)) {
    return DATA[kind].read(container, key, orders ? FOR_JSON : FOR_NATIVE_PATCH);
  }
  if (key === lengthOf(container)) return ABSENT;
  const items = kind === 'set' ? orders!.get(container as Set<unknown>) : rawItems(container);
  return items ? items[key as number] : memberAt(container, key as number);
}

/**
 * The value at `key`, or `ABSENT`. Unlike in a patch, a key that makes no sense is not an error.
 */
export function peek(container: unknown, key: unknown): unknown {
  if (!isObject(container)) return ABSENT;
  if (Array.isArray(container)) {
    const own = !isObject(key) && ownProperty(container, key as string);
    return own && (own.enumerable || key === 'length') ? own.value : ABSENT;
  }
  const source = isObject(key) && (snapshotSources.get(key) ?? nodeOf(key));
  if (source && kindOf(container) === 'set') {
    // A Set's snapshot holds snapshots of its members.
    const matches = (member: unknown): boolean =>
      savedAt.get(container)?.get(member) === source ||
      (isObject(member) && (snapshotSources.get(member) ?? nodeOf(member)) === source);
    return membersOf(container).find(matches) ?? ABSENT;
  }
  try {
    return readTarget(targetAt(container, key));
  } catch {
    return ABSENT;
  }
}

/**
 * Stores `value`, or a hole for `ABSENT`. In a list it is inserted before the target's item, unless
 * `replacing`.
 */
export function writeTarget(target: Target, value: unknown, replacing: boolean): void {
  const { container, kind, key, orders } = target;
  if (kind === 'array') {
    const added = value === ABSENT ? new Array<unknown>(1) : [value];
    const node = nodeOfEitherForm(container);
    if (isRegularArray(node)) spliceAt(node, 'applyPatch', key as number, +replacing, added);
    else (container as unknown[]).splice(key as number, +replacing, ...added);
  } else if (value === ABSENT) {
    throw new TypeError('Only an array can have a hole.');
  } else if (kind === 'date' && typeof value !== 'number') {
    throw new TypeError(`A Date's time is a number, not ${describe(value)}.`);
  } else if (kind === 'set') {
    if (replacing) removeTarget(target);
    if (orders) insertMember(target, value);
    else (container as Set<unknown>).add(replacing ? value : key);
  } else DATA[kind].write(container, key, value);
}

function insertMember({ container, key, orders }: Target, member: unknown): void {
  const set = container as Set<unknown>;
  if (set.has(member)) throw new TypeError('The Set has this member already.');
  if (key !== lengthOf(set) && !orders!.has(set)) orders!.set(set, membersOf(set));
  set.add(member);
  orders!.get(set)?.splice(key as number, 0, member);
}

/**
 * Puts each Set in its pending order. Members can only be added at the end, so those that are out
 * of place are deleted and added again.
 */
export function applySetOrders(orders: SetOrders): void {
  for (const [set, wanted] of orders) {
    const inPlace = keysInPlace(membersOf(set), wanted);
    for (const member of wanted) if (!inPlace.has(member) && set.delete(member)) set.add(member);
  }
  orders.clear();
}

export function removeTarget(target: Target): void {
  const { container, kind, key, orders } = target;
  if (kind === 'date') throw new TypeError("A Date's time cannot be removed.");
  if (kind === 'array') return void (container as unknown[]).splice(key as number, 1);
  DATA[kind].write(container, kind === 'set' ? readTarget(target) : key, ABSENT);
  orders?.get(container as Set<unknown>)?.splice(key as number, 1);
}

/**
 * If `current` has `save` and `restore` and can take `data`, restores it in place and returns true.
 */
export function restoreInPlace(current: unknown, data: unknown): boolean {
  const node = nodeOf(current);
  if (!node?.saver || !canBecome(node, data)) return false;
  restoreState(node, plainCopy(data));
  return true;
}

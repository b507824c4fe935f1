/**
 * JSON names a Set's member by its position, and a new Map key by the type of all the others.
 * Working either out takes O(n), so for a large collection a tap keeps the answer current.
 */
import type { KeyedChange } from '../core/change';
import type { InstanceNode } from '../core/node';
import { findNode } from '../core/registry';
import { attach } from '../core/tap';
import { entriesOf } from '../owners/inspect';

/** Up to this size, a search is quicker than keeping anything. */
const SMALL = 64;

export function sizeOfSet(set: object): number {
  return Reflect.get(Set.prototype, 'size', set);
}

export function membersOf(set: object): unknown[] {
  return [...Set.prototype.values.call(set)];
}

/** A member's position, or for any other value the position that it would get. */
export function positionOf(set: object, member: unknown): number {
  if (!Set.prototype.has.call(set, member)) return sizeOfSet(set);
  return (
    positionsOf(set)?.of(member) ?? membersOf(set).findIndex((each) => Object.is(each, member))
  );
}

export function memberAt(set: object, position: number): unknown {
  const positions = positionsOf(set);
  return positions ? positions.at(position) : membersOf(set)[position];
}

/** Whether the Map has keys, and all are numbers. */
export function isNumeric(map: object): boolean {
  const size: number = Reflect.get(Map.prototype, 'size', map);
  if (kept.get(map)?.size === size) return size > 0;
  for (const [key] of entriesOf(map, 'map')) if (typeof key !== 'number') return false;
  keep(map, { size, follow: ({ key }) => typeof key === 'number' });
  return size > 0;
}

interface Lookup {
  /** The size that the collection should have. Any other means an unheard write. */
  size: number;
  /** Takes in an `add` or a `delete`, and returns whether the look-up is still of use. */
  follow(change: KeyedChange): boolean;
  drop?: () => void;
}

const kept = new WeakMap<object, Lookup>();

function keep(collection: object, lookup: Lookup): void {
  kept.get(collection)?.drop!();
  const node = findNode(collection) as InstanceNode | undefined;
  if (!node || lookup.size <= SMALL) return;
  const detach = attach(node, {
    deep: false,
    see({ change, store }) {
      if (change.type === 'call') return lookup.drop!();
      if (store !== node.contents || change.type === 'update') return;
      lookup.size += change.type === 'add' ? 1 : -1;
      if (!lookup.follow(change as KeyedChange)) lookup.drop!();
    },
  });
  lookup.drop = () => {
    detach();
    kept.delete(collection);
  };
  kept.set(collection, lookup);
}

function positionsOf(set: object): Positions | undefined {
  const size = sizeOfSet(set);
  if (size <= SMALL || !findNode(set)) return undefined;
  if (kept.get(set)?.size !== size) keep(set, new Positions(membersOf(set)));
  return kept.get(set) as Positions;
}

/** Numbers members as they arrive, from 1. A Fenwick tree counts those that are still there. */
class Positions implements Lookup {
  size: number;
  readonly #serials = new Map<unknown, number>();
  readonly #members: unknown[] = [undefined];
  readonly #counts = [0];

  constructor(members: unknown[]) {
    this.size = members.length;
    for (const member of members) this.#add(member);
  }

  follow({ type, key }: KeyedChange): boolean {
    if (type === 'add') {
      this.#add(key);
      return true;
    }
    const counts = this.#counts;
    const serial = this.#serials.get(key);
    if (!serial) return false;
    this.#serials.delete(key);
    this.#members[serial] = undefined;
    for (let at = serial; at < counts.length; at += at & -at) counts[at]--;
    return counts.length < 4 * this.size;
  }

  #add(member: unknown): void {
    const serial = this.#members.push(member) - 1;
    let count = 1;
    for (let step = 1; step < (serial & -serial); step *= 2) count += this.#counts[serial - step];
    this.#counts.push(count);
    this.#serials.set(member, serial);
  }

  of(member: unknown): number {
    let position = 0;
    for (let at = this.#serials.get(member)! - 1; at > 0; at -= at & -at)
      position += this.#counts[at];
    return position;
  }

  at(position: number): unknown {
    const counts = this.#counts;
    let before = 0;
    let left = position;
    for (let step = 2 ** (31 - Math.clz32(counts.length)); step > 0; step >>= 1) {
      if (before + step < counts.length && counts[before + step] <= left)
        left -= counts[(before += step)];
    }
    return this.#members[before + 1];
  }
}

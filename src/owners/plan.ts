import type { ArrayNode } from '../collections/array-node';
import { restoreState, savers, saveState } from '../collections/calls';
import { gapsBetween } from '../collections/diff';
import { builtinOf, plainKind } from '../collections/natives';
import { findProperty } from '../core/assign';
import type { Node } from '../core/node';
import { findNode, nodeOf, snapshotSources } from '../core/registry';
import { transaction } from '../core/transaction';
import { ABSENT, isObject, toIndex } from '../core/values';
import { isOpaque } from './adopt';
import { cloneInto, isLive } from './clone';
import { dataOf, deepEqual, itemsOf, savedForm, shapeOf } from './equal';
import {
  entriesOf,
  fieldsOf,
  hasOwnData,
  isPair,
  kindOf,
  ownProperty,
  sameClass,
  savedAt,
  storageOf,
  timeOf,
  type Key,
} from './inspect';
import { matchItems, type KeyOf } from './match';
import { plainCopy } from './plain-copy';
import { putBare, putProperty, removeProperty } from './put';

/** A value to store. One that is taken from `next` is filled in once all pairs are known. */
interface Slot {
  value: unknown;
}

/** Works out every write before making any, as `next` may hold live parts of the target. */
export class Plan {
  /** For a part of `next`, the observed value that stands for it. */
  readonly #counterparts = new Map<unknown, object>();
  readonly #paired = new Map<Node, unknown>();
  readonly #taken: Slot[] = [];
  readonly #steps: (() => void)[] = [];
  /** Setters whose other writes `next` shows already. They go last, when the rest is in place. */
  readonly #setters: (() => void)[] = [];

  /** With `snapshotOf`, `next` is a snapshot of the target, whose sources are to be put back. */
  constructor(
    readonly keyOf: KeyOf | undefined,
    readonly snapshotOf?: (value: object) => unknown,
  ) {}

  /** Decides that `node` will become `next`, if it can. */
  pair(node: Node, next: unknown): boolean {
    if (this.#paired.has(node) || !canBecome(node, next)) return false;
    this.#paired.set(node, next);
    if (isObject(next)) this.#counterparts.set(findNode(next)?.target ?? next, node.target);
    return true;
  }

  /** Decides that `value`, a part of `next`, is stored itself and not as a copy. */
  keep(value: object): void {
    this.#counterparts.set(value, value);
  }

  run(): void {
    const [root] = this.#paired.keys();
    for (const [node, next] of this.#paired) {
      const { length } = this.#steps;
      // A view held in the state follows its source, though a snapshot may lead on to its items.
      const follows = node.derived && node !== root;
      if (!follows || this.snapshotOf) this.#plan(node, next);
      if (follows) this.#steps.length = length;
    }
    for (const slot of this.#taken) slot.value = cloneInto(this.#counterparts, slot.value);
    transaction(() => this.#steps.concat(this.#setters).forEach((step) => step()));
  }

  #counterpartOf(next: unknown): object | undefined {
    if (!isObject(next)) return undefined;
    const source = this.snapshotOf && !this.#counterparts.has(next) && snapshotSources.get(next);
    if (source) {
      this.#counterparts.set(next, source.target);
      if (this.snapshotOf(source.target) !== next) this.#paired.set(source, next);
    }
    return this.#counterparts.get(findNode(next)?.target ?? next);
  }

  /** What `next` wants at `key`. Saved data in a snapshot stands for the instance that gave it. */
  #wanted(next: object, key: unknown, value: unknown): unknown {
    const source = this.snapshotOf && savedAt.get(next)?.get(key);
    if (!source) return value;
    this.#paired.set(source, value);
    return source.target;
  }

  /** Whether `current` can stay where `next` is wanted, perhaps with changes inside. */
  #keeps(current: unknown, next: unknown): boolean {
    const counterpart = this.#counterpartOf(next);
    if (counterpart) return counterpart === current;
    if (this.snapshotOf) return Object.is(current, next);
    const node = nodeOf(current);
    if (!node) return deepEqual(current, next);
    // A shared child stays shared if it is wanted with equal contents in each of its places.
    if (this.#paired.has(node)) return deepEqual(this.#paired.get(node), next);
    return current === next ? (this.pair(node, next), true) : this.pair(node, next);
  }

  #take(value: unknown): Slot {
    if (this.snapshotOf) return { value: this.#counterpartOf(value) ?? value };
    const slot = { value };
    if (isObject(value)) this.#taken.push(slot);
    return slot;
  }

  #plan(node: Node, next: unknown): void {
    const { kind, target } = node;
    if (savers.has(node)) {
      const data = plainCopy(savedForm(next));
      if (!deepEqual(target, data)) this.#steps.push(() => restoreState(node, data));
      return;
    }
    const source = next as object;
    if (kind === 'array') this.#planItems(node as ArrayNode, source);
    else if (kind === 'map' || kind === 'set') this.#planEntries(node, source);
    else if (kind === 'date') {
      const time = timeOf(source);
      if (!Object.is(time, timeOf(target))) this.#steps.push(() => (target as Date).setTime(time));
    }
    // A collection's fields count only if `next` can have them too.
    const hasFields =
      hasOwnData(target) &&
      (hasOwnData(source) || (!plainKind(source) && sameClass(target, source)));
    if (kind === 'object' || kind === 'instance' || hasFields) this.#planProperties(target, source);
  }

  #planProperties(target: object, next: object): void {
    const current = dataOf(target);
    const wanted = dataOf(next);
    const isOwner = fieldsOf(target) !== undefined;
    for (const key of this.snapshotOf
      ? misplaced(target, [...current.keys()], [...wanted.keys()])
      : []) {
      current.delete(key);
      this.#steps.push(() => removeProperty(target, key));
    }
    for (const [key, value] of current) {
      if (wanted.has(key) || findProperty(storageOf(next), key)?.get) continue;
      // Data cannot hold an owner's behaviour: its setters, and the functions in its fields.
      if (isOwner && (typeof value === 'function' || !Object.hasOwn(target, key))) continue;
      this.#steps.push(() => removeProperty(target, key));
    }
    for (const [key, given] of wanted) {
      const value = this.#wanted(next, key, given);
      if (current.has(key) && this.#keeps(current.get(key), value)) continue;
      const property = findProperty(storageOf(target), key);
      if (property?.get && !property.set) continue;
      const slot = this.#take(value);
      if (property?.set && isPair(next, key)) {
        this.#setters.push(() => {
          const isSet = (): boolean => deepEqual(Reflect.get(target, key), slot.value);
          if (!isSet()) putBare(target, key, slot.value);
          if (!isSet()) putProperty(target, key, slot.value);
        });
      } else this.#steps.push(() => putProperty(target, key, slot.value));
    }
  }

  #planItems(node: ArrayNode, next: object): void {
    const current = itemsOf(node.target);
    const wanted = itemsOf(next).map((item, index) => this.#wanted(next, index, item));
    const sources = matchItems(current, wanted, this.keyOf);
    const kept = sources.map((from, at) =>
      from >= 0 && this.#keeps(current[from], wanted[at]) ? from : -1,
    );
    for (const { index, count, end } of gapsBetween(kept, current.length)) {
      const slots = wanted
        .slice(index, end)
        .map((item, at) =>
          kept[index + at] < 0 ? this.#take(item) : { value: current[kept[index + at]] },
        );
      this.#steps.push(() => {
        const added = new Array<unknown>(slots.length);
        slots.forEach(({ value }, at) => value !== ABSENT && (added[at] = value));
        node.splice('reconcile', index, count, added);
      });
    }
  }

  #planEntries({ kind, target }: Node, next: object): void {
    const collection = target as Map<unknown, unknown> & Set<unknown>;
    const current = new Map(entriesOf(target, kind));
    const wanted = [...entriesOf(next, kind)].map(([key, given]) => {
      const value = this.#wanted(next, key, given);
      if (kind === 'map') {
        const stays = current.has(key) && this.#keeps(current.get(key), value);
        return { key, stays, slot: stays ? { value: current.get(key) } : this.#take(value) };
      }
      // A snapshot of a member stands for that member.
      const member =
        (isObject(value) && !current.has(value) && snapshotSources.get(value)?.target) || value;
      const stays = current.has(member) && (!isLive(value) || this.#keeps(member, value));
      if (stays) return { key: member, stays, slot: { value: member } };
      return { key: ABSENT, stays, slot: isLive(value) ? this.#take(value) : { value } };
    });
    const inPlace = keysInPlace(
      [...current.keys()],
      wanted.map(({ key }) => key),
    );
    this.#steps.push(() => {
      for (const key of current.keys()) if (!inPlace.has(key)) collection.delete(key);
      for (const { key, stays, slot } of wanted) {
        if (stays && inPlace.has(key)) continue;
        // As in a clone, a new key that is also a part of `next` follows that part.
        const own = (!current.has(key) && this.#counterparts.get(key)) || key;
        if (kind === 'map') collection.set(own, slot.value);
        else collection.add(slot.value);
      }
    });
  }
}

/** Keys can only be added at the end, so only a start of `wanted` can stay where it is. */
export function keysInPlace(current: unknown[], wanted: unknown[]): Set<unknown> {
  const positions = new Map(current.map((key, position) => [key, position]));
  const inPlace = new Set<unknown>();
  let last = -1;
  for (const key of wanted) {
    if ((positions.get(key) ?? -1) <= last) break;
    last = positions.get(key)!;
    inPlace.add(key);
  }
  return inPlace;
}

/** The own properties that have to be added again for an object's keys to be in order. */
function misplaced(target: object, current: Key[], wanted: Key[]): Key[] {
  const isOrdered = (key: Key): boolean => typeof key === 'string' && toIndex(key) < 0;
  const inPlace = keysInPlace(current, wanted.filter(isOrdered));
  return wanted.filter(
    (key) => isOrdered(key) && !inPlace.has(key) && ownProperty(target, key)?.writable,
  );
}

/** Whether `node` can be changed into `next` in place. */
export function canBecome(node: Node, next: unknown): boolean {
  if (savers.has(node)) {
    const [mine, theirs] = [saveState(node), savedForm(next)];
    return theirs !== null && typeof mine === typeof theirs && shapeOf(mine) === shapeOf(theirs);
  }
  if (!isObject(next) || (isOpaque(next) && !findNode(next))) return false;
  if (node.kind !== 'instance') {
    return node.kind === (kindOf(next) ?? (sameClass(node.target, next) && builtinOf(next)?.kind));
  }
  return (
    fieldsOf(node.target) !== undefined &&
    (kindOf(next) === 'object' || sameClass(node.target, next))
  );
}

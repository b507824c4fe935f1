import { builtinOf, plainKind } from '../collections/builtins';
import { timeOf } from '../collections/date';
import { findNode, nodeOf, otherFormOf, snapshotSources, type Node } from '../core/ports/graph';
import { restoreState, saveState, transaction } from '../core/ports/taking-back';
import { sameClass } from '../data/classes';
import { fieldsOf, hasFieldsOnly, isBehaviour, isPair } from '../data/fields';
import { itemsOf, spliceAt } from '../data/items';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { hasOwnData, isHooked, ownProperty, resolveProperty } from '../data/properties';
import { savedAt, savedForm } from '../data/saved';
import { writeBareField, writeField } from '../data/write';
import { toIndex } from '../util/arrays';
import { gapsBetween } from '../util/diff';
import { ABSENT, isObject, type Key } from '../util/values';
import { cloneInto, isLive } from './clone';
import { deepEqual, shapeOf } from './equal';
import { haveOtherKeys, matchItems, type KeyOf } from './match';
import { Pairs, type Claim, type Position } from './pairs';
import { plainCopy } from './plain-copy';

const NOWHERE: Position = { isItem: false, size: 0 };

/** A value to store. One that is taken from `next` is filled in once all pairs are known. */
interface PendingValue {
  value: unknown;
}

export interface PlanOptions {
  readonly keyOf?: KeyOf;
  /** Given if `next` is a snapshot of the target, whose sources are to be put back. */
  readonly snapshotOf?: (value: object) => unknown;
  /** Parts of `next` that are stored themselves, and not as copies. */
  readonly kept?: readonly object[];
  /** Whether `next` shows what is shared. If not, a shared child stays so while its copies are equal. */
  readonly showsSharing?: boolean;
  /** Whether to leave a property as it is. `isWanted` says that `next` has it too. */
  leaves?(claim: Claim, value: unknown, isWanted: boolean): boolean;
  /** A new value to fill from `next`, in a place whose own value is wanted elsewhere. */
  standIn?(taken: Node, next: unknown): Node | undefined;
}

/** Makes `root` equal `next`, which it has to be able to become, in one transaction. */
export function become(root: Node, next: unknown, options: PlanOptions): void {
  let plan: Plan | undefined;
  do plan = new Plan(root, next, options, new Pairs(plan?.pairs.losers));
  while (plan.pairs.isOutdated);
  plan.run();
}

/** Works out every write before making any, as `next` may hold live parts of the target. */
class Plan {
  readonly #taken: PendingValue[] = [];
  readonly #steps: (() => void)[] = [];
  /** Setters whose other writes `next` shows already. They go last, when the rest is in place. */
  readonly #setters: (() => void)[] = [];

  constructor(
    root: Node,
    data: unknown,
    readonly options: PlanOptions,
    readonly pairs: Pairs,
  ) {
    for (const value of options.kept ?? []) pairs.counterparts.set(value, value);
    pairs.grant({ node: root, next: data });
    pairs.forEach(({ node, next }) => {
      const { length } = this.#steps;
      // A view held in the state follows its source, though a snapshot may lead on to its items.
      const follows = node.derived && node !== root;
      if (!follows || options.snapshotOf) this.#plan(node, next);
      if (follows) this.#steps.length = length;
    });
  }

  run(): void {
    for (const pending of this.#taken)
      pending.value = cloneInto(this.pairs.counterparts, pending.value);
    transaction(() => this.#steps.concat(this.#setters).forEach((step) => step()));
  }

  /** When a snapshot is put back, each of its parts stands for its source. */
  #sourceOf(next: unknown): unknown {
    const source = isObject(next) && snapshotSources.get(next);
    if (source && !this.pairs.counterparts.has(next)) {
      this.pairs.counterparts.set(next, source.target);
      if (this.options.snapshotOf!(source.target) !== next)
        this.pairs.grant({ node: source, next });
    }
    return this.pairs.counterpartOf(next) ?? next;
  }

  /** What `next` wants at `key`. Saved data in a snapshot stands for the instance that gave it. */
  #wanted(next: object, key: unknown, value: unknown): unknown {
    const source = this.options.snapshotOf && savedAt.get(next)?.get(key);
    if (!source) return value;
    this.pairs.grant({ node: source, next: value });
    return source.target;
  }

  /** Whether `current` can stay where `next` is wanted, perhaps with changes inside. */
  #keeps(current: unknown, next: unknown, place: Position, isMatched = false): boolean {
    const { pairs, options } = this;
    if (options.snapshotOf) return Object.is(current, this.#sourceOf(next));
    const counterpart = pairs.counterpartOf(next);
    const node = nodeOf(current);
    if (counterpart && counterpart === current) return pairs.share(node, place);
    if (!node) return !counterpart && deepEqual(current, next);
    if (!isMatched && haveOtherKeys(current, next, options.keyOf)) return false;
    const held = pairs.claims.get(node);
    if (held && !counterpart) {
      const mayJoin = !options.showsSharing || current === next || current === held.next;
      if (mayJoin && deepEqual(held.next, next)) return pairs.share(node, place);
    }
    if (!canBecome(node, next)) return current === next;
    if (pairs.tryGrant({ node, next, place })) return true;
    const standIn = options.standIn?.(node, next);
    if (standIn) pairs.tryGrant({ node: standIn, next, place: NOWHERE });
    return false;
  }

  #take(value: unknown): PendingValue {
    if (this.options.snapshotOf) return { value: this.#sourceOf(value) };
    const pending = { value };
    if (isObject(value)) this.#taken.push(pending);
    return pending;
  }

  #plan(node: Node, next: unknown): void {
    const { kind, target } = node;
    if (node.saver) {
      const data = plainCopy(savedForm(next));
      if (!deepEqual(target, data)) this.#steps.push(() => restoreState(node, data));
      return;
    }
    const source = next as object;
    if (kind === 'array') this.#planItems(node, source);
    else if (kind === 'map' || kind === 'set') this.#planEntries(node, source);
    else if (kind === 'date') {
      const time = timeOf(source);
      if (!Object.is(time, timeOf(target))) this.#steps.push(() => (target as Date).setTime(time));
    }
    // A collection's fields count only if `next` can have them too.
    const hasFields =
      hasOwnData(target) &&
      (hasOwnData(source) || (!plainKind(source) && sameClass(target, source)));
    if (hasFieldsOnly(kind) || hasFields) this.#planProperties(target, source);
  }

  #planProperties(target: object, next: object): void {
    const current = fieldsOf(target);
    const wanted = fieldsOf(next);
    const place = { isItem: false, size: wanted.size };
    const { leaves, snapshotOf } = this.options;
    for (const [key, value] of leaves ? current : []) {
      if (leaves!(this.pairs.current!, value, wanted.has(key)))
        [current, wanted].forEach((data) => data.delete(key));
    }
    for (const key of snapshotOf
      ? misplaced(target, [...current.keys()], [...wanted.keys()])
      : []) {
      current.delete(key);
      this.#steps.push(() => writeField(target, key, ABSENT));
    }
    for (const [key, value] of current) {
      if (wanted.has(key) || resolveProperty(next, key)?.get) continue;
      if (!isBehaviour(target, key, value)) this.#steps.push(() => writeField(target, key, ABSENT));
    }
    for (const [key, given] of wanted) {
      const value = this.#wanted(next, key, given);
      if (current.has(key) && this.#keeps(current.get(key), value, place)) continue;
      const property = resolveProperty(target, key);
      if (property?.get && !property.set) continue;
      const pending = this.#take(value);
      if (property?.set && isPair(next, key)) {
        this.#setters.push(() => {
          const isSet = (): boolean => deepEqual(Reflect.get(target, key), pending.value);
          if (!isSet()) writeBareField(target, key, pending.value);
          if (!isSet()) writeField(target, key, pending.value);
        });
      } else this.#steps.push(() => writeField(target, key, pending.value));
    }
  }

  #planItems(node: Node, next: object): void {
    const current = itemsOf(node.target);
    const wanted = itemsOf(next).map((item, index) => this.#wanted(next, index, item));
    const sources = matchItems(current, wanted, this.options.keyOf);
    const place = { isItem: true, size: wanted.length };
    const kept = sources.map((from, at) =>
      from >= 0 && this.#keeps(current[from], wanted[at], place, true) ? from : -1,
    );
    for (const { index, count, end } of gapsBetween(kept, current.length)) {
      const values = wanted
        .slice(index, end)
        .map((item, at) =>
          kept[index + at] < 0 ? this.#take(item) : { value: current[kept[index + at]] },
        );
      this.#steps.push(() => {
        const added = new Array<unknown>(values.length);
        values.forEach(({ value }, at) => value !== ABSENT && (added[at] = value));
        spliceAt(node, 'reconcile', index, count, added);
      });
    }
  }

  #planEntries({ kind, target }: Node, next: object): void {
    const current = new Map(entriesOf(target, kind));
    const place = { isItem: true, size: current.size };
    const wanted = [...entriesOf(next, kind)].map(([key, given]) => {
      const value = this.#wanted(next, key, given);
      if (kind === 'map') {
        const stays = current.has(key) && this.#keeps(current.get(key), value, place);
        return { key, stays, pending: stays ? { value: current.get(key) } : this.#take(value) };
      }
      // A member's snapshot, or its other form, stands for that member.
      const member =
        (isObject(value) &&
          !current.has(value) &&
          (snapshotSources.get(value)?.target ?? otherFormOf(value))) ||
        value;
      const stays = current.has(member) && (!isLive(value) || this.#keeps(member, value, place));
      if (stays) return { key: member, stays, pending: { value: member } };
      return { key: ABSENT, stays, pending: isLive(value) ? this.#take(value) : { value } };
    });
    const inPlace = keysInPlace(
      [...current.keys()],
      wanted.map(({ key }) => key),
    );
    this.#steps.push(() => {
      for (const key of current.keys())
        if (!inPlace.has(key)) DATA[kind].write(target, key, ABSENT);
      for (const { key, stays, pending } of wanted) {
        if (stays && inPlace.has(key)) continue;
        // As in a clone, a new key that is also a part of `next` follows that part.
        const own = (!current.has(key) && this.pairs.counterpartOf(key)) || key;
        DATA[kind].write(target, own, pending.value);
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
  if (node.saver) {
    const [mine, theirs] = [saveState(node), savedForm(next)];
    return theirs !== null && typeof mine === typeof theirs && shapeOf(mine) === shapeOf(theirs);
  }
  if (!isObject(next) || (isOpaque(next) && !findNode(next))) return false;
  if (node.kind !== 'instance') {
    return node.kind === (kindOf(next) ?? (sameClass(node.target, next) && builtinOf(next)?.kind));
  }
  return isHooked(node.target) && (kindOf(next) === 'object' || sameClass(node.target, next));
}

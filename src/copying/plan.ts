/**
 * Updates an observed value in place until it equals other data. This is the algorithm behind
 * `reconcile`, a tracker's `revert`, and loading from a storage or a Yjs document.
 */
import { plainKind } from '../collections/builtins';
import { timeOf } from '../collections/date';
import { nodeOf, otherFormOf, snapshotSources, type Node } from '../core/ports/graph';
import { restoreState } from '../core/ports/taking-back';
import { sameClass } from '../data/classes';
import { fieldsOf, hasFieldsOnly, isPair, survivesReconcile } from '../data/fields';
import { itemsOf, spliceAt } from '../data/items';
import { DATA, entriesOf } from '../data/kinds';
import { hasOwnData, resolveProperty } from '../data/properties';
import { bringIn } from '../data/roles';
import { savedAt, savedForm } from '../data/saved';
import { writeBareField, writeField } from '../data/write';
import { gapsBetween, withHoles } from '../util/diff';
import { ABSENT, isObject, type Key } from '../util/values';
import { canBecome } from './can-become';
import { cloneInto, isLive } from './clone';
import { deepEqual } from './equal';
import { keysInPlace, misplacedProperties } from './keys-in-place';
import { haveDifferentKeys, matchItems, type KeyOf } from './match';
import { Pairs, type Claim, type Position } from './pairs';
import { plainCopy } from './plain-copy';

/**
 * A value to store. An object from `next` is replaced by its clone once all pairs are known, so
 * that the clone can refer to the observed values that stay.
 */
export interface PendingValue {
  value: unknown;
}

export type FieldValues = Map<Key, unknown>;

export interface PlanOptions {
  readonly keyOf?: KeyOf;
  /**
   * Takes a value's current snapshot. Given only if `next` is a snapshot of the target, in which
   * case the objects that its parts were taken from are put back, rather than copies.
   */
  readonly snapshotOf?: (value: object) => unknown;
  /** Parts of `next` that are stored as they are, rather than copied. */
  readonly storedAsIs?: readonly object[];
  /**
   * Whether `next` shows which children are shared, so that separate objects in it must end up
   * separate. If not, a shared child stays shared as long as its copies in `next` are equal.
   */
  readonly showsSharing?: boolean;
  /** Whether `next` is what the state itself once held, so that an id may come twice in it. */
  readonly isStored?: boolean;
  /** May change an object's `current` and `wanted` fields before they are compared. */
  adjustFields?(claim: Claim, current: FieldValues, wanted: FieldValues): void;
  /** May pair `next` with a new value, when the current one is `claimed` for other data. */
  onClaimed?(pairs: Pairs, claimed: Node, next: unknown): void;
}

/** Makes `root` equal `next` in one transaction. The caller ensures that `canBecome` holds. */
export function updateInPlace(root: Node, next: unknown, options: PlanOptions): void {
  bringIn(root, () => {
    let plan: Plan | undefined;
    do (plan = new plans.Plan(options, new Pairs(plan?.pairs.losers))).planAll(root, next);
    while (plan.pairs.isOutdated);
    plan.run();
  });
}

/** Works out every write before making any, as `next` may hold live parts of the target. */
export class Plan {
  readonly #toClone: PendingValue[] = [];
  protected readonly writes: (() => void)[] = [];
  /**
   * Writes to getter-setter pairs. They go last, and without the setter's side effects if possible,
   * because `next` already shows the result of those.
   */
  readonly #setters: (() => void)[] = [];

  constructor(
    protected options: PlanOptions,
    readonly pairs: Pairs,
  ) {}

  planAll(root: Node, data: unknown): void {
    const { options, pairs } = this;
    for (const value of options.storedAsIs ?? []) pairs.counterparts.set(value, value);
    pairs.grant({ node: root, next: data });
    pairs.forEach(({ node, next }) => {
      const { length } = this.writes;
      // A derived value, such as a view's result, follows its source and is never written to. When
      // a snapshot is put back it is still planned, to reach its items, and its own writes are
      // dropped.
      const isDerived = node.derived && node !== root;
      if (!isDerived || options.snapshotOf) this.planNode(node, next);
      if (isDerived) this.writes.length = length;
    });
  }

  run(): void {
    for (const pending of this.#toClone)
      pending.value = cloneInto(this.pairs.counterparts, pending.value);
    for (const write of this.writes.concat(this.#setters)) write();
  }

  /**
   * The live value that a part of a snapshot was taken from. If that value has changed since, it is
   * claimed, so that it gets its old contents back.
   */
  #sourceOf(next: unknown): unknown {
    const source = isObject(next) && snapshotSources.get(next);
    if (source && !this.pairs.counterparts.has(next)) {
      this.pairs.counterparts.set(next, source.target);
      if (this.options.snapshotOf!(source.target) !== next)
        this.pairs.grant({ node: source, next });
    }
    return this.pairs.counterpartOf(next) ?? next;
  }

  /**
   * The value that `next` wants at `key`. Saved data in a snapshot stands for the instance that it
   * was saved from, which is claimed so that the data is restored into it.
   */
  #wantedAt(next: object, key: unknown, value: unknown): unknown {
    const source = this.options.snapshotOf && savedAt.get(next)?.get(key);
    if (!source) return value;
    this.pairs.grant({ node: source, next: value });
    return source.target;
  }

  /**
   * Whether `current` can stay where `next` is wanted. If it needs changes inside, it is claimed
   * for `next`. `isMatched` says that their keys have been compared already.
   */
  protected keeps(current: unknown, next: unknown, position: Position, isMatched = false): boolean {
    const { pairs, options } = this;
    if (options.snapshotOf) return Object.is(current, this.#sourceOf(next));
    const counterpart = pairs.counterpartOf(next);
    const node = nodeOf(current);
    if (counterpart && counterpart === current) return pairs.share(node, position);
    if (!node) return !counterpart && deepEqual(current, next);
    if (!isMatched && haveDifferentKeys(current, next, options.keyOf)) return false;
    const existing = pairs.claims.get(node);
    if (existing && !counterpart) {
      const mayShare = !options.showsSharing || current === next || current === existing.next;
      if (mayShare && deepEqual(existing.next, next)) return pairs.share(node, position);
    }
    if (!canBecome(node, next)) return current === next;
    if (pairs.tryGrant({ node, next, position })) return true;
    options.onClaimed?.(pairs, node, next);
    return false;
  }

  protected toStore(value: unknown): PendingValue {
    if (this.options.snapshotOf) return { value: this.#sourceOf(value) };
    const pending: PendingValue = { value };
    if (isObject(value)) this.#toClone.push(pending);
    return pending;
  }

  protected planNode(node: Node, next: unknown): void {
    const { kind, target } = node;
    if (node.saver) {
      const data = plainCopy(savedForm(next));
      if (!deepEqual(target, data)) this.writes.push(() => restoreState(node, data));
      return;
    }
    const source = next as object;
    if (kind === 'array') this.#planItems(node, source);
    else if (kind === 'date') {
      const time = timeOf(source);
      if (!Object.is(time, timeOf(target))) this.writes.push(() => (target as Date).setTime(time));
    } else if (!hasFieldsOnly(kind)) this.#planEntries(node, source);
    // A collection's own fields are reconciled only if `next` is able to have such fields too.
    const hasFields =
      hasOwnData(target) &&
      (hasOwnData(source) || (!plainKind(source) && sameClass(target, source)));
    if (hasFieldsOnly(kind) || hasFields) this.#planProperties(target, source);
  }

  #planProperties(target: object, next: object): void {
    const current = fieldsOf(target);
    const wanted = fieldsOf(next);
    const position = { isItem: false, size: wanted.size };
    const { adjustFields, snapshotOf } = this.options;
    adjustFields?.(this.pairs.current!, current, wanted);
    for (const key of snapshotOf
      ? misplacedProperties(target, [...current.keys()], [...wanted.keys()])
      : []) {
      current.delete(key);
      this.writes.push(() => writeField(target, key, ABSENT));
    }
    for (const [key, value] of current) {
      if (wanted.has(key) || resolveProperty(next, key)?.get) continue;
      if (!survivesReconcile(target, key, value))
        this.writes.push(() => writeField(target, key, ABSENT));
    }
    for (const [key, given] of wanted) {
      const value = this.#wantedAt(next, key, given);
      if (current.has(key) && this.keeps(current.get(key), value, position)) continue;
      const property = resolveProperty(target, key);
      if (property?.get && !property.set) continue;
      const pending = this.toStore(value);
      if (property?.set && isPair(next, key)) {
        this.#setters.push(() => {
          const isSet = (): boolean => deepEqual(Reflect.get(target, key), pending.value);
          if (!isSet()) writeBareField(target, key, pending.value);
          if (!isSet()) writeField(target, key, pending.value);
        });
      } else this.writes.push(() => writeField(target, key, pending.value));
    }
  }

  #planItems(node: Node, next: object): void {
    const current = itemsOf(node.target);
    const wanted = itemsOf(next).map((item, index) => this.#wantedAt(next, index, item));
    const sources = matchItems(current, wanted, this.options.keyOf);
    const position = { isItem: true, size: wanted.length };
    const kept = sources.map((from, at) =>
      from >= 0 && this.keeps(current[from], wanted[at], position, true) ? from : -1,
    );
    for (const { index, count, end } of gapsBetween(kept, current.length)) {
      const values = wanted
        .slice(index, end)
        .map((item, at) =>
          kept[index + at] < 0 ? this.toStore(item) : { value: current[kept[index + at]] },
        );
      this.writes.push(() => {
        const added = withHoles(values.map(({ value }) => value));
        spliceAt(node, 'reconcile', index, count, added);
      });
    }
  }

  #planEntries({ kind, target }: Node, next: object): void {
    const current = new Map(entriesOf(target, kind));
    const position = { isItem: true, size: current.size };
    const wanted = [...entriesOf(next, kind)].map(([key, given]) => {
      const value = this.#wantedAt(next, key, given);
      if (kind !== 'set') {
        const stays = current.has(key) && this.keeps(current.get(key), value, position);
        return { key, stays, pending: stays ? { value: current.get(key) } : this.toStore(value) };
      }
      // A member's snapshot stands for that member, as does its Proxy or the object behind it.
      const member =
        (isObject(value) &&
          !current.has(value) &&
          (snapshotSources.get(value)?.target ?? otherFormOf(value))) ||
        value;
      const stays = current.has(member) && (!isLive(value) || this.keeps(member, value, position));
      if (stays) return { key: member, stays, pending: { value: member } };
      return { key: ABSENT, stays, pending: isLive(value) ? this.toStore(value) : { value } };
    });
    const inPlace = keysInPlace(
      [...current.keys()],
      wanted.map(({ key }) => key),
    );
    this.writes.push(() => {
      for (const key of current.keys())
        if (!inPlace.has(key)) DATA[kind].write(target, key, ABSENT);
      for (const { key, stays, pending } of wanted) {
        if (stays && inPlace.has(key)) continue;
        // A new Map key that also occurs as a value in `next` is replaced by that value's
        // counterpart, as in a clone.
        const own = (!current.has(key) && this.pairs.counterpartOf(key)) || key;
        DATA[kind].write(target, own, pending.value);
      }
    });
  }
}

/** `notifying/model` puts a subclass here, which knows of roles and ids. */
export const plans = { Plan };

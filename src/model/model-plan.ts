/**
 * The plan of a `reconcile` or a load, for state that has models in it. It works out which live
 * value stands for each piece of data under a role, and leaves the writes to the plan that it
 * extends.
 */
import { deepEqual } from '../copying/equal';
import type { Claim, Pairs, Position } from '../copying/pairs';
import { Plan, type FieldValues, type PendingValue } from '../copying/plan';
import { nodeOf, type Kind, type Node } from '../core/ports/graph';
import { sameClass } from '../data/classes';
import { itemsOf } from '../data/items';
import { entriesOf, kindOf } from '../data/kinds';
import { writableCopy } from '../data/writable-copy';
import { ABSENT, identity, isObject } from '../util/values';
import { arrivals } from './arrival';
import { createCollection, noteHeld } from './attach';
import { pointField } from './bring-in';
import { keyOfChild, pathIn, type ModelPlanOptions } from './claim-paths';
import { doubtWithId } from './cut-off';
import { hasBlankId, isModel, isOtherEntity, NO_MAKER, noMakerError, UniqueIds } from './entities';
import { idKeyOf, idOf, MissingId, readId } from './ids';
import { idIn, inKindOf, keyLikeId } from './json-forms';
import { doubtTarget } from './look-up';
import { collectionKindFor, isRecord, makeFor } from './making';
import {
  keyWithoutRole,
  matchInstances,
  mayNeedOtherClass,
  noteClassMade,
  valuesIn,
  type Entry,
} from './matching';
import {
  collectionKindOf,
  fieldRolesOf,
  isOffLimits,
  itemRolesOf,
  nodeBehind,
  ownerOf,
  roleAt,
} from './node-roles';
import { fillQuickly } from './quick-fill';
import { idsIn } from './reading';
import { referencesOf } from './repoint';
import { appliesToItems, type FieldRole } from './roles';

export class ModelPlan extends Plan {
  readonly #arrival = arrivals.open!;
  readonly #given: ModelPlanOptions;
  /** Values that are to be stored as they are. */
  readonly #live = new Set<unknown>();
  /** The writes that fill new values. They go first, so that nobody sees those half filled. */
  readonly #fills: (() => void)[] = [];
  /** Data that has to find an instance by another route, as no role can make it one. */
  readonly #unmade = new Map<unknown, Claim>();

  constructor(given: ModelPlanOptions, pairs: Pairs) {
    super(given, pairs);
    this.#given = given;
    this.options = {
      ...given,
      adjustFields: (claim, current, wanted) => {
        given.adjustFields?.(claim, current, wanted);
        if (!claim.node.roles) return;
        if (given.snapshotOf) this.#showTargets(claim, current, wanted);
        else this.#adjustFields(claim, current, wanted);
      },
    };
  }

  override run(): void {
    for (const [data, claim] of this.#unmade) {
      if (!this.pairs.counterpartOf(data))
        throw noMakerError(pathIn(claim, keyOfChild(claim, data), this.#given));
    }
    for (const write of this.#fills.concat(this.writes.splice(0))) this.writes.push(write);
    super.run();
  }

  protected override planNode(node: Node, next: unknown): void {
    const { options, writes } = this;
    const { length } = writes;
    if (options.snapshotOf) {
      if (node.roles?.pointsAt(0, undefined)) valuesIn(node, next as object).forEach(doubtTarget);
    } else if (fieldRolesOf(node) && !node.saver) {
      next = fillQuickly(node, next);
      if (next === undefined) return;
    } else if (collectionKindOf(node.target)) {
      const roles = itemRolesOf(node);
      if (roles) next = this.#liveItems(this.pairs.current!, roles.itemRole);
      const keyOf = roles
        ? identity
        : keyWithoutRole(this.pairs.current!, this.#given, (data) => this.#needsInstance(data));
      // The plan matches an array's items by this option, so it is set for this array alone.
      if (keyOf) this.options = { ...options, keyOf };
    }
    super.planNode(node, next);
    this.options = options;
    if (this.#arrival.isNew(node))
      for (const write of writes.splice(length)) this.#fills.push(write);
  }

  protected override keeps(
    current: unknown,
    next: unknown,
    position: Position,
    isMatched?: boolean,
  ): boolean {
    if (this.#live.has(next)) return current === next;
    const { snapshotOf, isStored } = this.options;
    if (snapshotOf || !isOtherEntity(current, next) || hasBlankId(current, isStored))
      return super.keeps(current, next, position, isMatched);
    if (isModel(current)) this.#needsInstance(next);
    return false;
  }

  protected override toStore(value: unknown): PendingValue {
    return this.#live.has(value) ? { value } : super.toStore(value);
  }

  #asLive(value: unknown): unknown {
    if (isObject(value)) this.#live.add(value);
    return value;
  }

  #needsInstance(data: unknown): void {
    if (kindOf(data) === 'object') this.#unmade.set(data, this.pairs.current!);
  }

  /** A snapshot is put back with the very targets that it has, and not by their ids. */
  #showTargets({ node, next }: Claim, current: FieldValues, wanted: FieldValues): void {
    for (const key of wanted.keys()) {
      if (roleAt(node, key)?.roleName !== 'ref') continue;
      if (current.has(key)) current.set(key, node.read(key));
      wanted.set(key, Reflect.get(next as object, key));
      doubtTarget(wanted.get(key));
    }
  }

  #adjustFields(claim: Claim, current: FieldValues, wanted: FieldValues): void {
    const { node } = claim;
    const position = { isItem: false, size: wanted.size };
    for (const [key, data] of wanted) {
      const role = roleAt(node, key);
      const value = current.get(key);
      if (!current.has(key) && isOffLimits(node, key)) wanted.delete(key);
      if (!wanted.has(key) || (!role && !isObject(value))) continue;
      const pathOf = (): unknown[] => pathIn(claim, key, this.#given);
      const kind = appliesToItems(role) && collectionKindFor(value, data, pathOf);
      if (!appliesToItems(role)) wanted.set(key, inKindOf(value, data, pathOf));
      else if (kind) wanted.set(key, this.#collectionFor(value, data, kind, role, position));
      else if (role.roleName === 'holds')
        wanted.set(key, this.#valueFor(value, data, role, position, pathOf));
      else {
        const id = idIn(data, role, pathOf);
        this.writes.push(() => pointField(node, key, this.#withOwnTarget(id)));
        wanted.delete(key);
      }
    }
    for (const key of current.keys()) if (!wanted.has(key)) current.delete(key);
  }

  /** A draft may refer to a child of its own that has no id yet, which is then copied too. */
  #withOwnTarget(id: unknown): unknown {
    const copy = id instanceof MissingId && this.pairs.counterpartOf(id.target);
    return copy ? new MissingId(copy) : id;
  }

  /** The collection that is to take `data`: the current one if it can. */
  #collectionFor(
    current: unknown,
    data: unknown,
    kind: Kind,
    role: FieldRole,
    position: Position,
  ): unknown {
    const { pairs } = this;
    const counterpart = pairs.counterpartOf(data);
    // Rows that share a list in the data, such as an empty one, still need a list each.
    const next =
      counterpart && counterpart !== current ? writableCopy(data as object, kindOf(data)!) : data;
    if (collectionKindOf(current) && super.keeps(current, next, position, true))
      return this.#asLive(current);
    const node = createCollection(kind, role, pairs.current!.node.target);
    pairs.grant({ node, next });
    return this.#asLive(node.target);
  }

  /** The live value for data under `holds`. `current` is the one that is there for it, if any. */
  #valueFor(
    current: unknown,
    data: unknown,
    role: FieldRole,
    position: Position,
    pathOf: () => unknown[],
  ): unknown {
    if (data === null || data === undefined || data === ABSENT) return data;
    const { pairs } = this;
    const counterpart = nodeOf(pairs.counterpartOf(data));
    if (counterpart?.kind === 'instance' && pairs.claims.has(counterpart))
      return this.#asLive(counterpart.target);
    // What a codec has decoded would be stored as it is, but here it is data like any other.
    if (counterpart?.target === data) pairs.counterparts.delete(data);
    const node = noteHeld(current);
    const owner = ownerOf(pairs.current!.node);
    // What a draft or a snapshot of this model holds has been made already.
    if (isObject(data) && this.#isFromModel() && !isModel(nodeBehind(data)?.target)) return data;
    let made: unknown;
    let isThere = (node || nodeOf(current)?.saver) && !isOtherEntity(current, data);
    if (
      isThere &&
      node &&
      role !== NO_MAKER &&
      isRecord(data) &&
      mayNeedOtherClass(node, data, role)
    ) {
      made = makeFor(data, role, owner, pathOf);
      isThere = isObject(made) && sameClass(made, node.target);
    }
    if (isThere && this.#takes(current, data, position)) return this.#asLive(current);
    if (role === NO_MAKER) throw noMakerError(pathOf());
    made ??= makeFor(data, role, owner, pathOf);
    const instance = noteHeld(made);
    if (!instance) return this.#asLive(deepEqual(current, made) ? current : made);
    if (isRecord(data)) pairs.grant({ node: instance, next: data });
    noteClassMade(role, instance.target);
    doubtWithId(readId(data, idKeyOf(made)), made);
    return this.#asLive(made);
  }

  /** Whether the data of the current claim is itself a model, or a collection with a role. */
  #isFromModel(): boolean {
    return !!nodeBehind(this.pairs.current!.next)?.roles;
  }

  #takes(instance: unknown, data: unknown, position: Position): boolean {
    const node = nodeOf(instance)!;
    // `keeps` takes an object of a class that is not hooked for no data at all.
    return isRecord(data) && !kindOf(data) && !node.saver
      ? this.pairs.tryGrant({ node, next: data, position })
      : super.keeps(instance, data, position, true);
  }

  /** A plain collection of the live items that a collection with a role is to have. */
  #liveItems(claim: Claim, role: FieldRole): object {
    const { kind, target } = claim.node;
    const given = idsIn(claim.next) ?? claim.next;
    const data = inKindOf(target, given, () => []) as object;
    const entries: Entry[] =
      kind === 'array' ? [...itemsOf(data).entries()] : [...entriesOf(data, kind)];
    const pathAt = (at: number): unknown[] =>
      pathIn(claim, kind === 'map' ? entries[at][0] : at, this.#given);
    const isRef = role.roleName === 'ref';
    const items = isRef
      ? this.#targetsFor(claim.node, entries, role, pathAt)
      : this.#instancesFor(claim, entries, role, pathAt);
    if (kind !== 'map') return kind === 'set' ? new Set(items) : items;
    return new Map(
      entries.map(([key, item], at) => {
        const id = isRef ? idOf(item, role) : readId(item, idKeyOf(items[at]));
        return [data === given ? key : keyLikeId(target, key, id), items[at]];
      }),
    );
  }

  #targetsFor(node: Node, entries: Entry[], role: FieldRole, pathAt: PathAt): unknown[] {
    const arrival = this.#arrival;
    // What a constructor has put there may only look like the targets.
    const references = arrival.isNew(node) ? [] : referencesOf(node);
    const byId = new Map(references.map(({ value }) => [idOf(value, role, arrival.time), value]));
    return entries.map(([, data], at) => {
      if (data === null || data === undefined || data === ABSENT) return data;
      const id = this.#withOwnTarget(idIn(data, role, () => pathAt(at)));
      doubtTarget(byId.get(id));
      return this.#asLive(
        id instanceof MissingId ? id.target : (byId.get(id) ?? arrival.placeholderFor(id, role)),
      );
    });
  }

  #instancesFor(
    { node, parentClaim }: Claim,
    entries: Entry[],
    role: FieldRole,
    pathAt: PathAt,
  ): unknown[] {
    const { keyOf, isStored, spare } = this.#given;
    const current = (!parentClaim && spare?.slice()) || valuesIn(node);
    const matches = matchInstances(node, current, entries, keyOf);
    const position = { isItem: true, size: entries.length };
    // The state may hold one id twice, as two drafts do, and has to take its own data back.
    const ids = isStored || this.#isFromModel() ? undefined : new UniqueIds();
    return entries.map(([, data], at) => {
      const item = this.#valueFor(matches[at], data, role, position, () => pathAt(at));
      if (isModel(item) && item !== data)
        ids?.add(readId(data, idKeyOf(item)), () => pathAt(at), item === matches[at]);
      return item;
    });
  }
}

type PathAt = (position: number) => unknown[];

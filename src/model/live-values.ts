/** Works out, for a plan, which live value stands for each piece of data under a role. */
import { deepEqual } from '../copying/equal';
import type { Claim, Pairs, Position } from '../copying/pairs';
import { nodeOf, type Kind, type Node } from '../core/ports/graph';
import { sameClass } from '../data/classes';
import { itemsOf } from '../data/items';
import { entriesOf, kindOf } from '../data/kinds';
import { writableCopy } from '../data/writable-copy';
import { ABSENT, isObject } from '../util/values';
import { arrivals } from './arrival';
import { createCollection, noteHeld } from './attach';
import { pathIn, type ModelPlanOptions } from './claim-paths';
import { doubtWithId } from './cut-off';
import { isModel, isOtherEntity, NO_MAKER, noMakerError, UniqueIds } from './entities';
import { idKeyOf, idOf, MissingId, readId } from './ids';
import { idIn, inKindOf, keyLikeId } from './json-forms';
import { doubtTarget } from './look-up';
import { isRecord, makeFor } from './making';
import { matchInstances, mayNeedOtherClass, noteClassMade, valuesIn, type Entry } from './matching';
import { collectionKindOf, nodeBehind, ownerOf } from './node-roles';
import { idsIn } from './reading';
import { referencesOf } from './repoint';
import type { FieldRole } from './roles';

type PathAt = (position: number) => unknown[];

export class LiveValues {
  readonly #live = new Set<unknown>();

  /** `keeps` asks the plan whether `current` can stay, and take `next` in place. */
  constructor(
    readonly options: ModelPlanOptions,
    readonly pairs: Pairs,
    readonly keeps: (current: unknown, next: unknown, position: Position) => boolean,
  ) {}

  /** Whether it was given out here, and so is to be stored as it is. */
  has(value: unknown): boolean {
    return this.#live.has(value);
  }

  /** A draft may refer to a child of its own that has no id yet, which is then copied too. */
  withOwnTarget(id: unknown): unknown {
    const copy = id instanceof MissingId && this.pairs.counterpartOf(id.target);
    return copy ? new MissingId(copy) : id;
  }

  /** The collection that is to take `data`: the current one if it can. */
  collectionFor(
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
    if (collectionKindOf(current) && this.keeps(current, next, position))
      return this.#asLive(current);
    const node = createCollection(kind, role, pairs.current!.node.target);
    pairs.grant({ node, next });
    return this.#asLive(node.target);
  }

  /** The live value for data under `holds`. `current` is the one that is there for it, if any. */
  valueFor(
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
      : this.keeps(instance, data, position);
  }

  /** A plain collection of the live items that a collection with a role is to have. */
  itemsFor(claim: Claim, role: FieldRole): object {
    const { kind, target } = claim.node;
    const given = idsIn(claim.next) ?? claim.next;
    const data = inKindOf(target, given, () => []) as object;
    const entries: Entry[] =
      kind === 'array' ? [...itemsOf(data).entries()] : [...entriesOf(data, kind)];
    const pathAt = (at: number): unknown[] =>
      pathIn(claim, kind === 'map' ? entries[at][0] : at, this.options);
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
    const arrival = arrivals.open!;
    // What a constructor has put there may only look like the targets.
    const references = arrival.isNew(node) ? [] : referencesOf(node);
    const byId = new Map(references.map(({ value }) => [idOf(value, role, arrival.time), value]));
    return entries.map(([, data], at) => {
      if (data === null || data === undefined || data === ABSENT) return data;
      const id = this.withOwnTarget(idIn(data, role, () => pathAt(at)));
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
    const { keyOf, isStored, spare } = this.options;
    const current = (!parentClaim && spare?.slice()) || valuesIn(node);
    const matches = matchInstances(node, current, entries, keyOf);
    const position = { isItem: true, size: entries.length };
    // The state may hold one id twice, as two drafts do, and has to take its own data back.
    const ids = isStored || this.#isFromModel() ? undefined : new UniqueIds();
    return entries.map(([, data], at) => {
      const item = this.valueFor(matches[at], data, role, position, () => pathAt(at));
      if (isModel(item) && item !== data)
        ids?.add(readId(data, idKeyOf(item)), () => pathAt(at), item === matches[at]);
      return item;
    });
  }

  #asLive(value: unknown): unknown {
    if (isObject(value)) this.#live.add(value);
    return value;
  }
}

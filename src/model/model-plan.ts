/**
 * The plan of a `reconcile` or a load, for state that has models in it. It puts live values in
 * place of the data under each role, and leaves the writes to the plan that it extends.
 */
import type { Claim, Pairs, Position } from '../copying/pairs';
import { Plan, type FieldValues, type PendingValue } from '../copying/plan';
import type { Node } from '../core/ports/graph';
import { kindOf } from '../data/kinds';
import { identity, isObject } from '../util/values';
import { arrivals } from './arrival';
import { pointField } from './bring-in';
import { keyOfChild, pathIn, type ModelPlanOptions } from './claim-paths';
import { hasBlankId, isModel, isOtherEntity, noMakerError } from './entities';
import { idIn, inKindOf } from './json-forms';
import { LiveValues } from './live-values';
import { doubtTarget } from './look-up';
import { collectionKindFor } from './making';
import { keyWithoutRole, valuesIn } from './matching';
import { collectionKindOf, fieldRolesOf, isOffLimits, itemRolesOf, roleAt } from './node-roles';
import { fillQuickly } from './quick-fill';
import { appliesToItems } from './roles';

export class ModelPlan extends Plan {
  readonly #arrival = arrivals.open!;
  readonly #given: ModelPlanOptions;
  readonly #live: LiveValues;
  /** The writes that fill new values. They go first, so that nobody sees those half filled. */
  readonly #fills: (() => void)[] = [];
  /** Data that has to find an instance by another route, as no role can make it one. */
  readonly #unmade = new Map<unknown, Claim>();

  constructor(given: ModelPlanOptions, pairs: Pairs) {
    super(given, pairs);
    this.#given = given;
    this.#live = new LiveValues(given, pairs, (current, next, position) =>
      super.keeps(current, next, position, true),
    );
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
      if (roles) next = this.#live.itemsFor(this.pairs.current!, roles.itemRole);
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
      else if (kind) wanted.set(key, this.#live.collectionFor(value, data, kind, role, position));
      else if (role.roleName === 'holds')
        wanted.set(key, this.#live.valueFor(value, data, role, position, pathOf));
      else {
        const id = idIn(data, role, pathOf);
        this.writes.push(() => pointField(node, key, this.#live.withOwnTarget(id)));
        wanted.delete(key);
      }
    }
    for (const key of current.keys()) if (!wanted.has(key)) current.delete(key);
  }
}

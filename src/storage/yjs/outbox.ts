/** From the state to the document. Steps wait for the commit's end, so a rollback leaves no trace. */
import type * as Y from 'yjs';
import { spliceItems } from '../../collections/splice';
import { valueOf, type Edit } from '../../core/edit';
import { popOnRollback } from '../../core/journal';
import type { InstanceNode } from '../../core/node';
import { findNode } from '../../core/registry';
import { ABSENT, isObject } from '../../core/values';
import { deepEqual, itemsOf } from '../../owners/equal';
import { accessorPairs, ownProperty, storageOf, type Key } from '../../owners/inspect';
import type { Walk } from '../../tracking/walk';
import { isShared, sharedEntries, type Converter } from './convert';
import { checkKey, fromAtom, TAG, toName } from './format';
import { positionsIn } from './lists';
import { storedOf, Twin, WalkFrom, type Twins, type YType } from './twin';

interface Put {
  readonly twin: Twin;
  readonly name: string;
  /** `ABSENT` deletes. */
  readonly slot: unknown;
}

interface Replace {
  readonly twin: Twin;
  readonly index: number;
  readonly count: number;
  readonly added: readonly unknown[];
  removed?: readonly unknown[];
}

export type Step = Put | Replace;

export class Outbox {
  steps: Step[] = [];

  constructor(
    readonly twins: Twins,
    readonly converter: Converter,
  ) {}

  /** The steps for an edit, one for each place of its node. Throws if Yjs cannot hold the result. */
  plan({ node, store, change, detail }: Edit): Step[] {
    const steps: Step[] = [];
    const walk = new WalkFrom([], node.target);
    const { contents } = node as InstanceNode;
    for (const twin of this.twins.ofNode(node)) {
      walk.from(twin);
      if (change.type === 'splice') {
        const { index, removed, added } = change;
        if (steps.length > 0) walk.multiply(added.length);
        steps.push({
          twin,
          index,
          count: removed.length,
          added: this.converter.encodeItems(added, index, walk),
        });
      } else if (change.type !== 'call') {
        let value = valueOf(change);
        if (contents || twin.items) {
          // A collection shares its contents alone.
          if (!contents || store !== contents) continue;
          checkKey(change.key, walk);
          if (node.kind === 'set' && value !== ABSENT) value = true;
        } else {
          if (typeof change.key !== 'string') continue;
          const property =
            store && (detail?.descriptor ?? ownProperty(node.raw, change.key as Key));
          const isData = !property || (property.enumerable && 'value' in property);
          if (!isData || !isShared(node.kind, change.key, value)) value = ABSENT;
        }
        steps.push(this.#put(twin, change.key, value, walk));
      }
    }
    return steps;
  }

  #put(twin: Twin, key: unknown, value: unknown, walk: Walk): Put {
    const slot = value === ABSENT ? value : walk.at(key, value, this.converter.encode);
    return { twin, name: toName(key), slot };
  }

  /** Takes the steps of an edit that has been stored. */
  add(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.twin.isShared) this.#take(step);
      else if (step.twin.live) this.#upgrade(step.twin);
    }
  }

  #take(step: Step): void {
    if ('name' in step) this.twins.put(step.twin, step.name, step.slot);
    else step.removed = this.twins.splice(step.twin, step.index, step.count, step.added);
    this.steps.push(step);
    popOnRollback(this.steps);
  }

  /** Plain JSON cannot be edited in part, so shared types take its place. */
  #upgrade(inner: Twin): void {
    let top = inner;
    while (!top.parent!.isShared) top = top.parent!;
    const twin = top.parent!;
    const slot = this.converter.encode(top.node!.target, new WalkFrom().from(top));
    if (top.name !== undefined) this.#take({ twin, name: top.name, slot });
    else this.#take({ twin, index: twin.items!.indexOf(top), count: 1, added: [slot] });
  }

  /** Whether user code, which no record describes in full, has a say in what the twin's node holds. */
  static runsUserCode({ node }: Twin): boolean {
    return (
      !!node &&
      (!!node.hooks || (node.kind === 'instance' && accessorPairs(node.target).length > 0))
    );
  }

  /** Sends whatever the twin's node holds and the document does not. */
  refresh(twin: Twin): void {
    if (!twin.isShared) return this.#upgrade(twin);
    const { target, kind } = twin.node!;
    const walk = new WalkFrom([], target).from(twin);
    const holds = (slot: unknown, value: unknown): boolean => {
      if (slot instanceof Twin)
        return isObject(value) && !!slot.node && slot.node === findNode(value);
      if (slot instanceof Uint8Array)
        return value instanceof Uint8Array && `${slot}` === `${value}`;
      return Object.is(fromAtom(slot, walk), value);
    };
    if (twin.items) {
      const [slots, items] = [twin.items, itemsOf(target)];
      const shared = Math.min(slots.length, items.length);
      let [index, tail] = [0, 0];
      while (index < shared && holds(slots[index], items[index])) index++;
      while (index + tail < shared && holds(slots.at(-1 - tail), items.at(-1 - tail))) tail++;
      const added = this.converter.encodeItems(
        items.slice(index, items.length - tail),
        index,
        walk,
      );
      const count = slots.length - tail - index;
      if (count + added.length > 0) this.#take({ twin, index, count, added });
      return;
    }
    const held = this.#entriesOf(twin);
    for (const [key, value] of sharedEntries(storageOf(target), kind)) {
      checkKey(key, walk);
      const name = toName(key);
      const slot = twin.children?.get(name) ?? held.get(name);
      const stays =
        held.delete(name) &&
        (kind === 'set' || holds(slot, value) || this.#equals(slot, value, walk));
      if (!stays) this.#take(this.#put(twin, key, value, walk));
    }
    for (const name of held.keys()) if (name !== TAG) this.#take({ twin, name, slot: ABSENT });
  }

  /** A getter may give new plain data each time, which must not be sent back and forth for ever. */
  #equals(slot: unknown, value: unknown, walk: Walk): boolean {
    if (!(slot instanceof Twin) || !isObject(value) || findNode(value)) return false;
    if (slot.isShared && !(slot.stored as YType).doc) return false;
    return deepEqual((this.converter.decode(slot.stored, walk) as Twin).node!.target, value);
  }

  /** What the twin's Y.Map will hold after the waiting steps. */
  #entriesOf(twin: Twin): Map<string, unknown> {
    const type = twin.stored as Y.Map<unknown>;
    const entries = new Map<string, unknown>(type.doc ? type.entries() : type['_prelimContent']);
    for (const step of this.steps) {
      if (step.twin !== twin || !('name' in step)) continue;
      if (step.slot === ABSENT) entries.delete(step.name);
      else entries.set(step.name, step.slot);
    }
    return entries;
  }

  isWaiting(twin: Twin, name: string): boolean {
    return this.steps.some((step) => step.twin === twin && 'name' in step && step.name === name);
  }

  /** Call inside a Yjs transaction. `isAhead` tells a twin whose type has changes that it lacks. */
  flush(isAhead: (twin: Twin) => boolean): void {
    const { steps } = this;
    this.steps = [];
    let crossed: Map<Twin, unknown[]> | undefined;
    for (const { twin } of steps) {
      if (twin.items && !crossed?.has(twin) && isAhead(twin))
        (crossed ??= new Map()).set(twin, itemsBefore(twin, steps));
    }
    for (const step of steps) {
      const type = step.twin.stored as YType;
      const [map, list] = [type as Y.Map<unknown>, type as Y.Array<unknown>];
      // A peer deleted it, or something above it, while the step waited.
      if (!type.doc || type._item?.deleted) continue;
      if ('name' in step) {
        if (step.slot === ABSENT) map.delete(step.name);
        else map.set(step.name, storedOf(step.slot));
      } else if (crossed?.has(step.twin)) {
        merge(list, crossed.get(step.twin)!, step);
      } else {
        if (step.count > 0) list.delete(step.index, step.count);
        if (step.added.length > 0) list.insert(step.index, step.added.map(storedOf));
      }
    }
  }
}

function itemsBefore(twin: Twin, steps: readonly Step[]): unknown[] {
  const items = [...twin.items!];
  for (const step of steps.toReversed()) {
    if (step.twin === twin && 'index' in step)
      spliceItems(items, step.index, step.added.length, step.removed!);
  }
  return items.map(storedOf);
}

/** Makes a splice that was meant for `base` in a list that has moved on, going by the items. */
function merge(list: Y.Array<unknown>, base: unknown[], { index, count, added }: Replace): void {
  const positions = positionsIn(list.toArray(), base);
  const doomed = positions.slice(index, index + count).filter((at) => at >= 0);
  const after = positions.slice(0, index).findLast((at) => at >= 0) ?? -1;
  for (const at of doomed.sort((a, b) => b - a)) list.delete(at, 1);
  const stored = added.map(storedOf);
  list.insert(after + 1 - doomed.filter((at) => at < after).length, stored);
  spliceItems(base, index, count, stored);
}

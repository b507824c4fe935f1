/** From the state to the document. Steps wait for the commit's end, so a rollback leaves no trace. */
import { valueOf, type Edit } from '../../core/edit';
import { popOnRollback } from '../../core/journal';
import type { InstanceNode } from '../../core/node';
import { findNode } from '../../core/registry';
import { ABSENT, forEachItem, isObject } from '../../core/values';
import { deepEqual, itemsOf } from '../../owners/equal';
import { accessorPairs, ownProperty, storageOf, type Key } from '../../owners/inspect';
import type { Walk } from '../../tracking/walk';
import { isComputed, isStored } from '../fields';
import { align } from './align';
import { countCopies, sharedEntries, type Converter } from './convert';
import { checkKey, TAG, toName } from './format';
import type { Put, Step } from './steps';
import { Twin, WalkFrom, type Twins } from './twin';

export class Outbox {
  steps: Step[] = [];

  constructor(
    readonly twins: Twins,
    readonly converter: Converter,
    /** Whether the document has changed at a name, and the state is yet to hear of it. */
    readonly isDue: (twin: Twin, name: string) => boolean,
  ) {}

  /** The steps for an edit, one for each place of its node. Throws if Yjs cannot hold the result. */
  plan({ node, store, change, detail }: Edit): Step[] {
    const steps: Step[] = [];
    // Sent again, as on freezing, a value would compete with what peers do to it.
    if (
      detail?.quiet &&
      detail.previous &&
      detail.previous.enumerable === detail.descriptor?.enumerable
    )
      return steps;
    const walk = new WalkFrom([], node.target);
    const { contents } = node as InstanceNode;
    for (const twin of this.twins.ofNode(node)) {
      walk.from(twin);
      if (change.type === 'splice') {
        const { index, removed, added } = change;
        if (steps.length > 0) walk.multiply(added.length);
        else this.#count(twin, added, index);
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
          if (!isData || !isStored(node.kind, change.key, value)) value = ABSENT;
        }
        if (steps.length === 0 && isObject(value)) {
          countCopies(value, new WalkFrom().from(twin, change.key));
        }
        steps.push(this.#put(twin, change.key, value, walk));
      }
    }
    return steps;
  }

  #count(twin: Twin, added: readonly unknown[], index: number): void {
    let walk: WalkFrom | undefined;
    let sizes: Map<object, number> | undefined;
    forEachItem(added, (item, at) => {
      if (!isObject(item)) return;
      countCopies(item, (walk ??= new WalkFrom()).from(twin, index + at), (sizes ??= new Map()));
    });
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

  /** Sends whatever the twin's node holds and the document does not. `written` wins over news. */
  refresh(twin: Twin, written?: unknown): void {
    if (!twin.isShared) return this.#upgrade(twin);
    const { target, kind } = twin.node!;
    const walk = new WalkFrom([], target).from(twin);
    const holds = (slot: unknown, value: unknown): boolean =>
      slot instanceof Twin
        ? isObject(value) && !!slot.node && slot.node === findNode(value)
        : this.converter.standsFor(slot, value, walk);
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
        held.delete(name) && (kind === 'set' || holds(slot, value) || this.#takesOver(slot, value));
      if (!stays && (key === written || !this.isDue(twin, name)))
        this.#take(this.#put(twin, key, value, walk));
    }
    for (const name of held.keys()) {
      if (name === TAG || this.isDue(twin, name) || isComputed(twin.node!, name)) continue;
      this.#take({ twin, name, slot: ABSENT });
    }
  }

  /**
   * Lets `value` have the twin's place if the document holds its contents already. A getter may give
   * a new object, or one that a field holds too, and peers would send that back and forth for ever.
   */
  #takesOver(slot: unknown, value: unknown): boolean {
    if (!(slot instanceof Twin) || slot.unsent || !isObject(value)) return false;
    const below = new Set<Twin>();
    slot.forEach((twin) => below.add(twin));
    if (this.steps.some((step) => below.has(step.twin))) return false;
    const fresh = this.converter.decodeAs(slot.stored, slot.kind, new WalkFrom().from(slot));
    if (!deepEqual(fresh.node!.target, value)) return false;
    const node = findNode(value);
    if (!node) return true;
    if (align(fresh, node).length > 0) return false;
    this.twins.put(slot.parent!, slot.name!, fresh);
    return true;
  }

  /** What the twin's Y.Map will hold after the waiting steps. */
  #entriesOf(twin: Twin): Map<string, unknown> {
    const entries = new Map((twin.unsent ?? twin.stored) as Iterable<[string, unknown]>);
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
}

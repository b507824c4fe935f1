/** From the state to the document. Writes wait for the commit's end, so a rollback leaves no trace. */
import { deepEqual } from '../../copying/equal';
import { newValueOf, type Edit } from '../../core/ports/edits';
import { findNode } from '../../core/ports/graph';
import { UndoableList } from '../../core/ports/taking-back';
import { dataChangedBy, FOR_STORAGE, hasFieldsOnly, isComputed } from '../../data/fields';
import { itemsOf } from '../../data/items';
import { isEntryEdit } from '../../data/write';
import type { Walk } from '../../tracking/json/walk';
import { forEachItem } from '../../util/arrays';
import { ABSENT, isObject } from '../../util/values';
import { align } from './align';
import { BoundType, WalkFrom, type BoundTypes } from './bound-types';
import { countCopies, sharedEntries, type Converter } from './convert';
import type { DocumentWrite, Put } from './document-writes';
import { checkKey, TAG, toName } from './format';

export class Outgoing {
  readonly writes = new UndoableList<DocumentWrite>();

  constructor(
    readonly boundTypes: BoundTypes,
    readonly converter: Converter,
    /** Whether the document has changed at a name, and the state is yet to hear of it. */
    readonly isDue: (bound: BoundType, name: string) => boolean,
  ) {}

  /** The writes for an edit, one for each place of its node. Throws if Yjs cannot hold the result. */
  plan(edit: Edit): DocumentWrite[] {
    const { node, change, detail } = edit;
    const writes: DocumentWrite[] = [];
    // Sent again, as on freezing, a value would compete with what peers do to it.
    if (
      detail?.quiet &&
      detail.previous &&
      detail.previous.enumerable === detail.descriptor?.enumerable
    )
      return writes;
    const walk = new WalkFrom([], node.target);
    for (const bound of this.boundTypes.ofNode(node)) {
      walk.from(bound);
      if (change.type === 'splice') {
        const { index, removed, added } = change;
        if (writes.length > 0) walk.multiply(added.length);
        else this.#count(bound, added, index);
        writes.push({
          bound,
          index,
          count: removed.length,
          added: this.converter.encodeItems(added, index, walk),
        });
      } else if (change.type !== 'call') {
        let value = newValueOf(change);
        if (!hasFieldsOnly(node.kind)) {
          // A collection shares its contents alone.
          if (!isEntryEdit(edit)) continue;
          checkKey(change.key, walk);
          if (node.kind === 'set' && value !== ABSENT) value = true;
        } else {
          if (typeof change.key !== 'string') continue;
          [, value] = dataChangedBy(edit, FOR_STORAGE);
        }
        if (writes.length === 0 && isObject(value)) {
          countCopies(value, new WalkFrom().from(bound, change.key));
        }
        writes.push(this.#put(bound, change.key, value, walk));
      }
    }
    return writes;
  }

  #count(bound: BoundType, added: readonly unknown[], index: number): void {
    let walk: WalkFrom | undefined;
    let sizes: Map<object, number> | undefined;
    forEachItem(added, (item, at) => {
      if (!isObject(item)) return;
      countCopies(item, (walk ??= new WalkFrom()).from(bound, index + at), (sizes ??= new Map()));
    });
  }

  #put(bound: BoundType, key: unknown, value: unknown, walk: Walk): Put {
    const encoded = value === ABSENT ? value : walk.at(key, value, this.converter.encode);
    return { bound, name: toName(key), encoded };
  }

  /** Takes the writes of an edit that has been stored. */
  add(writes: readonly DocumentWrite[]): void {
    for (const write of writes) {
      if (write.bound.isShared) this.#take(write);
      else if (write.bound.live) this.#upgrade(write.bound);
    }
  }

  #take(write: DocumentWrite): void {
    if ('name' in write) this.boundTypes.put(write.bound, write.name, write.encoded);
    else write.removed = this.boundTypes.splice(write.bound, write.index, write.count, write.added);
    this.writes.push(write);
  }

  /** Plain JSON cannot be edited in part, so shared types take its place. */
  #upgrade(inner: BoundType): void {
    let top = inner;
    while (!top.parent!.isShared) top = top.parent!;
    const bound = top.parent!;
    const encoded = this.converter.encode(top.node!.target, new WalkFrom().from(top));
    if (top.name !== undefined) this.#take({ bound, name: top.name, encoded });
    else this.#take({ bound, index: bound.items!.indexOf(top), count: 1, added: [encoded] });
  }

  /** Sends whatever the bound type's node holds and the document does not. `written` wins over news. */
  refresh(bound: BoundType, written?: unknown): void {
    if (!bound.isShared) return this.#upgrade(bound);
    const { target, kind } = bound.node!;
    const walk = new WalkFrom([], target).from(bound);
    const holds = (encoded: unknown, value: unknown): boolean =>
      encoded instanceof BoundType
        ? isObject(value) && !!encoded.node && encoded.node === findNode(value)
        : this.converter.standsFor(encoded, value, walk);
    if (bound.items) {
      const [encodedItems, items] = [bound.items, itemsOf(target)];
      const shared = Math.min(encodedItems.length, items.length);
      let [index, tail] = [0, 0];
      while (index < shared && holds(encodedItems[index], items[index])) index++;
      while (index + tail < shared && holds(encodedItems.at(-1 - tail), items.at(-1 - tail)))
        tail++;
      const added = this.converter.encodeItems(
        items.slice(index, items.length - tail),
        index,
        walk,
      );
      const count = encodedItems.length - tail - index;
      if (count + added.length > 0) this.#take({ bound, index, count, added });
      return;
    }
    const held = this.#entriesOf(bound);
    for (const [key, value] of sharedEntries(target, kind)) {
      checkKey(key, walk);
      const name = toName(key);
      const encoded = bound.children?.get(name) ?? held.get(name);
      const stays =
        held.delete(name) &&
        (kind === 'set' || holds(encoded, value) || this.#takesOver(encoded, value));
      if (!stays && (key === written || !this.isDue(bound, name)))
        this.#take(this.#put(bound, key, value, walk));
    }
    for (const name of held.keys()) {
      if (name === TAG || this.isDue(bound, name) || isComputed(bound.node!, name)) continue;
      this.#take({ bound, name, encoded: ABSENT });
    }
  }

  /**
   * Lets `value` have the bound type's place if the document holds its contents already. A getter may give
   * a new object, or one that a field holds too, and peers would send that back and forth for ever.
   */
  #takesOver(encoded: unknown, value: unknown): boolean {
    if (!(encoded instanceof BoundType) || encoded.unsent || !isObject(value)) return false;
    const below = new Set<BoundType>();
    encoded.forEach((bound) => below.add(bound));
    if (this.writes.items.some((write) => below.has(write.bound))) return false;
    const fresh = this.converter.decodeAs(
      encoded.stored,
      encoded.kind,
      new WalkFrom().from(encoded),
    );
    if (!deepEqual(fresh.node!.target, value)) return false;
    const node = findNode(value);
    if (!node) return true;
    if (align(fresh, node).length > 0) return false;
    this.boundTypes.put(encoded.parent!, encoded.name!, fresh);
    return true;
  }

  /** What the bound type's Y.Map will hold after the waiting writes. */
  #entriesOf(bound: BoundType): Map<string, unknown> {
    const entries = new Map((bound.unsent ?? bound.stored) as Iterable<[string, unknown]>);
    for (const write of this.writes.items) {
      if (write.bound !== bound || !('name' in write)) continue;
      if (write.encoded === ABSENT) entries.delete(write.name);
      else entries.set(write.name, write.encoded);
    }
    return entries;
  }

  isWaiting(bound: BoundType, name: string): boolean {
    return this.writes.items.some(
      (write) => write.bound === bound && 'name' in write && write.name === name,
    );
  }
}

/**
 * Turns edits of the state into writes to the document. The writes are queued until the commit
 * ends, so an edit that is rolled back never reaches Yjs.
 */
import { deepEqual } from '../../copying/equal';
import type { Edit } from '../../core/ports/edits';
import { nodeOfEitherForm } from '../../core/ports/graph';
import { UndoableList } from '../../core/ports/taking-back';
import { dataChangedBy, hasFieldsOnly, isGetterOrDerived } from '../../data/fields';
import { itemsOf } from '../../data/items';
import { FOR_STORAGE } from '../../data/purposes';
import { isEntryEdit } from '../../data/write';
import { ABSENT, isObject } from '../../util/values';
import { BoundType, WalkFrom, type BoundTypes } from './bound-types';
import { sharedEntries, sharedForm, type Converter } from './convert';
import type { DocumentWrite } from './document-writes';
import { checkKey, TAG, toName } from './format';
import { rebind } from './rebind';
import { UnsentDefaults } from './unsent-defaults';
import { WritePlanner, type PlannedWrite } from './write-planner';

export class Outgoing {
  readonly writes = new UndoableList<DocumentWrite>();
  readonly defaults = new UnsentDefaults();

  constructor(
    readonly boundTypes: BoundTypes,
    readonly converter: Converter,
    /** Whether the document has a change at `name` that the state has not received yet. */
    readonly hasIncomingAt: (bound: BoundType, name: string) => boolean,
  ) {}

  /**
   * The writes for an edit, one for each bound type of its node. Throws if Yjs cannot hold the
   * result.
   */
  plan(edit: Edit): PlannedWrite[] {
    const { node, change, detail } = edit;
    // Only the property's attributes changed, as in `Object.freeze`. Sending its value again would
    // compete with peers' concurrent edits to it.
    if (
      detail?.quiet &&
      detail.previous &&
      detail.previous.enumerable === detail.descriptor?.enumerable
    )
      return [];
    const planner = new WritePlanner(this.converter, node);
    for (const bound of this.boundTypes.ofNode(node)) {
      if (change.type === 'splice') planner.splice(bound, change);
      else if (change.type === 'call') break;
      else if (!hasFieldsOnly(node.kind)) {
        // A collection's contents are sent, but not its properties.
        if (isEntryEdit(edit)) planner.entry(bound, change);
      } else if (typeof change.key === 'string') {
        planner.put(bound, change.key, dataChangedBy(edit, FOR_STORAGE)[1]);
      }
      planner.isCopy = true;
    }
    return planner.writes;
  }

  /** Queues the writes of an edit that has been stored. */
  add(writes: readonly PlannedWrite[]): void {
    for (const write of writes) {
      if ('successor' in write) this.boundTypes.handOver(write.bound, write.successor);
      else if (write.bound.isYType) this.#enqueue(write);
      else if (write.bound.live) this.#replaceJson(write.bound);
    }
  }

  #enqueue(write: DocumentWrite): void {
    if ('name' in write) this.boundTypes.put(write.bound, write.name, write.encoded);
    else write.removed = this.boundTypes.splice(write.bound, write.index, write.count, write.added);
    this.writes.push(write);
  }

  /**
   * Yjs cannot edit part of a plain JSON value, so the whole value around `inner` is replaced by
   * shared types.
   */
  #replaceJson(inner: BoundType): void {
    let top = inner;
    while (!top.parent!.isYType) top = top.parent!;
    const bound = top.parent!;
    const encoded = this.converter.encode(top.node!.target, new WalkFrom().from(top));
    if (top.name !== undefined) this.#enqueue({ bound, name: top.name, encoded });
    else this.#enqueue({ bound, index: bound.items!.indexOf(top), count: 1, added: [encoded] });
  }

  /**
   * Compares the node with the document, and queues writes for the differences. A key with a remote
   * change that has not been received yet is left alone, unless it is `writtenKey`, which the local
   * edit has just written.
   */
  sendDifferences(bound: BoundType, writtenKey?: unknown): void {
    if (!bound.isYType) return this.#replaceJson(bound);
    const { target, kind } = bound.node!;
    const walk = new WalkFrom([], target).from(bound);
    const standsFor = (encoded: unknown, value: unknown): boolean =>
      encoded instanceof BoundType
        ? isObject(value) && !!encoded.node && encoded.node === nodeOfEitherForm(value)
        : this.converter.standsFor(encoded, value, walk);
    if (bound.items) {
      const [encodedItems, items] = [bound.items, itemsOf(sharedForm(target))];
      const shortest = Math.min(encodedItems.length, items.length);
      let [index, tail] = [0, 0];
      while (index < shortest && standsFor(encodedItems[index], items[index])) index++;
      while (index + tail < shortest && standsFor(encodedItems.at(-1 - tail), items.at(-1 - tail)))
        tail++;
      const added = this.converter.encodeItems(
        items.slice(index, items.length - tail),
        index,
        walk,
      );
      const count = encodedItems.length - tail - index;
      if (count + added.length > 0) this.#enqueue({ bound, index, count, added });
      return;
    }
    const inDocument = this.#entriesOf(bound);
    for (const [key, value] of sharedEntries(target, kind)) {
      checkKey(key, walk);
      const name = toName(key);
      const encoded = bound.children?.get(name) ?? inDocument.get(name);
      const stays =
        inDocument.delete(name) &&
        (kind === 'set' || standsFor(encoded, value) || this.#rebindIfEqual(encoded, value));
      if (!stays && (key === writtenKey || !this.hasIncomingAt(bound, name)))
        this.#enqueue({ bound, name, encoded: walk.at(key, value, this.converter.encode) });
    }
    for (const name of inDocument.keys()) {
      if (name === TAG || this.hasIncomingAt(bound, name) || isGetterOrDerived(bound.node!, name))
        continue;
      this.#enqueue({ bound, name, encoded: ABSENT });
    }
  }

  /**
   * If the document already holds the contents of `value` at this bound type, binds `value` there
   * and returns true. A getter may return a new object each time, or one that a field holds too,
   * and peers would otherwise send that back and forth for ever.
   */
  #rebindIfEqual(encoded: unknown, value: unknown): boolean {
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
    const node = nodeOfEitherForm(value);
    if (!node) return true;
    if (rebind(fresh, node).size > 0) return false;
    this.boundTypes.put(encoded.parent!, encoded.name!, fresh);
    return true;
  }

  get #waiting(): DocumentWrite[] {
    return [...this.defaults.values(), ...this.writes.items];
  }

  /** What the bound type's Y.Map will hold once the queued writes are made. */
  #entriesOf(bound: BoundType): Map<string, unknown> {
    const entries = new Map((bound.unsent ?? bound.stored) as Iterable<[string, unknown]>);
    for (const write of this.#waiting) {
      if (write.bound !== bound || !('name' in write)) continue;
      if (write.encoded === ABSENT) entries.delete(write.name);
      else entries.set(write.name, write.encoded);
    }
    return entries;
  }

  isWaiting(bound: BoundType, name: string): boolean {
    return this.#waiting.some(
      (write) => write.bound === bound && 'name' in write && write.name === name,
    );
  }
}

/**
 * Works out the writes to the document for one edit. What the document has already stays in it
 * where it can, so that little is sent, and a peer's edit to it at the same time survives.
 */
import { newValueOf, type KeyedChange, type SpliceChange } from '../../core/ports/edits';
import { isObserved, nodeOf, type Node } from '../../core/ports/graph';
import { itemsOf, rawItems } from '../../data/items';
import { roleHooks } from '../../data/roles';
import { copyItems, forEachItem } from '../../util/arrays';
import { gapsBetween, type Gap } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import { BoundType, WalkFrom, type BoundTypes } from './bound-types';
import { countCopies, sharedEntries, sharedForm, type Converter } from './convert';
import type { DocumentWrite } from './document-writes';
import { checkKey, toName } from './format';
import { positionsIn } from './lists';

/** Says that a new container goes on with the Yjs type of the one that it replaces. */
interface HandOver {
  readonly bound: BoundType;
  readonly successor: Node;
}

export type PlannedWrite = DocumentWrite | HandOver;

export class WritePlanner {
  readonly writes: PlannedWrite[] = [];
  /** Whether the same values have been planned for another place of a shared node. */
  isCopy = false;
  readonly #walk: WalkFrom;
  #sizes: Map<object, number> | undefined;
  #countingWalk: WalkFrom | undefined;

  constructor(
    readonly boundTypes: BoundTypes,
    readonly converter: Converter,
    readonly edited: Node,
  ) {
    this.#walk = new WalkFrom([], edited.target);
  }

  /** Of a reorder, only the items that moved are inserted anew. */
  splice(bound: BoundType, { index, removed, added }: SpliceChange): void {
    const items = this.edited.roles ? added.map((item) => this.#dataOf(item)) : added;
    // The search takes a hole for `undefined`.
    const mayKeep = [removed, added].every((list) => list.length > 1 && !list.includes(undefined));
    if (!mayKeep) return this.#insert(bound, index, removed.length, items);
    for (const gap of gapsBetween(positionsIn(removed, added), removed.length))
      this.#insert(bound, index + gap.index, gap.count, items.slice(gap.index, gap.end));
  }

  /** An edit of a Map's entry, a Set's member or a Date's time. */
  entry(bound: BoundType, change: KeyedChange): void {
    const value = this.#dataOf(newValueOf(change));
    if (bound.kind === 'set')
      this.put(bound, this.#dataOf(change.key), value === ABSENT ? value : true);
    else this.put(bound, change.key, value);
  }

  /** `ABSENT` deletes the key. */
  put(bound: BoundType, key: unknown, value: unknown): void {
    checkKey(key, this.#walk.from(bound));
    const name = toName(key);
    if (this.#replaces(bound.children?.get(name), value)) return;
    this.#count(bound, key, value);
    const encoded = value === ABSENT ? value : this.#walk.at(key, value, this.converter.encode);
    this.writes.push({ bound, name, encoded });
  }

  #dataOf(item: unknown): unknown {
    return roleHooks.dataAt(this.edited.target, 0, item);
  }

  #insert(bound: BoundType, index: number, count: number, items: readonly unknown[]): void {
    if (this.isCopy) this.#walk.from(bound).countExtra(items.length);
    forEachItem(items, (item, at) => this.#count(bound, index + at, item));
    const added = this.converter.encodeItems(items, index, this.#walk.from(bound));
    this.writes.push({ bound, index, count, added });
  }

  #count(bound: BoundType, key: unknown, value: unknown): void {
    if (this.isCopy || !isObject(value)) return;
    countCopies(
      value,
      (this.#countingWalk ??= new WalkFrom()).from(bound, key),
      (this.#sizes ??= new Map()),
    );
  }

  /**
   * Whether `value` may go on with the Yjs type of `old`: they are alike, and in no other place.
   */
  #canSucceed(old: unknown, value: unknown): old is BoundType {
    const node = old instanceof BoundType && old.isYType && old.node && nodeOf(value);
    if (!node || node.kind !== old.kind || node.kind === 'instance' || node.saver) return false;
    return this.boundTypes.ofNode(old.node!).size === 1 && this.boundTypes.ofNode(node).size === 0;
  }

  /** Plans `value` as its difference from `old`, if they share children. Returns whether it did. */
  #replaces(old: unknown, value: unknown): boolean {
    if (!this.#canSucceed(old, value)) return false;
    const successor = nodeOf(value)!;
    if (old.items) return this.#replaceItems(old, successor);
    let shares = false;
    successor.forEach(
      (child, key) => (shares ||= isObserved(child) && old.node!.read(key) === child),
    );
    if (shares) this.#replaceEntries(old, successor);
    return shares;
  }

  #replaceEntries(bound: BoundType, successor: Node): void {
    const old = new Map(sharedEntries(bound.node!.target, bound.kind));
    for (const [key, value] of sharedEntries(successor.target, bound.kind)) {
      const isSame = Object.is(old.get(key), value);
      if (!(old.delete(key) && isSame)) this.put(bound, key, value);
    }
    for (const key of old.keys()) this.put(bound, key, ABSENT);
    this.writes.push({ bound, successor });
  }

  /**
   * Only for items that were added, removed, or swapped for a plain one with the same id. Two peers
   * who made any other change at once would end up with both of their copies of a row.
   */
  #replaceItems(bound: BoundType, successor: Node): boolean {
    const [old, items] = [bound.node!, successor].map(({ target }) => itemsOf(target));
    const sources = positionsIn(old, items);
    // A list of references has ids in the document, so it cannot go on as a list of anything else.
    const isAlike = !roleHooks.idsIn?.(bound.node!.target) === !roleHooks.idsIn?.(successor.target);
    if (!isAlike || !sources.some((from) => isObserved(old[from]))) return false;
    const swapped: number[] = [];
    const byId = new Map<unknown, number>();
    const isKept = old.map(() => false);
    for (const from of sources) if (from >= 0) isKept[from] = true;
    isKept.forEach((kept, from) => kept || byId.set(idOf(old[from]), from));
    byId.delete(undefined);
    sources.forEach((source, at) => {
      const from = source < 0 ? byId.get(idOf(items[at])) : undefined;
      if (from === undefined || !this.#canSucceed(bound.items![from], items[at])) return;
      byId.delete(idOf(items[at]));
      sources[at] = from;
      swapped.push(at);
    });
    const gaps = gapsBetween(sources, old.length);
    const isPlainChange = ({ index, count, end }: Gap): boolean =>
      sources.slice(index, end).every((from, at) => {
        const id = idOf(items[index + at]);
        return from < 0 && (id === undefined ? count === 0 : !byId.has(id));
      });
    if (!gaps.every(isPlainChange)) return false;
    for (const at of swapped)
      this.#replaceEntries(bound.items![sources[at]] as BoundType, nodeOf(items[at])!);
    const data = rawItems(sharedForm(successor.target));
    for (const { index, count, end } of gaps)
      this.#insert(bound, index, count, copyItems(data, index, end));
    this.writes.push({ bound, successor });
    return true;
  }
}

function idOf(item: unknown): unknown {
  const id = nodeOf(item)?.read('id');
  return id === ABSENT ? undefined : id;
}

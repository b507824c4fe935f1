/**
 * Works out the writes to the document for one edit. What the document has already stays in it
 * where it can, so that little is sent, and a peer's edit to it at the same time survives.
 */
import { newValueOf, type KeyedChange, type SpliceChange } from '../../core/ports/edits';
import { isObserved, nodeOf, type Node } from '../../core/ports/graph';
import { itemsOf, rawItems } from '../../data/items';
import { roleHooks } from '../../data/roles';
import { copyItems, forEachItem } from '../../util/arrays';
import { gapsBetween, positionsIn, type Gap } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import { BoundType, WalkFrom } from './bound-types';
import { countCopies, sharedEntries, sharedForm, type Converter } from './convert';
import type { DocumentWrite } from './document-writes';
import { checkKey, toName } from './format';

/** Says that a new container goes on with the Yjs type of the one that it replaces. */
interface HandOver {
  readonly bound: BoundType;
  readonly successor: Node;
}

export type PlannedWrite = DocumentWrite | HandOver;

/**
 * Yjs may walk the whole list for each splice. If their number times its length is more than this,
 * which takes about a second, the list goes whole.
 */
const MAX_WORK = 1e8;

export class WritePlanner {
  readonly writes: PlannedWrite[] = [];
  /** Whether the same values have been planned for another place of a shared node. */
  isCopy = false;
  readonly #walk: WalkFrom;
  #sizes: Map<object, number> | undefined;
  #countingWalk: WalkFrom | undefined;

  constructor(
    readonly converter: Converter,
    readonly edited: Node,
  ) {
    this.#walk = new WalkFrom([], edited.target);
  }

  /** Of a reorder, only the items that moved are inserted anew. */
  splice(bound: BoundType, { index, removed, added }: SpliceChange): void {
    const items = this.edited.roles ? added.map((item) => this.#dataOf(item)) : added;
    const mayKeep = isWorthMatching(removed) && isWorthMatching(added);
    const gaps = mayKeep && gapsBetween(positionsIn(removed, added), removed.length);
    if (!gaps || gaps.length * bound.items!.length > MAX_WORK)
      return this.#insert(bound, index, removed.length, items);
    for (const gap of gaps)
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

  /** Plans `value` as its difference from `old`, if they share children. Returns whether it did. */
  #replaces(old: unknown, value: unknown): boolean {
    if (!this.#canSucceed(old, value) || !shareChildren(old, value)) return false;
    if (old.items) return this.#replaceItems(old, nodeOf(value)!);
    this.#replaceEntries(old, nodeOf(value)!);
    return true;
  }

  /** The edited value inside itself is a cycle, which encoding has to meet and refuse. */
  #canSucceed(old: unknown, value: unknown): old is BoundType {
    return value !== this.edited.target && isAlike(old, value);
  }

  #replaceEntries(bound: BoundType, successor: Node): void {
    const old = new Map(sharedEntries(bound.node!.target, bound.kind));
    for (const [key, value] of sharedEntries(successor.target, bound.kind)) {
      // What is not observed may have changed inside.
      const isSame =
        Object.is(old.get(key), value) &&
        (!isObject(value) || isObserved(value) || this.converter.passes(value));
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
    // A list of references has ids in the document, so it cannot go on as a list of anything else.
    if (hasReferences(bound.node!) !== hasReferences(successor)) return false;
    const [old, items] = [bound.node!, successor].map(({ target }) => itemsOf(target));
    const sources = positionsIn(old, items);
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
      sources
        .slice(index, end)
        .every((from, at) => from < 0 && count === 0 && !byId.has(idOf(items[index + at])));
    if (gaps.length * old.length > MAX_WORK || !gaps.every(isPlainChange)) return false;
    for (const at of swapped)
      this.#replaceEntries(bound.items![sources[at]] as BoundType, nodeOf(items[at])!);
    const data = rawItems(sharedForm(successor.target));
    for (const { index, count, end } of gaps)
      this.#insert(bound, index, count, copyItems(data, index, end));
    this.writes.push({ bound, successor });
    return true;
  }
}

/** Whether `value` is a container that can go on with the Yjs type of `old`. */
function isAlike(old: unknown, value: unknown): old is BoundType {
  const node = old instanceof BoundType && old.isYType && old.node && nodeOf(value);
  return (
    !!node &&
    node.kind === old.kind &&
    node.kind !== 'instance' &&
    old.node!.kind === node.kind &&
    !node.saver
  );
}

/** Whether they have an observed child in common, perhaps in containers that are replaced too. */
function shareChildren(old: BoundType, value: unknown): boolean {
  const items = old.items && new Set(rawItems(old.node!.target));
  let shares = false;
  nodeOf(value)!.forEach((child, key) => {
    if (shares || !isObserved(child)) return;
    const below = old.children?.get(toName(key));
    shares = items
      ? items.has(child)
      : old.node!.read(key) === child || (isAlike(below, child) && shareChildren(below, child));
  });
  return shares;
}

/** The search takes a hole for `undefined`, so lists that have either are left out. */
function isWorthMatching(items: readonly unknown[]): boolean {
  return items.length > 1 && !items.includes(undefined);
}

function hasReferences(list: Node): boolean {
  return !!list.roles?.pointsAt(0, undefined);
}

function idOf(item: unknown): unknown {
  const id = nodeOf(item)?.read('id');
  return id === ABSENT ? undefined : id;
}

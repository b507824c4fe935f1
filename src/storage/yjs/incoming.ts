/** From the document to the state. */
import type * as Y from 'yjs';
import type { Node } from '../../core/ports/graph';
import { announceCopied, onRollback } from '../../core/ports/taking-back';
import { hasFieldsOnly, isComputed } from '../../data/fields';
import { spliceAt } from '../../data/items';
import { ownProperty, runsUserCode } from '../../data/properties';
import { storeEntry, writeField } from '../../data/write';
import { describe } from '../../util/errors';
import { ABSENT } from '../../util/values';
import { fillFrom } from '../fill';
import { align } from './align';
import { BoundType, isGone, WalkFrom, type BoundTypes, type YType } from './bound-types';
import type { Converter } from './convert';
import { fromName, TAG } from './format';
import { forgetPositions, splicesBetween, splicesIn, type Splice } from './lists';
import type { Outgoing } from './outgoing';

/** What a bound type has missed. An array without `splices` has to be compared. */
interface News {
  readonly names: Set<string>;
  /** Whether any name may have changed. */
  all?: boolean;
  splices: Splice[] | undefined;
}

export class Incoming {
  readonly news = new Map<BoundType, News>();
  /** The node that is being written from the document. Those edits must not go back. */
  muted: Node | undefined;

  constructor(
    readonly boundTypes: BoundTypes,
    readonly converter: Converter,
    readonly outgoing: Outgoing,
  ) {}

  /** Call before the transaction is cleaned up. Returns whether it changed anything of ours. */
  note(transaction: Y.Transaction): boolean {
    let noted = false;
    // Among transactions that observers began, cleaning up one merges the items of the next.
    const isAlone = transaction.doc._transactionCleanups.length === 1;
    for (const [type, names] of transaction.changed) {
      const bound = this.boundTypes.ofType(type);
      if (!bound) continue;
      if (bound.items && !transaction.local) forgetPositions(bound.stored as Y.Array<unknown>);
      const isFirst = !this.news.has(bound);
      const news = this.doubt(bound);
      if (bound.items && isFirst && isAlone)
        news.splices = splicesIn(bound.stored as Y.Array<unknown>, transaction);
      for (const name of names) if (name !== null) news.names.add(name);
      noted = true;
    }
    return noted;
  }

  /** Notes that the bound type's type may have changed in a way that no one transaction describes. */
  doubt(bound: BoundType): News {
    const news = { names: new Set<string>(), ...this.news.get(bound), splices: undefined };
    this.news.set(bound, news);
    return news;
  }

  /** Call inside a transaction: if it throws, the news is kept for another try. */
  apply(): void {
    // Parents first, as a bound type may be on its way out. Setters last, as they may write anywhere.
    const rank = (bound: BoundType): number =>
      new WalkFrom().from(bound).path.length + (bound.node && runsUserCode(bound.node) ? 1e6 : 0);
    const all = Array.from(this.news, ([bound, news]) => ({ bound, news, rank: rank(bound) }));
    for (const { bound, news } of all.sort((a, b) => a.rank - b.rank)) {
      this.news.delete(bound);
      // No undoable Map: news that arrives during a transaction stays true if that is rolled back.
      onRollback(() => this.news.set(bound, news));
      if (!bound.live || isGone(bound.stored as YType)) continue;
      if (bound.items) this.#updateItems(bound, news);
      else this.#updateEntries(bound, news);
    }
  }

  #updateItems(bound: BoundType, news: News): void {
    const splices =
      news.splices ?? splicesBetween(bound.items!, (bound.stored as Y.Array<unknown>).toArray());
    if (splices.length > 0 && !this.#replaced(bound, false)) this.#applySplices(bound, splices);
  }

  #updateEntries(bound: BoundType, { names, all }: News): void {
    const type = bound.stored as Y.Map<unknown>;
    if (names.has(TAG) && !bound.parent) this.checkRoot(type, bound.node!);
    const retagged = names.has(TAG) && !!bound.parent;
    // Only `_map` also lists the deleted names.
    const changed = [...(all ? type._map.keys() : names)].filter((name) =>
      this.#differs(bound, name),
    );
    if (!retagged && changed.length === 0) return;
    if (!this.#replaced(bound, retagged)) this.#applyNames(bound, changed);
  }

  /** A name may be listed for a write that lost, or for our own, which must not part a shared child. */
  #differs(bound: BoundType, name: string): boolean {
    if (name === TAG || this.outgoing.isWaiting(bound, name)) return false;
    const stored = read(bound, name);
    const old = bound.children?.get(name);
    if (old) return old.stored !== stored;
    if (stored === ABSENT && !isKey(name, bound)) return false;
    const walk = new WalkFrom().from(bound);
    const key = fromName(name, bound.kind, walk);
    const { node } = bound;
    if (!node) return true;
    if (bound.kind === 'set') return (stored === ABSENT) !== (node.read(key) === ABSENT);
    // A hole outside an array is for decoding to refuse.
    if (node.read(key) === ABSENT) return stored !== ABSENT;
    return walk.at(key, stored, () => !this.converter.standsFor(stored, node.read(key), walk));
  }

  /** Builds anew the highest bound type that cannot change in place, as it is unobserved or shared. */
  #replaced(changed: BoundType, always: boolean): boolean {
    let top = always ? changed : undefined;
    for (let bound = changed; bound.parent; bound = bound.parent) {
      if (!bound.node || this.boundTypes.ofNode(bound.node).size > 1) top = bound;
    }
    if (!top) return false;
    const parent = top.parent!;
    top.forEach(({ node }) => node && announceCopied(node));
    if (top.name !== undefined) this.#applyNames(parent, [top.name]);
    else
      this.#applySplices(parent, [
        { index: parent.items!.indexOf(top), count: 1, added: [top.stored] },
      ]);
    return true;
  }

  #applySplices(bound: BoundType, splices: Splice[]): void {
    const walk = new WalkFrom().from(bound);
    const node = bound.node!;
    for (const { index, count, added } of splices) {
      const { encodedItems, values } = this.converter.decodeItems(added, index, walk);
      this.boundTypes.splice(bound, index, count, encodedItems);
      this.#muting(node, () => spliceAt(node, 'splice', index, count, values));
    }
  }

  #applyNames(bound: BoundType, names: string[]): void {
    const walk = new WalkFrom().from(bound);
    const node = bound.node!;
    let altered = runsUserCode(node);
    for (const name of names) {
      if (isComputed(node, name)) continue;
      const old = bound.children?.get(name);
      const { key, encoded, value } = this.converter.decodeEntry(
        bound.kind,
        name,
        read(bound, name),
        walk,
      );
      const owner =
        old?.node?.kind === 'instance' && this.boundTypes.ofNode(old.node).size === 1 && old.node;
      if (owner && encoded instanceof BoundType && encoded.kind === 'object') {
        // A class cannot travel, so the instance that is there takes the new fields.
        this.boundTypes.put(bound, name, ABSENT);
        this.fill(owner, encoded, () => this.boundTypes.put(bound, name, encoded));
        continue;
      }
      this.boundTypes.put(bound, name, encoded);
      this.#muting(node, () => {
        if (!hasFieldsOnly(node.kind)) {
          const method =
            value === ABSENT ? 'delete' : { set: 'add', date: 'setTime' }[bound.kind as string];
          return storeEntry(node, method ?? 'set', key, value);
        }
        altered ||= !!ownProperty(node.target, key as string)?.set;
        writeField(node.target, key as string, value);
      });
    }
    // What a hook or setter made of the values has to go back, or the two sides would differ.
    if (altered) this.outgoing.refresh(bound);
  }

  /** The root's own kind says what its Y.Map stands for, but a tag there has to agree. */
  checkRoot(type: Y.Map<unknown>, { kind, target }: Node): void {
    const tagged = this.converter.kindOf(type, new WalkFrom());
    if (tagged === 'object' || tagged === kind) return;
    throw new TypeError(
      `The Y.Map is tagged as a ${tagged}, but the state is ${describe(target)}.`,
    );
  }

  /** Makes `node` equal the value that `bound type` was decoded to, and lets it take that value's place. */
  fill(node: Node, bound: BoundType, enter: () => void, hasDefaults = false): void {
    fillFrom(node, bound.node!.target, { hasDefaults });
    const differing = align(bound, node);
    enter();
    for (const each of differing) if (each.live) this.outgoing.refresh(each);
  }

  #muting(muted: Node, write: () => void): void {
    this.muted = muted;
    try {
      write();
    } finally {
      this.muted = undefined;
    }
  }
}

function read({ stored }: BoundType, name: string): unknown {
  const type = stored as Y.Map<unknown>;
  return type.has(name) ? type.get(name) : ABSENT;
}

/** A bad key that has been deleted again never reached the state. */
function isKey(name: string, bound: BoundType): boolean {
  try {
    fromName(name, bound.kind, new WalkFrom());
    return true;
  } catch {
    return false;
  }
}

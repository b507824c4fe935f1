/** Notes which Yjs types have changed, and later applies those changes to the state. */
import type * as Y from 'yjs';
import { nodeOf, type Node } from '../../core/ports/graph';
import { announceCopied, onRollback } from '../../core/ports/taking-back';
import { hasFieldsOnly, isGetterOrDerived } from '../../data/fields';
import { spliceAt } from '../../data/items';
import { ownProperty, runsUserCode } from '../../data/properties';
import { roleHooks } from '../../data/roles';
import { storeEntry, writeField } from '../../data/write';
import { describe } from '../../util/errors';
import { ABSENT } from '../../util/values';
import { fillFrom, type FillOptions, type KeptDefaults } from '../fill';
import { BoundType, isGone, WalkFrom, type BoundTypes, type YType } from './bound-types';
import type { Converter } from './convert';
import { fromName, TAG } from './format';
import { forgetPositions, splicesBetween, splicesIn, type Splice } from './lists';
import type { Outgoing } from './outgoing';
import { rebind } from './rebind';

/**
 * The changes to one Yjs type that the state has not received. For an array without `splices`, they
 * have to be found by comparing.
 */
interface PendingChanges {
  readonly names: Set<string>;
  /** Whether any name may have changed. */
  all?: boolean;
  splices: Splice[] | undefined;
}

export class Incoming {
  readonly pending = new Map<BoundType, PendingChanges>();
  /** The node that is being written from the document. Its edits must not be sent back. */
  muted: Node | undefined;

  constructor(
    readonly boundTypes: BoundTypes,
    readonly converter: Converter,
    readonly outgoing: Outgoing,
  ) {}

  /**
   * Notes a Yjs transaction's changes, and returns whether any was to a bound type. Call it before
   * Yjs cleans the transaction up.
   */
  note(transaction: Y.Transaction): boolean {
    let noted = false;
    // Splices can be read off a transaction only if it is alone. When observers have begun others,
    // Yjs's clean-up of one merges the items of the next.
    const isAlone = transaction.doc._transactionCleanups.length === 1;
    for (const [type, names] of transaction.changed) {
      const bound = this.boundTypes.ofType(type);
      if (!bound) continue;
      if (bound.items && !transaction.local) forgetPositions(bound.stored as Y.Array<unknown>);
      const isFirst = !this.pending.has(bound);
      const news = this.markForComparison(bound);
      if (bound.items && isFirst && isAlone)
        news.splices = splicesIn(bound.stored as Y.Array<unknown>, transaction);
      for (const name of names) {
        if (name !== null) news.names.add(name);
        if (!bound.parent) this.outgoing.defaults.delete(name);
      }
      noted = true;
    }
    return noted;
  }

  /**
   * Notes that the Yjs type may have changed in a way that no single transaction describes. Any
   * splices noted for it are dropped, so an array will be compared.
   */
  markForComparison(bound: BoundType): PendingChanges {
    const news = { names: new Set<string>(), ...this.pending.get(bound), splices: undefined };
    this.pending.set(bound, news);
    return news;
  }

  /**
   * Applies the pending changes. Call it inside a transaction, whose rollback keeps them for
   * another try.
   */
  apply(): void {
    // Parents go first, as their changes may remove a child. Nodes with hooks or setters go last,
    // as those may write anywhere.
    const rank = (bound: BoundType): number =>
      new WalkFrom().from(bound).path.length + (bound.node && runsUserCode(bound.node) ? 1e6 : 0);
    const all = Array.from(this.pending, ([bound, news]) => ({ bound, news, rank: rank(bound) }));
    for (const { bound, news } of all.sort((a, b) => a.rank - b.rank)) {
      this.pending.delete(bound);
      // `pending` is not an UndoableMap, because a remote change that is noted during a
      // transaction must survive a rollback of it.
      onRollback(() => this.pending.set(bound, news));
      if (!bound.live || isGone(bound.stored as YType)) continue;
      if (bound.items) this.#updateItems(bound, news);
      else this.#updateEntries(bound, news);
    }
  }

  #updateItems(bound: BoundType, news: PendingChanges): void {
    const splices =
      news.splices ?? splicesBetween(bound.items!, (bound.stored as Y.Array<unknown>).toArray());
    if (splices.length > 0 && !this.#replaceIfNeeded(bound, false))
      this.#applySplices(bound, splices);
  }

  #updateEntries(bound: BoundType, { names, all }: PendingChanges): void {
    const type = bound.stored as Y.Map<unknown>;
    if (names.has(TAG) && !bound.parent) this.checkRoot(type, bound.node!);
    const retagged = names.has(TAG) && !!bound.parent;
    // Only `_map` also lists the deleted names.
    const changed = [...(all ? type._map.keys() : names)].filter((name) =>
      this.#differs(bound, name),
    );
    if (!retagged && changed.length === 0) return;
    if (!this.#replaceIfNeeded(bound, retagged)) this.#applyNames(bound, changed);
  }

  /**
   * Whether the document and the state really differ at `name`. A transaction also lists names for
   * writes that lost a conflict, and for our own. Applying those would needlessly split a child
   * that is held in several places into copies.
   */
  #differs(bound: BoundType, name: string): boolean {
    if (name === TAG || this.outgoing.isWaiting(bound, name)) return false;
    const stored = read(bound, name);
    const old = bound.children?.get(name);
    if (old) return old.stored !== stored;
    if (stored === ABSENT && !isValidKey(name, bound)) return false;
    const walk = new WalkFrom().from(bound);
    const key = fromName(name, bound.kind, walk);
    const { node } = bound;
    // A Set of references does not hold the ids that the document names.
    if (!node || (node.roles && bound.kind === 'set')) return true;
    const value = roleHooks.dataAt(node.target, key, node.read(key));
    if (bound.kind === 'set') return (stored === ABSENT) !== (value === ABSENT);
    // Returning early keeps a hole from passing as equal to a missing key. Decoding refuses it.
    if (value === ABSENT) return stored !== ABSENT;
    return walk.at(key, stored, () => !this.converter.standsFor(stored, value, walk));
  }

  /**
   * A remote change cannot be made in place inside a value that is unobserved, or held in several
   * places. This replaces the highest such value on the path with one decoded from the document,
   * and returns whether it did. With `force`, at least `changed` itself is replaced.
   */
  #replaceIfNeeded(changed: BoundType, force: boolean): boolean {
    let top = force ? changed : undefined;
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
    const itemsFor = roleHooks.itemsFor?.(node, splices);
    for (const { index, count, added } of splices) {
      const { encodedItems, values } = this.converter.decodeItems(added, index, walk);
      this.boundTypes.splice(bound, index, count, encodedItems);
      const items = itemsFor?.(values, index) ?? values;
      this.whileMuted(node, () => spliceAt(node, 'splice', index, count, items));
      if (itemsFor) items.forEach((item, at) => this.#bindTo(encodedItems[at], nodeOf(item)));
    }
  }

  #applyNames(bound: BoundType, names: string[]): void {
    const walk = new WalkFrom().from(bound);
    const node = bound.node!;
    let altered = runsUserCode(node);
    for (const name of names) {
      if (isGetterOrDerived(node, name)) continue;
      const old = bound.children?.get(name);
      const decoded = this.converter.decodeEntry(bound.kind, name, read(bound, name), walk);
      const { encoded } = decoded;
      const instance =
        old?.node?.kind === 'instance' && this.boundTypes.ofNode(old.node).size === 1 && old.node;
      this.boundTypes.put(bound, name, encoded);
      const entry = roleHooks.entryFor
        ? roleHooks.entryFor(node, decoded.key, decoded.value)
        : [decoded.key, decoded.value];
      // A model keeps a field that the document has lost, so the document gets it back.
      altered ||= !entry && decoded.value === ABSENT;
      if (!entry) continue;
      const [key, value] = entry;
      if (
        instance &&
        value === decoded.value &&
        encoded instanceof BoundType &&
        encoded.kind === 'object'
      ) {
        // The document does not record classes, so the existing instance is kept and given the new
        // fields.
        this.fill(instance, encoded);
        continue;
      }
      this.whileMuted(node, () => {
        if (!hasFieldsOnly(node.kind)) {
          const method =
            value === ABSENT ? 'delete' : { set: 'add', date: 'setTime' }[bound.kind as string];
          return storeEntry(node, method ?? 'set', key, value);
        }
        altered ||= !!ownProperty(node.target, key as string)?.set;
        writeField(node.target, key as string, value);
      });
      this.#bindTo(encoded, nodeOf(value));
    }
    // A hook or setter may have altered the values. Send the result, or the two sides would differ.
    if (altered) this.outgoing.sendDifferences(bound);
  }

  /** The root's Y.Map needs no tag, as the root has a kind. Throws if it has one that disagrees. */
  checkRoot(type: Y.Map<unknown>, { kind, target }: Node): void {
    const tagged = this.converter.kindOf(type, new WalkFrom());
    if (tagged === 'object' || tagged === kind) return;
    throw new TypeError(
      `The Y.Map is tagged as a ${tagged}, but the state is ${describe(target)}.`,
    );
  }

  /**
   * Makes `node` equal the value that was decoded for `bound`, and binds it in that value's place.
   */
  fill(node: Node, bound: BoundType, options: FillOptions = {}): KeptDefaults {
    const kept = fillFrom(node, bound.node!.target, options);
    this.#bindTo(bound, node);
    return kept;
  }

  /**
   * Binds `node` in place of the value that was decoded, if it is another. Whatever differs between
   * them is sent to the document.
   */
  #bindTo(encoded: unknown, node: Node | undefined): void {
    if (!node || !(encoded instanceof BoundType) || encoded.node === node) return;
    this.boundTypes.leave(encoded);
    const differing = rebind(encoded, node);
    this.boundTypes.enter(encoded);
    for (const each of differing) if (each.live) this.outgoing.sendDifferences(each);
  }

  whileMuted(muted: Node, write: () => void): void {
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

/**
 * Whether `name` decodes to a key. If not, it never reached the state, so its deletion is ignored.
 */
function isValidKey(name: string, bound: BoundType): boolean {
  try {
    fromName(name, bound.kind, new WalkFrom());
    return true;
  } catch {
    return false;
  }
}

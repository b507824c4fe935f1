/** From the document to the state. */
import type * as Y from 'yjs';
import type { ArrayNode } from '../../collections/array-node';
import { onRollback } from '../../core/journal';
import type { InstanceNode, Node } from '../../core/node';
import { ABSENT, describe } from '../../core/values';
import { writeKey } from '../../core/write';
import { ownProperty } from '../../owners/inspect';
import { putProperty, removeProperty } from '../../owners/put';
import { announceCopied } from '../../tracking/copied';
import { isComputed } from '../fields';
import { fillFrom } from '../fill';
import { align } from './align';
import type { Converter } from './convert';
import { fromName, TAG } from './format';
import { forgetPositions, splicesBetween, splicesIn, type Splice } from './lists';
import { Outbox } from './outbox';
import { isGone, Twin, WalkFrom, type Twins, type YType } from './twin';

/** What a twin has missed. An array without `splices` has to be compared. */
interface News {
  readonly names: Set<string>;
  /** Whether any name may have changed. */
  all?: boolean;
  splices: Splice[] | undefined;
}

export class Inbox {
  readonly news = new Map<Twin, News>();
  /** The node that is being written from the document. Those edits must not go back. */
  muted: Node | undefined;

  constructor(
    readonly twins: Twins,
    readonly converter: Converter,
    readonly outbox: Outbox,
  ) {}

  /** Call before the transaction is cleaned up. Returns whether it changed anything of ours. */
  note(transaction: Y.Transaction): boolean {
    let noted = false;
    // Among transactions that observers began, cleaning up one merges the items of the next.
    const isAlone = transaction.doc._transactionCleanups.length === 1;
    for (const [type, names] of transaction.changed) {
      const twin = this.twins.ofType(type);
      if (!twin) continue;
      if (twin.items && !transaction.local) forgetPositions(twin.stored as Y.Array<unknown>);
      const isFirst = !this.news.has(twin);
      const news = this.doubt(twin);
      if (twin.items && isFirst && isAlone)
        news.splices = splicesIn(twin.stored as Y.Array<unknown>, transaction);
      for (const name of names) if (name !== null) news.names.add(name);
      noted = true;
    }
    return noted;
  }

  /** Notes that the twin's type may have changed in a way that no one transaction describes. */
  doubt(twin: Twin): News {
    const news = { names: new Set<string>(), ...this.news.get(twin), splices: undefined };
    this.news.set(twin, news);
    return news;
  }

  /** Call inside a transaction: if it throws, the news is kept for another try. */
  apply(): void {
    // Parents first, as a twin may be on its way out. Setters last, as they may write anywhere.
    const rank = (twin: Twin): number =>
      new WalkFrom().from(twin).path.length + (Outbox.runsUserCode(twin) ? 1e6 : 0);
    const all = Array.from(this.news, ([twin, news]) => ({ twin, news, rank: rank(twin) }));
    for (const { twin, news } of all.sort((a, b) => a.rank - b.rank)) {
      this.news.delete(twin);
      onRollback(() => this.news.set(twin, news));
      if (!twin.live || isGone(twin.stored as YType)) continue;
      if (twin.items) this.#updateItems(twin, news);
      else this.#updateEntries(twin, news);
    }
  }

  #updateItems(twin: Twin, news: News): void {
    const splices =
      news.splices ?? splicesBetween(twin.items!, (twin.stored as Y.Array<unknown>).toArray());
    if (splices.length > 0 && !this.#replaced(twin, false)) this.#applySplices(twin, splices);
  }

  #updateEntries(twin: Twin, { names, all }: News): void {
    const type = twin.stored as Y.Map<unknown>;
    if (names.has(TAG) && !twin.parent) this.checkRoot(type, twin.node!);
    const retagged = names.has(TAG) && !!twin.parent;
    // Only `_map` also lists the deleted names.
    const changed = [...(all ? type._map.keys() : names)].filter((name) =>
      this.#differs(twin, name),
    );
    if (!retagged && changed.length === 0) return;
    if (!this.#replaced(twin, retagged)) this.#applyNames(twin, changed);
  }

  /** A name may be listed for a write that lost, or for our own, which must not part a shared child. */
  #differs(twin: Twin, name: string): boolean {
    if (name === TAG || this.outbox.isWaiting(twin, name)) return false;
    const stored = read(twin, name);
    const old = twin.children?.get(name);
    if (old) return old.stored !== stored;
    if (stored === ABSENT && !isKey(name, twin)) return false;
    const walk = new WalkFrom().from(twin);
    const key = fromName(name, twin.kind, walk);
    const { node } = twin;
    if (!node) return true;
    if (twin.kind === 'set') return (stored === ABSENT) !== (node.read(key) === ABSENT);
    // A hole outside an array is for decoding to refuse.
    if (node.read(key) === ABSENT) return stored !== ABSENT;
    return walk.at(key, stored, () => !this.converter.standsFor(stored, node.read(key), walk));
  }

  /** Builds anew the highest twin that cannot change in place, as it is unobserved or shared. */
  #replaced(changed: Twin, always: boolean): boolean {
    let top = always ? changed : undefined;
    for (let twin = changed; twin.parent; twin = twin.parent) {
      if (!twin.node || this.twins.ofNode(twin.node).size > 1) top = twin;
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

  #applySplices(twin: Twin, splices: Splice[]): void {
    const walk = new WalkFrom().from(twin);
    const node = twin.node as ArrayNode;
    for (const { index, count, added } of splices) {
      const { slots, values } = this.converter.decodeItems(added, index, walk);
      this.twins.splice(twin, index, count, slots);
      this.#muting(node, () => node.splice('splice', index, count, values));
    }
  }

  #applyNames(twin: Twin, names: string[]): void {
    const walk = new WalkFrom().from(twin);
    const node = twin.node!;
    const { contents } = node as InstanceNode;
    let altered = Outbox.runsUserCode(twin);
    for (const name of names) {
      if (isComputed(node, name)) continue;
      const old = twin.children?.get(name);
      const { key, slot, value } = this.converter.decodeEntry(
        twin.kind,
        name,
        read(twin, name),
        walk,
      );
      const owner =
        old?.node?.kind === 'instance' && this.twins.ofNode(old.node).size === 1 && old.node;
      if (owner && slot instanceof Twin && slot.kind === 'object') {
        // A class cannot travel, so the instance that is there takes the new fields.
        this.twins.put(twin, name, ABSENT);
        this.fill(owner, slot, () => this.twins.put(twin, name, slot));
        continue;
      }
      this.twins.put(twin, name, slot);
      this.#muting(node, () => {
        if (contents) {
          const method =
            value === ABSENT ? 'delete' : { set: 'add', date: 'setTime' }[twin.kind as string];
          return writeKey(contents, method ?? 'set', key, contents.read(key), value);
        }
        altered ||= !!ownProperty(node.raw, key as string)?.set;
        if (value === ABSENT) removeProperty(node.target, key as string);
        else putProperty(node.target, key as string, value);
      });
    }
    // What a hook or setter made of the values has to go back, or the two sides would differ.
    if (altered) this.outbox.refresh(twin);
  }

  /** The root's own kind says what its Y.Map stands for, but a tag there has to agree. */
  checkRoot(type: Y.Map<unknown>, { kind, target }: Node): void {
    const tagged = this.converter.kindOf(type, new WalkFrom());
    if (tagged === 'object' || tagged === kind) return;
    throw new TypeError(
      `The Y.Map is tagged as a ${tagged}, but the state is ${describe(target)}.`,
    );
  }

  /** Makes `node` equal the value that `twin` was decoded to, and lets it take that value's place. */
  fill(node: Node, twin: Twin, enter: () => void, hasDefaults = false): void {
    fillFrom(node, twin.node!.target, { hasDefaults });
    const differing = align(twin, node);
    enter();
    for (const each of differing) if (each.live) this.outbox.refresh(each);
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

function read({ stored }: Twin, name: string): unknown {
  const type = stored as Y.Map<unknown>;
  return type.has(name) ? type.get(name) : ABSENT;
}

/** A bad key that has been deleted again never reached the state. */
function isKey(name: string, twin: Twin): boolean {
  try {
    fromName(name, twin.kind, new WalkFrom());
    return true;
  } catch {
    return false;
  }
}

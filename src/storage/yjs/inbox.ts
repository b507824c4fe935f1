/** From the document to the state. */
import type * as Y from 'yjs';
import type { ArrayNode } from '../../collections/array-node';
import type { InstanceNode, Node } from '../../core/node';
import { nodeOf } from '../../core/registry';
import { ABSENT, describe } from '../../core/values';
import { writeKey } from '../../core/write';
import { dataOf } from '../../owners/equal';
import { ownProperty } from '../../owners/inspect';
import { putProperty, removeProperty } from '../../owners/put';
import { reconcile } from '../../owners/reconcile';
import type { Converter } from './convert';
import { fromName, TAG, toName } from './format';
import { splicesBetween, splicesIn, type Splice } from './lists';
import { Outbox } from './outbox';
import { Twin, WalkFrom, type Twins } from './twin';

/** What a twin has missed. An array without `splices` has to be compared. */
interface News {
  readonly names: Set<string>;
  /** Whether any name may have changed. */
  all?: boolean;
  splices: Splice[] | undefined;
}

export class Inbox {
  readonly news = new Map<Twin, News>();
  /** The node whose edits come from the document, or `true` for all. They must not go back. */
  muted: Node | boolean = false;

  constructor(
    readonly twins: Twins,
    readonly converter: Converter,
    readonly outbox: Outbox,
  ) {}

  /** Call before the transaction is cleaned up. Returns whether it changed anything of ours. */
  note(transaction: Y.Transaction): boolean {
    let noted = false;
    for (const [type, names] of transaction.changed) {
      const twin = this.twins.ofType(type);
      if (!twin) continue;
      const isFirst = !this.news.has(twin);
      const news = this.doubt(twin);
      if (twin.items && isFirst)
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
      if (!twin.live || (twin.stored as Y.Map<unknown>)._item?.deleted) continue;
      const outdated = this.#toReplace(twin, news);
      if (outdated) this.#replace(outdated);
      else if (twin.items) this.#applySplices(twin, news.splices);
      else this.#applyNames(twin, news.all ? allNames(twin) : news.names);
    }
    this.news.clear();
  }

  /** The highest twin that cannot change in place: its value is unobserved, shared or another kind. */
  #toReplace(changed: Twin, { names }: News): Twin | undefined {
    let top = names.has(TAG) && changed.parent ? changed : undefined;
    for (let twin = changed; twin.parent; twin = twin.parent) {
      if (!twin.node || this.twins.ofNode(twin.node).size > 1) top = twin;
    }
    return top;
  }

  #replace(twin: Twin): void {
    const parent = twin.parent!;
    if (twin.name !== undefined) return this.#applyNames(parent, [twin.name], true);
    this.#applySplices(parent, [
      { index: parent.items!.indexOf(twin), count: 1, added: [twin.stored] },
    ]);
  }

  #applySplices(twin: Twin, splices: Splice[] | undefined): void {
    const walk = new WalkFrom().from(twin);
    const node = twin.node as ArrayNode;
    splices ??= splicesBetween(twin.items!, (twin.stored as Y.Array<unknown>).toArray());
    for (const { index, count, added } of splices) {
      const { slots, values } = this.converter.decodeItems(added, index, walk);
      this.twins.splice(twin, index, count, slots);
      this.#muting(node, () => node.splice('splice', index, count, values));
    }
  }

  #applyNames(twin: Twin, names: Iterable<string>, force = false): void {
    const type = twin.stored as Y.Map<unknown>;
    const walk = new WalkFrom().from(twin);
    const node = twin.node!;
    const { contents } = node as InstanceNode;
    let altered = Outbox.runsUserCode(twin);
    for (const name of names) {
      if (name === TAG) {
        if (!twin.parent) this.checkRoot(type, node);
        continue;
      }
      const stored = type.has(name) ? type.get(name) : ABSENT;
      const old = twin.children?.get(name);
      if ((!force && old && old.stored === stored) || this.outbox.isWaiting(twin, name)) continue;
      if (stored === ABSENT && !isKey(name, twin)) continue;
      const { key, slot, value } = this.converter.decodeEntry(twin.kind, name, stored, walk);
      const owner =
        old?.node?.kind === 'instance' && this.twins.ofNode(old.node).size === 1 && old.node;
      if (owner && slot instanceof Twin && slot.kind === 'object') {
        // A class cannot travel, so the instance that is there takes the new fields.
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
  fill(node: Node, twin: Twin, enter: () => void): void {
    this.#muting(true, () => reconcile(node.target, twin.node!.target));
    const differing: Twin[] = [];
    align(twin, node, differing);
    enter();
    for (const each of differing) if (each.live) this.outbox.refresh(each);
  }

  #muting(muted: Node | true, write: () => void): void {
    this.muted = muted;
    try {
      write();
    } finally {
      this.muted = false;
    }
  }
}

/** Deleted ones too. */
function allNames({ stored }: Twin): string[] {
  return [...(stored as Y.Map<unknown>)._map.keys()];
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

/** Gives each twin the node that is in its place, and lists those that user code made differ. */
function align(twin: Twin, node: Node, differing: Twin[]): void {
  const decoded = twin.node!;
  twin.node = node;
  const fields =
    node.kind === 'object' || node.kind === 'instance' ? dataOf(node.target) : undefined;
  let size = 0;
  let differs = false;
  node.forEach(() => size++);
  const mine = fields ? fields.size : size;
  size = 0;
  decoded.forEach((wanted, key) => {
    size++;
    const value = fields
      ? fields.has(key as string)
        ? fields.get(key as string)
        : ABSENT
      : node.read(key);
    const slot = twin.items ? twin.items[key as number] : twin.children?.get(toName(key));
    if (!(slot instanceof Twin)) {
      differs ||= !Object.is(value, wanted);
      return;
    }
    const child = nodeOf(value);
    if (child && (child.kind === 'instance' ? 'object' : child.kind) === slot.kind)
      align(slot, child, differing);
    else {
      differs = true;
      slot.forEach((each) => (each.node = undefined));
    }
  });
  if (differs || size !== mine) differing.push(twin);
}

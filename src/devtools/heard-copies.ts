/**
 * A shallow copy of each observed object and array, kept up by the writes that are heard. Where one
 * differs from its copy, something has written past the Proxy.
 */
import type { Edit, UpdateChange } from '../core/ports/edits';
import { nodeOf, type Node } from '../core/ports/graph';
import { rawItems } from '../data/items';
import { copyItems } from '../util/arrays';
import { spliceItems } from '../util/splice';
import { ABSENT, isObject } from '../util/values';

type Copy = unknown[] | Map<unknown, unknown>;

export class HeardCopies {
  readonly #copies = new WeakMap<Node, Copy>();
  /** What has been found and not asked for yet, as when a changed row was moved. */
  readonly #unheardKeys = new WeakMap<Node, unknown>();

  constructor(
    readonly root: Node,
    /** Told of each unobserved value as it enters or leaves the state. */
    readonly onUnobserved: (value: object, isLeaving: boolean) => void,
  ) {
    this.#noteAll([root.target], false, true);
  }

  /** Call it for each edit as it is made, and for each that a rollback makes. */
  follow({ node, store, change }: Edit): void {
    const copy = this.#copies.get(node);
    const { oldValue, value, key } = change as UpdateChange;
    const [left, came] =
      change.type === 'splice' ? [change.removed, change.added] : [[oldValue], [value]];
    if (!store) this.#take(node);
    else if (Array.isArray(copy) && change.type === 'splice')
      spliceItems(copy, change.index, left.length, came);
    else if (copy instanceof Map && node.read(key) === ABSENT) copy.delete(key);
    else if (copy instanceof Map) copy.set(key, node.read(key));
    else if (copy) this.#take(node);
    if (node.derived) return;
    // Nothing that happens to a value is heard here while it is out of the state.
    const owned = (values: readonly unknown[], others: readonly unknown[]): unknown[] => {
      const stays = new Set(others);
      return values.filter((each) => !stays.has(each) && !node.roles?.pointsAt(key, each));
    };
    this.#noteAll(owned(left, came), true);
    this.#noteAll(owned(came, left), false);
  }

  /** A key at which the node has changed unheard since the last call, or else `ABSENT`. */
  unheardKeyOf(node: Node): unknown {
    this.#compare(node);
    const key = this.#unheardKeys.has(node) ? this.#unheardKeys.get(node) : ABSENT;
    this.#unheardKeys.delete(node);
    return key;
  }

  /** Notes a difference, and leaves the node with a copy that is equal to it. */
  #compare(node: Node): void {
    const copy = this.#copies.get(node);
    const key = copy ? firstDifference(node, copy) : ABSENT;
    if (key !== ABSENT) this.#unheardKeys.set(node, key);
    if (!copy || key !== ABSENT) this.#take(node);
  }

  #take(node: Node): void {
    if (node.kind === 'array') this.#copies.set(node, copyItems(rawItems(node.target)));
    else if (node.kind === 'object') this.#copies.set(node, entriesIn(node));
  }

  /** For values that enter or leave the state, and all below them. */
  #noteAll(values: readonly unknown[], isLeaving: boolean, withRoot = false): void {
    const found = new Set(values.filter(isObject));
    for (const value of found) {
      const node = nodeOf(value);
      if (!node) this.onUnobserved(value, isLeaving);
      if (!node || (node === this.root && !withRoot)) continue;
      this.#compare(node);
      if (isLeaving) this.#copies.delete(node);
      // A view's result only shows what is owned elsewhere.
      if (!node.derived || node === this.root)
        node.forEach(
          (child, key) => isObject(child) && !node.roles?.pointsAt(key, child) && found.add(child),
        );
    }
  }
}

function entriesIn(node: Node): Map<unknown, unknown> {
  const entries = new Map<unknown, unknown>();
  node.forEach((value, key) => entries.set(key, value));
  return entries;
}

function firstDifference(node: Node, copy: Copy): unknown {
  if (Array.isArray(copy)) {
    const items = rawItems(node.target);
    const index = copy.findIndex((item, at) => !Object.is(item, items[at]));
    if (index >= 0) return index;
    return items.length === copy.length ? ABSENT : Math.min(items.length, copy.length);
  }
  const now = entriesIn(node);
  for (const [key, value] of now)
    if (!copy.has(key) || !Object.is(copy.get(key), value)) return key;
  for (const key of copy.keys()) if (!now.has(key)) return key;
  return ABSENT;
}

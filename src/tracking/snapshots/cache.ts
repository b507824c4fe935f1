/** Remembers each node's last snapshot, and which parts of it are out of date. */
import { currentCommit } from '../../core/ports/commits';
import type { Change } from '../../core/ports/edits';
import { nodeOf, parentsOf, type Node } from '../../core/ports/graph';
import { canRollBack, onRollback } from '../../core/ports/taking-back';
import { release, retain, type NodeCache } from '../../core/ports/writes';
import { weakly, type Weak } from '../../util/weak';

export class SnapshotCache implements NodeCache {
  /**
   * The last snapshot. Once it is out of date it is dropped, except an array's, as the next
   * snapshot can reuse most of that.
   */
  value: unknown;
  fresh = false;
  /** The value of `currentCommit.edits` when the snapshot was built. */
  builtAt = 0;
  /** How many items at an array's start and end no splice has touched. */
  head = Infinity;
  tail = Infinity;
  /** An array's items that changed inside. */
  changedItems: Set<Node> | undefined;
  pinned = false;

  constructor(readonly node: Node) {}

  set(value: unknown, builtAt = currentCommit.edits): void {
    this.value = value;
    this.builtAt = builtAt;
    this.fresh = true;
    this.head = this.tail = Infinity;
    this.changedItems = undefined;
  }

  expire(change?: Change): void {
    this.#expire(change !== undefined);
    if (change?.type === 'splice') {
      const { length } = this.node.raw as unknown[];
      this.head = Math.min(this.head, change.index);
      this.tail = Math.min(this.tail, length - change.index - change.added.length);
    } else this.value = undefined;
  }

  childLinked(child: Node): void {
    const cache = child.cache as SnapshotCache | undefined;
    // The child has not changed since this snapshot was built.
    if (cache?.fresh && cache.builtAt <= this.builtAt) return;
    // A snapshot holds an unobserved instance by reference, so changes to it do not matter.
    if (!nodeOf(child.target)) return;
    this.#expire(false);
    this.#noteItem(child);
  }

  wasRemoved(): void {
    this.unpin();
  }

  #noteItem(child: Node): void {
    if (this.value === undefined) return;
    const items = (this.changedItems ??= new Set()).add(child);
    // With more changed items than the array has, a full rebuild is as quick. Dropping the set also
    // frees the items that have been removed since.
    if (items.size > (this.node.raw as unknown[]).length)
      this.value = this.changedItems = undefined;
  }

  /** Marks this snapshot and all that contain it as out of date. */
  #expire(byEdit: boolean): void {
    if (!this.fresh) return;
    const expired: SnapshotCache[] = [this];
    this.#expireOne(byEdit);
    for (const { node } of expired) {
      for (const parent of parentsOf(node)) {
        const cache = parent.cache as SnapshotCache | undefined;
        if (!cache) continue;
        if (cache.fresh) {
          cache.#expireOne(byEdit);
          expired.push(cache);
        }
        cache.#noteItem(node);
      }
    }
  }

  #expireOne(byEdit: boolean): void {
    const { node } = this;
    if (byEdit && canRollBack() && (node.isLinked || node.isLeaf)) this.#keepForRollback();
    this.fresh = false;
    if (node.kind !== 'array') this.value = undefined;
  }

  /** A rollback leaves the node unchanged, so it has to give the same snapshot object as before. */
  #keepForRollback(): void {
    const { value, builtAt } = this;
    onRollback(({ exact, edits }) => exact && builtAt <= edits && this.set(value, builtAt));
  }

  /**
   * Keeps the node's children linked, so that the next snapshot need not look at each of them. Only
   * the latest few nodes are pinned, as a pinned container is kept alive by its items.
   */
  pin(): void {
    if (this.node.isLinked || this.node.isLeaf) return;
    this.pinned = true;
    retain(this.node);
    if (pins.push(weakly(this)) > MAX_PINS) pins.shift()!.deref()?.unpin();
  }

  unpin(): void {
    if (!this.pinned) return;
    this.pinned = false;
    release(this.node);
  }
}

const MAX_PINS = 100;
const pins: Weak<SnapshotCache>[] = [];

export function cacheOf(node: Node): SnapshotCache {
  return (node.cache ??= new SnapshotCache(node)) as SnapshotCache;
}

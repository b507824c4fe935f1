import type { Edit } from '../../core/ports/edits';
import { keyOf, parentsOf, selfAndAncestors, type Node } from '../../core/ports/graph';
import { CONTENTS, DEEP } from '../../core/ports/reads';
import { Column, UndoableMap } from '../../core/ports/taking-back';
import { hasUnheardFields } from '../../data/properties';
import type { SourceItems, Stage } from '../stage';
import type { Row } from '../structures/rows';
import { affects, KeysRead } from './keys-read';

/** What one row read of one node below its item. `next` links all such records of the row. */
interface NodeRead {
  readonly row: Row;
  readonly node: Node;
  keys: KeysRead;
  readonly next: NodeRead | undefined;
}

/**
 * Records what a stage's function read inside each row's item, so that an edit can be traced to the
 * rows that it makes stale. `OutsideReads` records all its other reads.
 */
export class ItemReads {
  readonly #sourceItems: SourceItems;
  /** The nodes of the values that the function is given. After a `map`, they are not the items. */
  readonly #argumentNodes: Column<Node>;
  readonly #noKeys = new KeysRead({ size: 0 });
  /**
   * The keys that each row read of the item itself. Most functions read nothing else, and rows
   * share these sets, so the usual cost is one pointer per row.
   */
  readonly #ofItem = new Column<KeysRead>();
  /** The head of each row's list of reads below its item. */
  readonly #below = new Column<NodeRead>();
  /** The same reads, by node. A node that several rows read has a Map, keyed by row. */
  readonly #byNode = new UndoableMap<Node, NodeRead | Map<Row, NodeRead>>();
  /**
   * Whether any row has ever read a whole subtree. Until then, edits need no search of ancestors.
   */
  #readsDeeply = false;

  constructor({ sourceItems, nodes }: Stage) {
    this.#sourceItems = sourceItems;
    this.#argumentNodes = nodes;
  }

  keysReadBy(row: Row, node: Node): KeysRead | undefined {
    return node === this.#sourceItems.nodes.get(row)
      ? this.#ofItem.get(row)
      : this.#find(row, node)?.keys;
  }

  /** The first node below the row's item that was read and passes `test`. */
  findBelow(row: Row, test: (node: Node) => unknown): Node | undefined {
    let read = this.#below.get(row);
    while (read && !test(read.node)) read = read.next;
    return read?.node;
  }

  addOfItem(row: Row, key: unknown, presence: boolean): void {
    const keys = this.#ofItem.get(row);
    const more = (keys ?? this.#noKeys).with(key, presence);
    if (more !== keys) this.#ofItem.set(row, more);
    if (key === DEEP) this.#readsDeeply = true;
  }

  add(row: Row, node: Node, key: unknown, presence: boolean): void {
    if (node === this.#sourceItems.nodes.get(row)) return this.addOfItem(row, key, presence);
    const read = this.#find(row, node) ?? this.#create(row, node);
    read.keys = read.keys.with(key, presence);
    if (key === DEEP) this.#readsDeeply = true;
  }

  clear(row: Row): void {
    this.#ofItem.delete(row);
    for (let read = this.#below.get(row); read; read = read.next) this.#removeFromIndex(read);
    this.#below.delete(row);
  }

  /** Visits the rows that `edit` makes stale. `holders` are those whose item is the edited node. */
  forEachAffected(edit: Edit, holders: Iterable<Row>, visit: (row: Row) => void): void {
    for (const row of holders) {
      const keys = this.#ofItem.get(row);
      if (keys && affects(edit, keys)) visit(row);
    }
    if (this.#byNode.size > 0) {
      for (const { row, keys } of this.#readsOf(edit.node)) if (affects(edit, keys)) visit(row);
    }
    if (this.#readsDeeply) this.#forEachAbove(edit.node, visit);
    if (edit.change.type === 'call') this.#forEachReaching(edit.node, holders, visit);
  }

  /**
   * If an instance has only its methods wrapped, reads of its fields cannot be tracked. So after a
   * call to one of those methods, this visits every row whose function got hold of the instance.
   */
  #forEachReaching(node: Node, holders: Iterable<Row>, visit: (row: Row) => void): void {
    if (!hasUnheardFields(node)) return;
    for (const row of holders) visit(row);
    for (const parent of parentsOf(node)) {
      const readsChild = (keys?: KeysRead): unknown =>
        keys?.has(CONTENTS) || keys?.has(keyOf(parent, node));
      for (const row of this.#sourceItems.rowsOf(parent)) {
        if (this.#argumentNodes.get(row) === node || readsChild(this.#ofItem.get(row))) visit(row);
      }
      for (const { row, keys } of this.#readsOf(parent)) if (readsChild(keys)) visit(row);
    }
  }

  /** Visits the rows that read the whole of `start` or of an ancestor, as `snapshot` does. */
  #forEachAbove(start: Node, visit: (row: Row) => void): void {
    for (const node of selfAndAncestors(start)) {
      for (const row of this.#sourceItems.rowsOf(node))
        if (this.#ofItem.get(row)?.has(DEEP)) visit(row);
      for (const { row, keys } of this.#readsOf(node)) if (keys.has(DEEP)) visit(row);
    }
  }

  #readsOf(node: Node): Iterable<NodeRead> {
    const found = this.#byNode.get(node);
    return found instanceof Map ? found.values() : found ? [found] : [];
  }

  #find(row: Row, node: Node): NodeRead | undefined {
    const found = this.#byNode.get(node);
    if (found instanceof Map) return found.get(row);
    return found?.row === row ? found : undefined;
  }

  #create(row: Row, node: Node): NodeRead {
    const read: NodeRead = { row, node, keys: this.#noKeys, next: this.#below.get(row) };
    this.#below.set(row, read);
    this.#addToIndex(read);
    return read;
  }

  #addToIndex(read: NodeRead): void {
    const { node, row } = read;
    const found = this.#byNode.get(node);
    if (!found) this.#byNode.set(node, read);
    else if (found instanceof Map) found.set(row, read);
    else
      this.#byNode.set(node, new UndoableMap<Row, NodeRead>().set(found.row, found).set(row, read));
  }

  #removeFromIndex(read: NodeRead): void {
    const found = this.#byNode.get(read.node);
    if (found instanceof Map && found.size > 1) found.delete(read.row);
    else this.#byNode.delete(read.node);
  }
}

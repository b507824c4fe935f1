import type { Edit } from '../../core/ports/edits';
import { keyOf, parentsOf, selfAndAncestors, type Node } from '../../core/ports/graph';
import { CONTENTS, DEEP } from '../../core/ports/reads';
import { Column, UndoableMap } from '../../core/ports/taking-back';
import { hasUnheardFields } from '../../data/properties';
import type { SourceItems, Stage } from '../stage';
import type { Row } from '../structures/rows';
import { affects, KeysRead } from './keys-read';

/** What was read of one node below an item. A row's readings form a list. */
interface Reading {
  readonly row: Row;
  readonly node: Node;
  keys: KeysRead;
  readonly next: Reading | undefined;
}

/** Knows which rows of a stage read what inside their items, and so which ones an edit concerns. */
export class ItemReads {
  readonly #items: SourceItems;
  /** The nodes of what the function is given, which `map` may have put in place of the items. */
  readonly #given: Column<Node>;
  readonly #noKeys = new KeysRead({ size: 0 });
  /** Most functions read only the item's own fields, which then takes one pointer per row. */
  readonly #ofItem = new Column<KeysRead>();
  readonly #below = new Column<Reading>();
  /** A shared child has several readers. */
  readonly #byNode = new UndoableMap<Node, Reading | Map<Row, Reading>>();
  #readsDeeply = false;

  constructor({ sourceItems: source, nodes }: Stage) {
    this.#items = source;
    this.#given = nodes;
  }

  keysOf(row: Row, node: Node): KeysRead | undefined {
    return node === this.#items.nodes.get(row)
      ? this.#ofItem.get(row)
      : this.#find(row, node)?.keys;
  }

  /** The first node below the row's item that was read and passes `test`. */
  findBelow(row: Row, test: (node: Node) => unknown): Node | undefined {
    let reading = this.#below.get(row);
    while (reading && !test(reading.node)) reading = reading.next;
    return reading?.node;
  }

  addOfItem(row: Row, key: unknown, presence: boolean): void {
    const keys = this.#ofItem.get(row);
    const more = (keys ?? this.#noKeys).with(key, presence);
    if (more !== keys) this.#ofItem.set(row, more);
    if (key === DEEP) this.#readsDeeply = true;
  }

  add(row: Row, node: Node, key: unknown, presence: boolean): void {
    if (node === this.#items.nodes.get(row)) return this.addOfItem(row, key, presence);
    const reading = this.#find(row, node) ?? this.#open(row, node);
    reading.keys = reading.keys.with(key, presence);
    if (key === DEEP) this.#readsDeeply = true;
  }

  clear(row: Row): void {
    this.#ofItem.delete(row);
    for (let reading = this.#below.get(row); reading; reading = reading.next) this.#unfile(reading);
    this.#below.delete(row);
  }

  /** `holders` are the rows whose item is the edited node. */
  forEachAffected(edit: Edit, holders: Iterable<Row>, visit: (row: Row) => void): void {
    for (const row of holders) {
      const keys = this.#ofItem.get(row);
      if (keys && affects(edit, keys)) visit(row);
    }
    if (this.#byNode.size > 0) {
      for (const { row, keys } of this.#readingsOf(edit.node)) if (affects(edit, keys)) visit(row);
    }
    if (this.#readsDeeply) this.#forEachAbove(edit.node, visit);
    if (edit.change.type === 'call') this.#forEachReaching(edit.node, holders, visit);
  }

  /** Nothing sees a read of a wrapped class's fields, so any row that got hold of it may have. */
  #forEachReaching(node: Node, holders: Iterable<Row>, visit: (row: Row) => void): void {
    if (!hasUnheardFields(node)) return;
    for (const row of holders) visit(row);
    for (const parent of parentsOf(node)) {
      const leadsOn = (keys?: KeysRead): unknown =>
        keys?.has(CONTENTS) || keys?.has(keyOf(parent, node));
      for (const row of this.#items.rowsOf(parent)) {
        if (this.#given.get(row) === node || leadsOn(this.#ofItem.get(row))) visit(row);
      }
      for (const { row, keys } of this.#readingsOf(parent)) if (leadsOn(keys)) visit(row);
    }
  }

  /** Visits the rows that read all of something that holds `start`, as `snapshot` does. */
  #forEachAbove(start: Node, visit: (row: Row) => void): void {
    for (const node of selfAndAncestors(start)) {
      for (const row of this.#items.rowsOf(node)) if (this.#ofItem.get(row)?.has(DEEP)) visit(row);
      for (const { row, keys } of this.#readingsOf(node)) if (keys.has(DEEP)) visit(row);
    }
  }

  #readingsOf(node: Node): Iterable<Reading> {
    const found = this.#byNode.get(node);
    return found instanceof Map ? found.values() : found ? [found] : [];
  }

  #find(row: Row, node: Node): Reading | undefined {
    const found = this.#byNode.get(node);
    if (found instanceof Map) return found.get(row);
    return found?.row === row ? found : undefined;
  }

  #open(row: Row, node: Node): Reading {
    const reading = { row, node, keys: this.#noKeys, next: this.#below.get(row) };
    this.#below.set(row, reading);
    this.#file(reading);
    return reading;
  }

  #file(reading: Reading): void {
    const { node, row } = reading;
    const found = this.#byNode.get(node);
    if (!found) this.#byNode.set(node, reading);
    else if (found instanceof Map) found.set(row, reading);
    else
      this.#byNode.set(
        node,
        new UndoableMap<Row, Reading>().set(found.row, found).set(row, reading),
      );
  }

  #unfile(reading: Reading): void {
    const found = this.#byNode.get(reading.node);
    if (found instanceof Map && found.size > 1) found.delete(reading.row);
    else this.#byNode.delete(reading.node);
  }
}

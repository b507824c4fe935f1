import { nodeOf, type Node } from '../core/ports/graph';
import { Column, onRollback } from '../core/ports/taking-back';
import type { Row } from './structures/rows';

/** Gives each item of a source a row number, and reuses that number once the item has gone. */
export class RowTable {
  readonly rowValues = new Column<unknown>();
  readonly nodes = new Column<Node>();
  readonly #freeRows: Row[] = [];
  #count = 0;
  /** The rows of each observed item. Built on first use, as it outweighs the rest of a view. */
  #byNode: Map<Node, Row | Set<Row>> | undefined;

  add(value: unknown): Row {
    const row = this.#freeRows.pop() ?? this.#count++;
    const node = nodeOf(value);
    this.rowValues.set(row, value);
    if (node) this.nodes.set(row, node);
    this.#occupy(row, node);
    return row;
  }

  remove(row: Row): void {
    this.#vacate(row, this.nodes.get(row));
    this.rowValues.delete(row);
    this.nodes.delete(row);
  }

  rowsOf(node: Node): Iterable<Row> {
    if (!this.#byNode) {
      this.#byNode = new Map();
      for (let row = 0; row < this.#count; row++) this.#addToIndex(row, this.nodes.get(row));
    }
    const rows = this.#byNode.get(node);
    return typeof rows === 'number' ? [rows] : (rows ?? []);
  }

  // This and `#vacate` register their own rollback. An UndoableMap would not do, because the index
  // may be built in the middle of a transaction, after some of the changes that are to be undone.
  #occupy(row: Row, node: Node | undefined): void {
    this.#addToIndex(row, node);
    onRollback(() => this.#vacate(row, node));
  }

  #vacate(row: Row, node: Node | undefined): void {
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set && rows.size > 1) rows.delete(row);
    else this.#byNode?.delete(node!);
    this.#freeRows.push(row);
    onRollback(() => {
      this.#freeRows.splice(this.#freeRows.lastIndexOf(row), 1);
      this.#addToIndex(row, node);
    });
  }

  #addToIndex(row: Row, node: Node | undefined): void {
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set) rows.add(row);
    else if (node) this.#byNode?.set(node, rows === undefined ? row : new Set([rows, row]));
  }
}

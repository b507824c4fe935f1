import { nodeOf, type Node } from '../core/ports/graph';
import { Cells, onRollback } from '../core/ports/taking-back';
import type { Row } from './structures/rows';

/**
 * Gives each item of a source a row number, and reuses that number once the item has gone.
 *
 * A rollback undoes each `addRow` by freeing the row, and the other way round. Undoable containers
 * would not do, because the index may be built in the middle of a transaction, after some of the
 * changes that are to be undone.
 */
export class RowTable {
  readonly rowValues = new Cells<unknown>();
  readonly nodes = new Cells<Node>();
  readonly #freeRows: Row[] = [];
  #count = 0;
  /** The rows of each observed item. Built on first use, as it outweighs the rest of a view. */
  #byNode: Map<Node, Row | Set<Row>> | undefined;

  protected addRow(value: unknown): Row {
    return this.#occupy(value, nodeOf(value));
  }

  protected freeRow(row: Row): void {
    const value = this.rowValues.get(row);
    const node = this.nodes.get(row);
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set && rows.size > 1) rows.delete(row);
    else this.#byNode?.delete(node!);
    this.rowValues.delete(row);
    this.nodes.delete(row);
    this.#freeRows.push(row);
    // A rollback runs newest first, so this row is then the next free one again.
    onRollback(() => this.#occupy(value, node));
  }

  rowsOf(node: Node): Iterable<Row> {
    if (!this.#byNode) {
      this.#byNode = new Map();
      for (let row = 0; row < this.#count; row++) this.#addToIndex(row, this.nodes.get(row));
    }
    const rows = this.#byNode.get(node);
    return typeof rows === 'number' ? [rows] : (rows ?? []);
  }

  #occupy(value: unknown, node: Node | undefined): Row {
    const row = this.#freeRows.pop() ?? this.#count++;
    this.rowValues.set(row, value);
    if (node) this.nodes.set(row, node);
    this.#addToIndex(row, node);
    onRollback(() => this.freeRow(row));
    return row;
  }

  #addToIndex(row: Row, node: Node | undefined): void {
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set) rows.add(row);
    else if (node) this.#byNode?.set(node, rows === undefined ? row : new Set([rows, row]));
  }
}

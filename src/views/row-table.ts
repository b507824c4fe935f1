import { nodeOf, type Node } from '../core/ports/graph';
import { Column, onRollback } from '../core/ports/taking-back';
import type { Row } from './structures/rows';

/** Gives each item of a source a row number, and reuses that number once the item has gone. */
export class RowTable {
  readonly rowValues = new Column<unknown>();
  readonly nodes = new Column<Node>();
  readonly #free: Row[] = [];
  #count = 0;
  /** Made when first needed, as it is bigger than all the rest of a view. */
  #byNode: Map<Node, Row | Set<Row>> | undefined;

  add(value: unknown): Row {
    const row = this.#free.pop() ?? this.#count++;
    const node = nodeOf(value);
    this.rowValues.set(row, value);
    if (node) this.nodes.set(row, node);
    this.#enter(row, node);
    return row;
  }

  remove(row: Row): void {
    this.#leave(row, this.nodes.get(row));
    this.rowValues.delete(row);
    this.nodes.delete(row);
  }

  rowsOf(node: Node): Iterable<Row> {
    if (!this.#byNode) {
      this.#byNode = new Map();
      for (let row = 0; row < this.#count; row++) this.#index(row, this.nodes.get(row));
    }
    const rows = this.#byNode.get(node);
    return typeof rows === 'number' ? [rows] : (rows ?? []);
  }

  // The index may be made in the middle of a transaction, so no undoable Map could take it back.
  #enter(row: Row, node: Node | undefined): void {
    this.#index(row, node);
    onRollback(() => this.#leave(row, node));
  }

  #leave(row: Row, node: Node | undefined): void {
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set && rows.size > 1) rows.delete(row);
    else this.#byNode?.delete(node!);
    this.#free.push(row);
    onRollback(() => {
      this.#free.splice(this.#free.lastIndexOf(row), 1);
      this.#index(row, node);
    });
  }

  #index(row: Row, node: Node | undefined): void {
    const rows = this.#byNode?.get(node!);
    if (rows instanceof Set) rows.add(row);
    else if (node) this.#byNode?.set(node, rows === undefined ? row : new Set([rows, row]));
  }
}

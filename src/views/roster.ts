import { isJournaling, onRollback } from '../core/journal';
import type { Node } from '../core/node';
import { nodeOf } from '../core/registry';
import { Column, type Row } from './structures/column';

/** Gives each item of a source a row, and takes it back for another when the item has gone. */
export class RowTable {
  readonly values = new Column<unknown>();
  readonly nodes = new Column<Node>();
  readonly #free: Row[] = [];
  #count = 0;
  /** Made when first needed, as it is bigger than all the rest of a view. */
  #byNode: Map<Node, Row | Set<Row>> | undefined;

  add(value: unknown): Row {
    const row = this.#free.pop() ?? this.#count++;
    const node = nodeOf(value);
    this.values.set(row, value);
    if (node) this.nodes.set(row, node);
    if (node) this.#file(node, row);
    if (isJournaling()) this.#freeOnRollback(row, node);
    return row;
  }

  remove(row: Row): void {
    const node = this.nodes.get(row);
    if (node) this.#unfile(node, row);
    this.values.delete(row);
    this.nodes.delete(row);
    this.#free.push(row);
    if (isJournaling()) this.#keepOnRollback(row, node);
  }

  rowsOf(node: Node): Iterable<Row> {
    if (!this.#byNode) {
      this.#byNode = new Map();
      for (let row = 0; row < this.#count; row++) {
        const item = this.nodes.get(row);
        if (item) this.#file(item, row);
      }
    }
    const rows = this.#byNode.get(node);
    return typeof rows === 'number' ? [rows] : (rows ?? []);
  }

  #file(node: Node, row: Row): void {
    const rows = this.#byNode?.get(node);
    if (rows instanceof Set) rows.add(row);
    else this.#byNode?.set(node, rows === undefined ? row : new Set([rows, row]));
  }

  #unfile(node: Node, row: Row): void {
    const rows = this.#byNode?.get(node);
    if (rows instanceof Set && rows.size > 1) rows.delete(row);
    else this.#byNode?.delete(node);
  }

  #freeOnRollback(row: Row, node: Node | undefined): void {
    onRollback(() => {
      if (node) this.#unfile(node, row);
      this.#free.push(row);
    });
  }

  #keepOnRollback(row: Row, node: Node | undefined): void {
    onRollback(() => {
      if (node) this.#file(node, row);
      this.#free.splice(this.#free.lastIndexOf(row), 1);
    });
  }
}

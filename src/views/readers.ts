import type { Edit } from '../core/edit';
import { isJournaling, onRollback } from '../core/journal';
import type { Node } from '../core/node';
import { parentsOf } from '../core/parents';
import { DEEP } from '../core/read';
import { affects, Keys } from './keys';
import type { Row } from './row';

/** What a stage's function read of one node on behalf of one row. */
export interface Reading {
  readonly row: Row;
  readonly node: Node;
  keys: Keys;
  /** The row's next reading. */
  next: Reading | undefined;
}

/** Knows which rows of a stage read what inside their items, and so which ones an edit concerns. */
export class Readers {
  /** A node has several readers if it is a shared child, or an item that is listed twice. */
  readonly #byNode = new Map<Node, Reading | Map<Row, Reading>>();
  readonly #noKeys = new Keys({ size: 0 });
  #readsDeeply = false;

  find(row: Row, node: Node): Reading | undefined {
    if (!row.reading || row.reading.node === node) return row.reading;
    const found = this.#byNode.get(node);
    if (found instanceof Map) return found.get(row);
    return found?.row === row ? found : undefined;
  }

  add(row: Row, node: Node, key: unknown, presence: boolean): void {
    const reading = this.find(row, node) ?? this.#open(row, node);
    reading.keys = reading.keys.with(key, presence);
    if (key === DEEP) this.#readsDeeply = true;
  }

  /** Forgets what `row` read. `again` is a node that it is about to read once more. */
  clear(row: Row, again?: Node): void {
    const first = row.reading;
    if (isJournaling()) this.#restoreOnRollback(row);
    else if (first && first.node === again && !first.next) {
      // The usual edit, to a flat item, then leaves the index alone.
      first.keys = this.#noKeys;
      return;
    }
    for (let reading = first; reading; reading = reading.next) this.#unlist(reading);
    row.reading = undefined;
  }

  forEachAffected(edit: Edit, visit: (row: Row) => void): void {
    for (const { row, keys } of this.#readingsOf(edit.node)) if (affects(edit, keys)) visit(row);
    if (!this.#readsDeeply) return;
    const above = new Set([edit.node]);
    for (const node of above) {
      for (const { row, keys } of this.#readingsOf(node)) if (keys.has(DEEP)) visit(row);
      for (const parent of parentsOf(node)) above.add(parent);
    }
  }

  #readingsOf(node: Node): Iterable<Reading> {
    const found = this.#byNode.get(node);
    return found instanceof Map ? found.values() : found ? [found] : [];
  }

  #open(row: Row, node: Node): Reading {
    // The first reading, nearly always that of the item itself, stays first and so quick to find.
    const reading = { row, node, keys: this.#noKeys, next: row.reading?.next };
    if (row.reading) row.reading.next = reading;
    else row.reading = reading;
    this.#list(reading);
    return reading;
  }

  #list(reading: Reading): void {
    const { node, row } = reading;
    const found = this.#byNode.get(node);
    if (!found) this.#byNode.set(node, reading);
    else if (found instanceof Map) found.set(row, reading);
    else this.#byNode.set(node, new Map().set(found.row, found).set(row, reading));
  }

  #unlist({ node, row }: Reading): void {
    const found = this.#byNode.get(node);
    if (found instanceof Map && found.size > 1) found.delete(row);
    else this.#byNode.delete(node);
  }

  #restoreOnRollback(row: Row): void {
    const first = row.reading;
    onRollback(() => {
      this.clear(row);
      row.reading = first;
      for (let reading = first; reading; reading = reading.next) this.#list(reading);
    });
  }
}

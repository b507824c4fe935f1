import { journal, onRollback } from '../commit/journal';

const PAGE_BITS = 6;
const PAGE_MASK = 63;

/** A value for each row number, in pages that are made on demand. */
export class Cells<T> {
  readonly #pages: ((T | undefined)[] | undefined)[] = [];

  get(row: number): T | undefined {
    return this.#pages[row >> PAGE_BITS]?.[row & PAGE_MASK];
  }

  set(row: number, value: T | undefined): void {
    (this.#pages[row >> PAGE_BITS] ?? this.#addPage(row >> PAGE_BITS))[row & PAGE_MASK] = value;
  }

  delete(row: number): void {
    if (this.get(row) !== undefined) this.set(row, undefined);
  }

  #addPage(index: number): (T | undefined)[] {
    // A gap would turn the array into a dictionary.
    while (this.#pages.length < index) this.#pages.push(undefined);
    return (this.#pages[index] = new Array(PAGE_MASK + 1).fill(undefined));
  }
}

/** Cells whose changes a rollback takes back. */
export class Column<T> extends Cells<T> {
  override set(row: number, value: T | undefined): void {
    if (journal.log) this.#restoreOnRollback(row, this.get(row));
    super.set(row, value);
  }

  #restoreOnRollback(row: number, value: T | undefined): void {
    onRollback(() => this.set(row, value));
  }
}

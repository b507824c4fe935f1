import { isJournaling, onRollback } from '../../core/journal';

/**
 * One item of a source, by a small number that it keeps when it moves. Stages hold what they know
 * of it in columns: an object per item and stage took five times the memory, and the time to build.
 */
export type Row = number;

const PAGE_BITS = 6;
const PAGE_MASK = 63;

/** A value for each row, in pages that are made on demand. */
export class Cells<T> {
  readonly #pages: ((T | undefined)[] | undefined)[] = [];

  get(row: Row): T | undefined {
    return this.#pages[row >> PAGE_BITS]?.[row & PAGE_MASK];
  }

  set(row: Row, value: T | undefined): void {
    (this.#pages[row >> PAGE_BITS] ?? this.#addPage(row >> PAGE_BITS))[row & PAGE_MASK] = value;
  }

  delete(row: Row): void {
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
  override set(row: Row, value: T | undefined): void {
    if (isJournaling()) this.#restoreOnRollback(row, this.get(row));
    super.set(row, value);
  }

  #restoreOnRollback(row: Row, value: T | undefined): void {
    onRollback(() => this.set(row, value));
  }
}

/** The rows that are in either list, given that neither repeats one. */
export function union(a: readonly Row[], b: readonly Row[]): readonly Row[] {
  return a.length === 0 ? b : b.length === 0 ? a : [...new Set(a.concat(b))];
}

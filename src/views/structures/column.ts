import { isJournaling, onRollback } from '../../core/journal';

/**
 * One item of a source, by a small number that it keeps when it moves. Stages hold what they know
 * of it in columns: with an object per item and stage, a view is five times as big and as slow to build.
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

/** Scratch space for `without`, all 0 between calls. It is much quicker than a Set. */
let marks: Uint8Array | undefined;

export function without(rows: readonly Row[], others: readonly Row[]): Row[] {
  const highest = others.reduce((a, b) => Math.max(a, b), 0);
  if (!marks || marks.length <= highest) marks = new Uint8Array(highest * 2 + 1);
  const isOther = marks;
  for (const row of others) isOther[row] = 1;
  const rest = rows.filter((row) => !isOther[row]);
  for (const row of others) isOther[row] = 0;
  return rest;
}

/** The rows that are in either list, given that neither repeats one. */
export function union(a: readonly Row[], b: readonly Row[]): readonly Row[] {
  return a.length === 0 ? b : b.length === 0 ? a : a.concat(without(b, a));
}

import { Cells } from '../../core/ports/taking-back';

/**
 * A small number that stands for one item of a source, and stays the same when the item moves.
 * Stages keep their data in columns indexed by row. With an object for each item and stage instead,
 * a view is five times as big and five times as slow to build.
 */
export type Row = number;

/** Scratch space for `without`, all false between calls. It is much quicker than a Set. */
const isOther = /* @__PURE__ */ new Cells<boolean>();

export function without(rows: readonly Row[], others: readonly Row[]): readonly Row[] {
  if (rows.length === 0 || others.length === 0) return rows;
  for (const row of others) isOther.set(row, true);
  const rest = rows.filter((row) => !isOther.get(row));
  for (const row of others) isOther.set(row, false);
  return rest;
}

/** The rows that are in either list, given that neither repeats one. */
export function union(a: readonly Row[], b: readonly Row[]): readonly Row[] {
  return a.concat(without(b, a));
}

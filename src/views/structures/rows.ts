/**
 * A small number that stands for one item of a source, and stays the same when the item moves.
 * Stages keep their data in columns indexed by row. With an object for each item and stage instead,
 * a view is five times as big and five times as slow to build.
 */
export type Row = number;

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

import { Row } from './row';

/** What each operator gives to the one after it: rows in an order, and word of which changed. */
export interface Stage {
  /**
   * Catches up with the stage before. Returns each row, once, that came, went, got another value or
   * may have moved; all others keep their order. Rows past the first `limit` may be withheld.
   */
  pull(limit?: number): readonly Row[];
  /** The present rows, in order. */
  rows(): readonly Row[];
  /** Orders two present rows, without calling a user's function. */
  compare(a: Row, b: Row): number;
}

/**
 * This stage's row for an `input` that `pull` returned, ready to be changed: made if the input has
 * just come, and let go if it has gone. An input may have come and gone unseen, and so have no row.
 */
export function follow(input: Row): Row | undefined {
  const row = input.next;
  row?.save();
  if (input.present === (row !== undefined)) return row;
  input.save();
  input.next = row ? undefined : new Row(input, undefined, undefined);
  return row ?? input.next;
}

/** `follow` for an operator that passes values on as they are. */
export function followAll(inputs: readonly Row[]): Row[] {
  const rows: Row[] = [];
  for (const input of inputs) {
    const row = follow(input);
    if (!row) continue;
    row.value = input.value;
    row.node = input.node;
    rows.push(row);
  }
  return rows;
}

/** Orders a stage's rows as the stage before orders their inputs. */
export function orderOf(upstream: Stage): (a: Row, b: Row) => number {
  return (a, b) => upstream.compare(a.input, b.input);
}

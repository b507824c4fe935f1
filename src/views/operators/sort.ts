import { Cells, isBulk, Sequence, undoable } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import { union, type Row } from '../structures/rows';
import { SegmentTree } from '../structures/segment-tree';

export type Compare = (a: unknown, b: unknown) => number;

/**
 * The stage for `sort`. It keeps a sorted list of only as many rows as the next stage asks for. The
 * rest wait in a tournament tree that knows just which of them comes first, so the top 20 of n rows
 * take about n comparisons rather than n log n.
 *
 * Every two neighbours in the list, and every pairing in the tournament, have been compared
 * directly. So any edit that could change the order is to something that `fn` was seen to read.
 */
export class Sort extends Operator {
  readonly #dependencies: RowDependencies;
  readonly #list = new Sequence<Row>(new Cells());
  override readonly compareRows = (a: Row, b: Row): number => this.#list.compare(a, b);
  /**
   * `waiting` holds the rows that are not in the sorted list. `broken` says that `fn` threw, so no
   * part of the order can be trusted and the next pull sorts again.
   */
  readonly #state = { waiting: this.#createTournament(), broken: false };
  /**
   * False while a failed sort is retried with nothing changed, as its error was reported before.
   */
  #reportErrors = true;

  constructor(
    upstream: Stage,
    private readonly fn: Compare,
  ) {
    super(upstream);
    this.#dependencies = new RowDependencies(upstream);
  }

  pull(limit = Infinity): readonly Row[] {
    const changed = this.upstream.pull();
    const state = undoable(this.#state);
    return this.#dependencies.run((allStale, staleRows) => {
      const moved = union(changed, staleRows);
      for (const row of moved) this.#dependencies.forget(row);
      this.#reportErrors = !state.broken || allStale || moved.length > 0;
      const wereListed = moved.filter((row) => this.has(row));
      const size = this.#list.size + state.waiting.size;
      // Only the native sort gains by starting afresh. A tournament redoes just what has changed.
      const isBulkChange = limit * 2 >= size && isBulk(moved.length, size);
      const isRequeued = !allStale && !state.broken && !isBulkChange && this.#requeue(moved);
      const touched = isRequeued ? wereListed : union(wereListed, this.#rebuild(limit));
      return union(touched, this.#promote(limit));
    });
  }

  has(row: Row): boolean {
    return this.#list.has(row);
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  /**
   * Takes `moved` out of the list, and puts those that upstream still has in the tournament. Then
   * compares the rows that have become neighbours, and returns false if any are out of order.
   */
  #requeue(moved: readonly Row[]): boolean {
    const list = this.#list;
    const beforeGaps: Row[] = [];
    for (const row of moved) {
      const index = list.has(row) ? list.remove(row) : 0;
      if (index > 0) beforeGaps.push(list.at(index - 1)!);
      this.#state.waiting.set(row, this.upstream.has(row) ? row : undefined);
    }
    return beforeGaps.every((row) => {
      const next = list.has(row) ? list.at(list.indexOf(row) + 1) : undefined;
      return next === undefined || this.#compareStably(row, next) < 0;
    });
  }

  /** Rebuilds the list and the tournament. Returns the rows that were or are in the list. */
  #rebuild(limit: number): readonly Row[] {
    const state = this.#state;
    const rows = this.upstream.rows();
    state.broken = false;
    state.waiting = this.#createTournament();
    // When half of the rows or more are wanted, the native sort is quicker than the tournament.
    const sorted = limit * 2 >= rows.length ? [...rows].sort(this.#compareStably) : [];
    if (sorted.length === 0) for (const row of rows) state.waiting.set(row, row);
    return this.#list
      .reset(sorted)
      .filter((row) => !this.has(row))
      .concat(sorted);
  }

  /**
   * Moves the tournament's winners to the list until it has `limit` rows and no waiting row belongs
   * inside it. Rows pushed past the limit go back to waiting. Returns the rows that entered or
   * left.
   */
  #promote(limit: number): readonly Row[] {
    const list = this.#list;
    const { waiting } = this.#state;
    const touched = new Set<Row>();
    // Evictions are capped, or an inconsistent `fn` could swap two rows in and out for ever.
    let evictions = list.size;
    for (let winner; (winner = waiting.result()) !== undefined;) {
      const last = list.at(list.size - 1);
      const overtakes = last !== undefined && this.#compareStably(winner, last) < 0;
      if (!overtakes && list.size >= limit) break;
      waiting.set(winner, undefined);
      touched.add(winner);
      if (overtakes) list.place(winner, this.#compareStably);
      else list.insertAt(list.size, winner);
      if (list.size <= limit || evictions-- <= 0) continue;
      const loser = list.at(list.size - 1)!;
      list.remove(loser);
      waiting.set(loser, loser);
      touched.add(loser);
    }
    return [...touched];
  }

  #createTournament(): SegmentTree {
    return new SegmentTree((a, b) => (this.#compareStably(a, b) < 0 ? a : b));
  }

  /** Never returns 0 for two different rows: ties keep their upstream order. */
  readonly #compareStably = (a: Row, b: Row): number =>
    this.#compare(a, b) || this.upstream.compareRows(a, b);

  #compare(a: Row, b: Row): number {
    const { fn, rowValues } = this;
    const first = rowValues.get(a);
    const second = rowValues.get(b);
    if (endRank(first) || endRank(second)) return endRank(first) - endRank(second);
    this.#dependencies.focus(a, b);
    try {
      return +fn(first, second);
    } catch (error) {
      this.#state.broken = true;
      if (this.#reportErrors) this.pipeline.fail(error);
      return 0;
    }
  }
}

/**
 * Ranks ordinary values first, then `undefined`, then holes. The native sort does the same, and
 * never passes the last two to the compare function.
 */
function endRank(value: unknown): number {
  return value === undefined ? 1 : value === ABSENT ? 2 : 0;
}

/** The order of the native sort when it is given no function. */
export function compareAsText(a: unknown, b: unknown): number {
  const [first, second] = [`${a}`, `${b}`];
  return first < second ? -1 : +(first > second);
}

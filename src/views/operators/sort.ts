import { Cells, isBulk, Sequence, undoable } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import { union, type Row } from '../structures/rows';
import { SegmentTree } from '../structures/segment-tree';

export type Compare = (a: unknown, b: unknown) => number;

/**
 * Keeps in order only as many rows as the next stage asks for. The rest wait in a tournament that
 * knows just its winner, so the top 20 of n rows take about n comparisons rather than n log n.
 *
 * Each two neighbours in the list, and each pairing in the tournament, have been compared directly.
 * So whatever could upset the order is something that `fn` was seen to read.
 */
export class Sort extends Operator {
  readonly #dependencies: RowDependencies;
  readonly #list = new Sequence<Row>(new Cells());
  override readonly order = (a: Row, b: Row): number => this.#list.compare(a, b);
  /** `broken` says that `fn` threw, so that no part of the order can be trusted. */
  readonly #state = { waiting: this.#tournament(), broken: false };
  /** Whether an error would be news, and not the last one met again. */
  #reports = true;

  constructor(
    upstream: Stage,
    private readonly fn: Compare,
  ) {
    super(upstream);
    this.#dependencies = new RowDependencies(upstream);
  }

  pull(limit = Infinity): readonly Row[] {
    const arrivals = this.upstream.pull();
    const state = undoable(this.#state);
    return this.#dependencies.run((all, stale) => {
      const moved = union(arrivals, stale);
      for (const row of moved) this.#dependencies.forget(row);
      this.#reports = !state.broken || all || moved.length > 0;
      const left = moved.filter((row) => this.has(row));
      const isMost = isBulk(moved.length, this.#list.size + state.waiting.size);
      const isRequeued = !all && !state.broken && !isMost && this.#requeue(moved);
      const touched = isRequeued ? left : union(left, this.#rebuild(limit));
      return union(touched, this.#promote(limit));
    });
  }

  has(row: Row): boolean {
    return this.#list.has(row);
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  /** Sends `moved` to the tournament. Returns false if the rows left behind are out of order. */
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
      return next === undefined || this.#rank(row, next) < 0;
    });
  }

  /** Starts afresh, and returns the rows that were or are in the list. */
  #rebuild(limit: number): readonly Row[] {
    const state = this.#state;
    const rows = this.upstream.rows();
    state.broken = false;
    state.waiting = this.#tournament();
    // The native sort is quicker than playing out most of a tournament.
    const sorted = limit * 2 >= rows.length ? [...rows].sort(this.#rank) : [];
    if (sorted.length === 0) for (const row of rows) state.waiting.set(row, row);
    return this.#list
      .reset(sorted)
      .filter((row) => !this.has(row))
      .concat(sorted);
  }

  /**
   * Moves winners to the list until it is long enough and no waiting row belongs inside it. Returns
   * the rows that entered or left.
   */
  #promote(limit: number): readonly Row[] {
    const list = this.#list;
    const { waiting } = this.#state;
    const touched = new Set<Row>();
    // An inconsistent `fn` could otherwise swap two rows for ever.
    let evictions = list.size;
    for (let winner; (winner = waiting.result()) !== undefined;) {
      const last = list.at(list.size - 1);
      const overtakes = last !== undefined && this.#rank(winner, last) < 0;
      if (!overtakes && list.size >= limit) break;
      waiting.set(winner, undefined);
      touched.add(winner);
      if (overtakes) list.place(winner, this.#rank);
      else list.insertAt(list.size, winner);
      if (list.size <= limit || evictions-- <= 0) continue;
      const loser = list.at(list.size - 1)!;
      list.remove(loser);
      waiting.set(loser, loser);
      touched.add(loser);
    }
    return [...touched];
  }

  #tournament(): SegmentTree {
    return new SegmentTree((a, b) => (this.#rank(a, b) < 0 ? a : b));
  }

  /** Never 0: ties keep the order that they came in. */
  readonly #rank = (a: Row, b: Row): number => this.#compare(a, b) || this.upstream.order(a, b);

  #compare(a: Row, b: Row): number {
    const { fn, rowValues: values } = this;
    const first = values.get(a);
    const second = values.get(b);
    if (lateness(first) || lateness(second)) return lateness(first) - lateness(second);
    this.#dependencies.focus(a, b);
    try {
      return +fn(first, second);
    } catch (error) {
      this.#state.broken = true;
      if (this.#reports) this.pipeline.fail(error);
      return 0;
    }
  }
}

/** The native sort puts `undefined` last but for holes, and asks about neither. */
function lateness(value: unknown): number {
  return value === undefined ? 1 : value === ABSENT ? 2 : 0;
}

/** The order of the native sort when it is given no function. */
export function compareAsText(a: unknown, b: unknown): number {
  const [first, second] = [`${a}`, `${b}`];
  return first < second ? -1 : +(first > second);
}

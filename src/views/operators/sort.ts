import { ABSENT } from '../../core/values';
import { Fold } from '../fold';
import type { Pipeline } from '../pipeline';
import { save, type Row } from '../row';
import { isBulk, Sequence } from '../sequence';
import { followAll, type Stage } from '../stage';
import { Tracker } from '../tracker';

export type Compare = (a: unknown, b: unknown) => number;

/**
 * Keeps in order only as many rows as the next stage asks for. The rest wait in a tournament that
 * knows just its winner, so the top 20 of n rows take about n comparisons rather than n log n.
 *
 * Each two neighbours in the list, and each pairing in the tournament, have been compared directly.
 * So whatever could upset the order is something that `compare` was seen to read.
 */
export class Sort implements Stage {
  readonly #tracker: Tracker;
  readonly #list = new Sequence<Row>();
  /** `broken` says that `compare` threw, so that no part of the order can be trusted. */
  readonly #state = { waiting: this.#tournament(), broken: false };
  #reports = true;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly upstream: Stage,
    private readonly fn: Compare,
  ) {
    this.#tracker = new Tracker(pipeline);
  }

  pull(limit = Infinity): readonly Row[] {
    const moved = followAll(this.upstream.pull());
    const state = this.#state;
    save(state);
    return this.#tracker.run((all, stale) => {
      for (const row of moved) this.#tracker.reset(row);
      for (const row of stale) {
        if (!row.stale) continue;
        row.save();
        this.#tracker.reset(row);
        moved.push(row);
      }
      this.#reports = !state.broken || all || moved.length > 0;
      const touched = new Set<Row>();
      const size = this.#list.size + state.waiting.size;
      if (all || state.broken || isBulk(moved.length, size) || !this.#update(moved, touched)) {
        this.#rebuild(limit, touched);
      }
      this.#promote(limit, touched);
      for (const row of touched) row.present = row.chunk !== undefined;
      return [...touched];
    });
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  compare(a: Row, b: Row): number {
    return this.#list.compare(a, b);
  }

  /** Sends `moved` to the tournament. Returns false if the rows left behind are out of order. */
  #update(moved: readonly Row[], touched: Set<Row>): boolean {
    const list = this.#list;
    const beforeGaps: (Row | undefined)[] = [];
    for (const row of moved) {
      if (row.chunk) {
        beforeGaps.push(list.at(list.remove(row) - 1));
        touched.add(row);
      } else if (row.slot >= 0) this.#state.waiting.remove(row.slot);
      row.slot = row.input.present ? this.#state.waiting.add(row) : -1;
    }
    return beforeGaps.every((row) => {
      const next = row?.chunk && list.at(list.indexOf(row) + 1);
      return !next || this.#order(row, next) < 0;
    });
  }

  #rebuild(limit: number, touched: Set<Row>): void {
    const state = this.#state;
    state.broken = false;
    state.waiting = this.#tournament();
    const rows = this.upstream.rows().map(({ next }) => next!);
    // The native sort is quicker than playing out most of a tournament.
    const sortsAll = limit * 2 >= rows.length;
    for (const row of rows) {
      row.save();
      row.slot = sortsAll ? -1 : state.waiting.add(row);
    }
    for (const row of this.#list.reset(sortsAll ? rows.sort(this.#order) : [])) {
      row.save();
      touched.add(row);
    }
    if (sortsAll) for (const row of rows) touched.add(row);
  }

  /** Moves winners to the list, until it is long enough and no waiting row belongs inside it. */
  #promote(limit: number, touched: Set<Row>): void {
    const list = this.#list;
    const { waiting } = this.#state;
    // An inconsistent `compare` could otherwise swap two rows for ever.
    let evictions = list.size;
    for (let winner; (winner = waiting.result());) {
      const last = list.last();
      const overtakes = last !== undefined && this.#order(winner, last) < 0;
      if (!overtakes && list.size >= limit) return;
      winner.save();
      waiting.remove(winner.slot);
      winner.slot = -1;
      touched.add(winner);
      if (overtakes) list.place(winner, this.#order);
      else list.insert(list.size, winner);
      if (list.size <= limit || evictions-- <= 0) continue;
      const loser = list.last()!;
      loser.save();
      list.remove(loser);
      loser.slot = waiting.add(loser);
      touched.add(loser);
    }
  }

  #tournament(): Fold<Row> {
    return new Fold((a, b) => (this.#order(a, b) < 0 ? a : b));
  }

  /** Never 0: ties keep the order that they came in. */
  readonly #order = (a: Row, b: Row): number =>
    this.#compareValues(a, b) || this.upstream.compare(a.input, b.input);

  #compareValues(a: Row, b: Row): number {
    const { fn } = this;
    if (lateness(a.value) || lateness(b.value)) return lateness(a.value) - lateness(b.value);
    this.#tracker.focus(a, b);
    try {
      return +fn(a.value, b.value);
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

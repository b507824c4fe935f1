import { Cells, Column, Sequence, undoable } from '../../core/ports/taking-back';
import { toInteger, toPosition } from '../../util/splice';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import type { Row } from '../structures/rows';

export type Bound = number | undefined | (() => number | undefined);
type Range = readonly [start: number, end: number];

/** The stage for `slice`. It lists the upstream rows in order, and passes on those in a window. */
export class Slice extends Operator {
  readonly #dependencies: RowDependencies;
  readonly #list = new Sequence<Row>(new Cells());
  readonly #shown = new Column<true>();
  /**
   * `bounds` are the user's start and end, which may be negative or past the end. `selected` is the
   * range of indexes that they select. `failed` says that a bound's function threw when last
   * called.
   */
  readonly #state = { bounds: [0, 0] as Range, selected: [0, 0] as Range, failed: false };

  constructor(
    upstream: Stage,
    private readonly start: Bound,
    private readonly end: Bound,
  ) {
    super(upstream);
    this.#dependencies = new RowDependencies(upstream);
    // Starting out stale makes the first pull read the bounds.
    this.#dependencies.markAllStale();
  }

  pull(): readonly Row[] {
    const { upstream } = this;
    const list = this.#list;
    const state = undoable(this.#state);
    this.#dependencies.run((allStale) => (allStale || state.failed) && this.#readBounds(allStale));
    const [from, to] = state.bounds;
    // A negative bound counts from the end, so it needs all the rows.
    const changed = upstream.pull(from < 0 || to < 0 ? Infinity : to);
    const leaving = changed.filter((row) => list.has(row));
    const entering = changed.filter((row) => upstream.has(row));
    list.rearrange(leaving, entering, upstream.compareRows);

    const [oldStart, oldEnd] = state.selected;
    const start = toPosition(from, list.size);
    const end = Math.max(start, toPosition(to, list.size));
    state.selected = [start, end];
    if (changed.length === 0 && start === oldStart && end === oldEnd) return changed;

    const touched = new Set(changed.filter((row) => this.has(row)));
    const show = (row: Row, shown: boolean): void => {
      if (this.has(row) === shown) return;
      this.#shown.set(row, shown || undefined);
      touched.add(row);
    };
    for (const row of changed) {
      const index = list.has(row) ? list.indexOf(row) : -1;
      show(row, index >= start && index < end);
    }
    // Any other row has shifted back by at most the number of rows that left, and on by at most the
    // number that entered. So only those near an edge of the window can have crossed it.
    const [shiftBack, shiftOn] = [leaving.length, entering.length];
    for (const row of this.#except([oldStart - shiftBack, oldEnd + shiftOn], [start, end]))
      show(row, false);
    for (const row of this.#except([start, end], [oldStart + shiftOn, oldEnd - shiftBack]))
      show(row, true);
    return [...touched];
  }

  has(row: Row): boolean {
    return this.#shown.get(row) === true;
  }

  rows(): readonly Row[] {
    return this.#list.slice(...this.#state.selected);
  }

  /** Evaluates the bounds. If a bound's function throws, the previous bounds stay. */
  #readBounds(reportErrors: boolean): void {
    const state = this.#state;
    try {
      state.bounds = [resolve(this.start, 0), resolve(this.end, Infinity)];
      state.failed = false;
    } catch (error) {
      state.failed = true;
      if (reportErrors) this.pipeline.fail(error);
    }
  }

  /** The rows in the first range but not in the second. */
  #except([start, end]: Range, [skipStart, skipEnd]: Range): Row[] {
    const before = this.#list.slice(start, Math.min(end, skipStart));
    return before.concat(this.#list.slice(Math.max(start, skipStart, skipEnd), end));
  }
}

function resolve(bound: Bound, fallback: number): number {
  const value = typeof bound === 'function' ? bound() : bound;
  return value === undefined ? fallback : toInteger(value);
}

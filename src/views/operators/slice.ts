import { Cells, Column, Sequence, undoable } from '../../core/ports/taking-back';
import { toInteger, toPosition } from '../../util/splice';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import type { Row } from '../structures/rows';

export type Bound = number | undefined | (() => number | undefined);
type Range = readonly [start: number, end: number];

/** Keeps its rows in order, and passes on those in a window. */
export class Slice extends Operator {
  readonly #dependencies: RowDependencies;
  readonly #list = new Sequence<Row>(new Cells());
  readonly #shown = new Column<true>();
  /** `bounds` are as given; `window` is what they come to. */
  readonly #state = { bounds: [0, 0] as Range, window: [0, 0] as Range, failed: false };

  constructor(
    upstream: Stage,
    private readonly start: Bound,
    private readonly end: Bound,
  ) {
    super(upstream);
    this.#dependencies = new RowDependencies(upstream);
    this.#dependencies.refresh();
  }

  pull(): readonly Row[] {
    const { upstream } = this;
    const list = this.#list;
    const state = undoable(this.#state);
    this.#dependencies.run((stale) => (stale || state.failed) && this.#readBounds(stale));
    const [from, to] = state.bounds;
    const moved = upstream.pull(from < 0 || to < 0 ? Infinity : to);
    const leaving = moved.filter((row) => list.has(row));
    const entering = moved.filter((row) => upstream.has(row));
    list.rearrange(leaving, entering, upstream.order);

    const [oldStart, oldEnd] = state.window;
    const start = toPosition(from, list.size);
    const end = Math.max(start, toPosition(to, list.size));
    state.window = [start, end];
    if (moved.length === 0 && start === oldStart && end === oldEnd) return moved;

    const touched = new Set(moved.filter((row) => this.has(row)));
    const show = (row: Row, shown: boolean): void => {
      if (this.has(row) === shown) return;
      this.#shown.set(row, shown || undefined);
      touched.add(row);
    };
    for (const row of moved) {
      const index = list.has(row) ? list.indexOf(row) : -1;
      show(row, index >= start && index < end);
    }
    // Other rows have shifted by no more than this, so only those near an edge can have crossed it.
    const [back, on] = [leaving.length, entering.length];
    for (const row of this.#except([oldStart - back, oldEnd + on], [start, end])) show(row, false);
    for (const row of this.#except([start, end], [oldStart + on, oldEnd - back])) show(row, true);
    return [...touched];
  }

  has(row: Row): boolean {
    return this.#shown.get(row) === true;
  }

  rows(): readonly Row[] {
    return this.#list.slice(...this.#state.window);
  }

  /** If a bound's function throws, the last bounds stay. */
  #readBounds(reports: boolean): void {
    const state = this.#state;
    try {
      state.bounds = [resolve(this.start, 0), resolve(this.end, Infinity)];
      state.failed = false;
    } catch (error) {
      state.failed = true;
      if (reports) this.pipeline.fail(error);
    }
  }

  /** The rows in the first range but not in the second. */
  #except([start, end]: Range, [holeStart, holeEnd]: Range): Row[] {
    const before = this.#list.slice(start, Math.min(end, holeStart));
    return before.concat(this.#list.slice(Math.max(start, holeStart, holeEnd), end));
  }
}

function resolve(bound: Bound, fallback: number): number {
  const value = typeof bound === 'function' ? bound() : bound;
  return value === undefined ? fallback : toInteger(value);
}

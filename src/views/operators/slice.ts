import { toInteger, toPosition } from '../../collections/splice';
import type { Pipeline } from '../pipeline';
import { save, type Row } from '../row';
import { rearrange, Sequence } from '../sequence';
import { followAll, orderOf, type Stage } from '../stage';
import { Tracker } from '../tracker';

export type Bound = number | undefined | (() => number | undefined);
type Range = readonly [start: number, end: number];

/** Keeps all rows in order, and passes on those in a window. */
export class Slice implements Stage {
  readonly #tracker: Tracker;
  readonly #list = new Sequence<Row>();
  readonly #state = { bounds: [0, 0] as Range, window: [0, 0] as Range, failed: false };

  constructor(
    private readonly pipeline: Pipeline,
    private readonly upstream: Stage,
    private readonly start: Bound,
    private readonly end: Bound,
  ) {
    this.#tracker = new Tracker(pipeline);
  }

  pull(): readonly Row[] {
    const list = this.#list;
    const state = this.#state;
    save(state);
    this.#tracker.run((stale) => (stale || state.failed) && this.#readBounds(stale));
    const [from, to] = state.bounds;
    const moved = followAll(this.upstream.pull(from < 0 || to < 0 ? Infinity : to));
    const leaving = moved.filter((row) => row.chunk);
    const entering = moved.filter((row) => row.input.present);
    rearrange(list, leaving, entering, orderOf(this.upstream));

    const [oldStart, oldEnd] = state.window;
    const start = toPosition(from, list.size);
    const end = Math.max(start, toPosition(to, list.size));
    state.window = [start, end];
    const touched = new Set<Row>();
    const show = (row: Row, present: boolean): void => {
      if (row.present === present) return;
      row.save();
      row.present = present;
      touched.add(row);
    };
    for (const row of moved) {
      const index = row.chunk ? list.indexOf(row) : -1;
      if (row.present) touched.add(row);
      show(row, index >= start && index < end);
    }
    // Any other row has shifted by no more than this, so only those near an edge can have crossed it.
    const [back, on] = [leaving.length, entering.length];
    for (const row of this.#outside([oldStart - back, oldEnd + on], [start, end])) show(row, false);
    for (const row of this.#outside([start, end], [oldStart + on, oldEnd - back])) show(row, true);
    return [...touched];
  }

  rows(): readonly Row[] {
    return this.#list.slice(...this.#state.window);
  }

  compare(a: Row, b: Row): number {
    return this.#list.compare(a, b);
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
  #outside([start, end]: Range, [holeStart, holeEnd]: Range): Row[] {
    const before = this.#list.slice(start, Math.min(end, holeStart));
    return before.concat(this.#list.slice(Math.max(start, holeStart, holeEnd), end));
  }
}

function resolve(bound: Bound, fallback: number): number {
  const value = typeof bound === 'function' ? bound() : bound;
  return value === undefined ? fallback : toInteger(value);
}

import { popOnRollback } from '../../core/journal';
import { ABSENT } from '../../core/values';
import type { Pipeline } from '../pipeline';
import { save, type Row } from '../row';
import { follow, type Stage } from '../stage';
import { Tracker } from '../tracker';

/** An operator that calls a function once for each item, and again when what it read changes. */
export abstract class PerRow implements Stage {
  readonly #tracker: Tracker;
  /** Rows whose function threw. They are left out, and tried again at each pull. */
  readonly #state = { failed: [] as Row[] };

  constructor(
    protected readonly pipeline: Pipeline,
    protected readonly upstream: Stage,
    protected readonly fn: (item: unknown) => unknown,
  ) {
    this.#tracker = new Tracker(pipeline);
  }

  /** Sets `present`, `value` and `node`, given what the function returned, or `ABSENT` for a hole. */
  protected abstract accept(row: Row, result: unknown): void;

  /** Called before the row is worked out again, and when it goes. */
  protected discard(_row: Row): void {}

  pull(): readonly Row[] {
    const inputs = this.upstream.pull();
    return this.#tracker.run((all, stale) => {
      const touched: Row[] = [];
      const retries = this.#takeFailed();
      // Rows that were there before, or else a new row would be worked out twice.
      const suspects = all ? this.#flagAll() : stale;
      for (const input of inputs) {
        const isNew = !input.next;
        const row = follow(input);
        if (!row) continue;
        const { present } = row;
        if (isNew || row.stale || !input.present || !Object.is(row.item, input.value)) {
          this.#evaluate(row, true);
        } else if (retries?.has(row)) this.#evaluate(row, false);
        retries?.delete(row);
        if (present || row.present) touched.push(row);
      }
      for (const row of suspects) {
        if (!row.stale) continue;
        retries?.delete(row);
        if (this.#changes(row, true)) touched.push(row);
      }
      for (const row of retries ?? []) if (this.#changes(row, false)) touched.push(row);
      return touched;
    });
  }

  rows(): readonly Row[] {
    const rows: Row[] = [];
    for (const { next } of this.upstream.rows()) if (next!.present) rows.push(next!);
    return rows;
  }

  compare(a: Row, b: Row): number {
    return this.upstream.compare(a.input, b.input);
  }

  #flagAll(): Row[] {
    const rows: Row[] = [];
    for (const { next } of this.upstream.rows()) {
      if (!next) continue;
      next.save();
      next.stale = true;
      rows.push(next);
    }
    return rows;
  }

  #takeFailed(): Set<Row> | undefined {
    const { failed } = this.#state;
    if (failed.length === 0) return undefined;
    save(this.#state);
    this.#state.failed = [];
    return new Set(failed);
  }

  /** Works out a row that has not moved, and returns whether later stages need to know. */
  #changes(row: Row, reports: boolean): boolean {
    const { present, value } = row;
    row.save();
    this.#evaluate(row, reports);
    return present !== row.present || !Object.is(value, row.value);
  }

  #evaluate(row: Row, reports: boolean): void {
    const { fn } = this;
    this.#tracker.reset(row);
    this.discard(row);
    row.present = false;
    if (!row.input.present) return;
    const item = (row.item = row.input.value);
    this.#tracker.focus(row);
    try {
      this.accept(row, item === ABSENT ? item : fn(item));
    } catch (error) {
      this.#state.failed.push(row);
      popOnRollback(this.#state.failed);
      if (reports) this.pipeline.fail(error);
    }
  }
}

import { Column, UndoableMap } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import { union, without, type Row } from '../structures/rows';

export type ItemFunction = (item: unknown) => unknown;

/** An operator that calls a function once for each item, and again when what it read changes. */
export abstract class PerRowOperator extends Operator {
  readonly #dependencies: RowDependencies;
  /** The value that the function was last called with, for each row. */
  readonly #arguments = new Column<unknown>();
  /** Whether each upstream row is passed on. It is `undefined` for a row not yet evaluated. */
  readonly #passes = new Column<boolean>();
  /** Rows whose function threw. They are left out, and tried again at each pull. */
  readonly #failed = new UndoableMap<Row, true>();

  constructor(
    upstream: Stage,
    private readonly fn: ItemFunction,
  ) {
    super(upstream);
    this.#dependencies = new RowDependencies(upstream);
  }

  /**
   * Receives the function's result for a row, or `ABSENT` for a hole, for which the function is not
   * called. Returns whether to pass the row on.
   */
  protected abstract accept(row: Row, result: unknown): boolean;

  /** Undoes `accept`, before the row is evaluated again or when it is removed. */
  protected discard(_row: Row): void {}

  pull(): readonly Row[] {
    const { upstream } = this;
    const changed = upstream.pull();
    return this.#dependencies.run((allStale, staleRows) => {
      const retries =
        allStale || this.#failed.size === 0 ? [] : without([...this.#failed.keys()], staleRows);
      // These rows have had their errors reported, so a retry that fails again stays silent.
      const retried = retries.filter((row) => this.#reevaluate(row, false));
      const reevaluated = (allStale ? upstream.rows() : staleRows).filter((row) =>
        this.#reevaluate(row, true),
      );
      return union(
        union(reevaluated, retried),
        changed.filter((row) => this.#syncWithUpstream(row)),
      );
    });
  }

  has(row: Row): boolean {
    return this.#passes.get(row) === true;
  }

  rows(): readonly Row[] {
    return this.upstream.rows().filter((row) => this.has(row));
  }

  /** Evaluates a row again, unless it is new or gone. Returns whether later stages see a change. */
  #reevaluate(row: Row, reportErrors: boolean): boolean {
    const passed = this.#passes.get(row);
    if (passed === undefined || !this.upstream.has(row)) return false;
    const value = this.rowValues.get(row);
    const isNewItem = !Object.is(this.#arguments.get(row), this.upstream.rowValues.get(row));
    this.#evaluate(row, reportErrors || isNewItem);
    return passed !== this.has(row) || (passed && !Object.is(value, this.rowValues.get(row)));
  }

  /**
   * Handles a row that upstream has added, removed, moved or given a new value. Returns whether
   * later stages need to know, which they do if the row was or is passed on.
   */
  #syncWithUpstream(row: Row): boolean {
    const passed = this.#passes.get(row);
    if (!this.upstream.has(row)) {
      this.#clear(row);
      this.#arguments.delete(row);
      this.#passes.delete(row);
    } else if (
      passed === undefined ||
      !Object.is(this.#arguments.get(row), this.upstream.rowValues.get(row))
    ) {
      this.#evaluate(row, true);
    }
    return passed || this.has(row);
  }

  #evaluate(row: Row, reportErrors: boolean): void {
    const { fn } = this;
    const item = this.upstream.rowValues.get(row);
    this.#clear(row);
    this.#arguments.set(row, item);
    this.#dependencies.focus(row);
    try {
      this.#passes.set(row, this.accept(row, item === ABSENT ? item : fn(item)));
    } catch (error) {
      this.#passes.set(row, false);
      this.#failed.set(row, true);
      if (reportErrors) this.pipeline.fail(error);
    }
  }

  #clear(row: Row): void {
    this.#dependencies.forget(row);
    this.discard(row);
    if (this.#failed.size > 0 && this.#failed.has(row)) this.#failed.delete(row);
  }
}

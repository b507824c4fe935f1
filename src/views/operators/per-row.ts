import { Column, UndoableMap } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import { RowDependencies } from '../reads/row-dependencies';
import { Operator, type Stage } from '../stage';
import { union, without, type Row } from '../structures/rows';

export type ItemFunction = (item: unknown) => unknown;

/** An operator that calls a function once for each item, and again when what it read changes. */
export abstract class PerRow extends Operator {
  readonly #dependencies: RowDependencies;
  /** What the function was last given. */
  readonly #items = new Column<unknown>();
  /** Whether each row of the stage before is passed on. */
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

  /** Takes the function's result, or `ABSENT` for a hole. Returns whether to pass the row on. */
  protected abstract accept(row: Row, result: unknown): boolean;

  /** Undoes `accept`, before the row is worked out again or when it goes. */
  protected discard(_row: Row): void {}

  pull(): readonly Row[] {
    const { upstream } = this;
    const moved = upstream.pull();
    return this.#dependencies.run((all, stale) => {
      const retries =
        all || this.#failed.size === 0 ? [] : without([...this.#failed.keys()], stale);
      // An error that only repeats itself has been reported already.
      const mended = retries.filter((row) => this.#revise(row, false));
      const revised = (all ? upstream.rows() : stale).filter((row) => this.#revise(row, true));
      return union(
        union(revised, mended),
        moved.filter((row) => this.#follow(row)),
      );
    });
  }

  has(row: Row): boolean {
    return this.#passes.get(row) === true;
  }

  rows(): readonly Row[] {
    return this.upstream.rows().filter((row) => this.has(row));
  }

  /** Works a known row out again. Returns whether later stages need to know. */
  #revise(row: Row, reports: boolean): boolean {
    const passed = this.#passes.get(row);
    if (passed === undefined || !this.upstream.has(row)) return false;
    const value = this.rowValues.get(row);
    const isNewItem = !Object.is(this.#items.get(row), this.upstream.rowValues.get(row));
    this.#evaluate(row, reports || isNewItem);
    return passed !== this.has(row) || (passed && !Object.is(value, this.rowValues.get(row)));
  }

  /** Follows a row that the stage before has touched. Returns whether later stages need to know. */
  #follow(row: Row): boolean {
    const passed = this.#passes.get(row);
    if (!this.upstream.has(row)) {
      this.#clear(row);
      this.#items.delete(row);
      this.#passes.delete(row);
    } else if (
      passed === undefined ||
      !Object.is(this.#items.get(row), this.upstream.rowValues.get(row))
    ) {
      this.#evaluate(row, true);
    }
    return passed || this.has(row);
  }

  #evaluate(row: Row, reports: boolean): void {
    const { fn } = this;
    const item = this.upstream.rowValues.get(row);
    this.#clear(row);
    this.#items.set(row, item);
    this.#dependencies.focus(row);
    try {
      this.#passes.set(row, this.accept(row, item === ABSENT ? item : fn(item)));
    } catch (error) {
      this.#passes.set(row, false);
      this.#failed.set(row, true);
      if (reports) this.pipeline.fail(error);
    }
  }

  #clear(row: Row): void {
    this.#dependencies.forget(row);
    this.discard(row);
    if (this.#failed.size > 0 && this.#failed.has(row)) this.#failed.delete(row);
  }
}

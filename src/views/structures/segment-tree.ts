import { Cells, onRollback } from '../../core/ports/taking-back';
import type { Row } from './rows';

/**
 * Marks an outcome that has to be worked out again. `undefined` means that no row lies below it.
 */
const UNKNOWN = null;

/**
 * Reduces a number for each row to one result, such as a sum or the first row of a sort. It
 * combines them in pairs, like the rounds of a knockout tournament. A change redoes only the O(log
 * n) pairings above it, and not until the result is asked for. A rollback takes its changes back.
 */
export class SegmentTree {
  size = 0;
  /**
   * Round 0 holds the rows' numbers. Each later round holds the outcomes of the pairs in the round
   * before it, and the last holds just the result.
   */
  readonly #rounds = [new Cells<number | typeof UNKNOWN>()];

  constructor(private readonly combine: (a: number, b: number) => number) {}

  /** Sets the row's number, or removes the row if there is no `value`. */
  set(row: Row, value?: number): void {
    const rounds = this.#rounds;
    const before = rounds[0].get(row) ?? undefined;
    if (before === undefined && value === undefined) return;
    onRollback(() => this.set(row, before));
    this.size += +(before === undefined) - +(value === undefined);
    rounds[0].set(row, value);
    while (row >> (rounds.length - 1) > 0) rounds[rounds.push(new Cells()) - 1].set(0, UNKNOWN);
    for (let round = 1; round < rounds.length; round++) {
      if (rounds[round].get(row >> round) === UNKNOWN) return;
      rounds[round].set(row >> round, UNKNOWN);
    }
  }

  /** All numbers combined, or `undefined` if there are none. */
  result(): number | undefined {
    return this.#outcome(this.#rounds.length - 1, 0);
  }

  #outcome(round: number, index: number): number | undefined {
    const known = this.#rounds[round].get(index);
    if (known !== UNKNOWN) return known;
    const a = this.#outcome(round - 1, index * 2);
    const b = this.#outcome(round - 1, index * 2 + 1);
    const outcome = a === undefined || b === undefined ? (a ?? b) : this.combine(a, b);
    this.#rounds[round].set(index, outcome);
    return outcome;
  }
}

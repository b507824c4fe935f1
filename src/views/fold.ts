import { isJournaling, onRollback } from '../core/journal';

const UNKNOWN: unique symbol = Symbol();

/**
 * Combines a changing bag of values in pairs, like the rounds of a knockout tournament. A change
 * replays only the O(log n) pairings above it, and not until the result is asked for. A rollback
 * takes its changes back.
 */
export class Fold<T> {
  /** The values by slot, then each round's outcomes, down to one. */
  readonly #rounds: (T | undefined | typeof UNKNOWN)[][] = [[]];
  readonly #free: number[] = [];

  constructor(readonly combine: (a: T, b: T) => T) {}

  get size(): number {
    return this.#rounds[0].length - this.#free.length;
  }

  /** Returns the slot that `value` is given. */
  add(value: T): number {
    const slot = this.#free.pop() ?? this.#rounds[0].length;
    if (isJournaling()) onRollback(() => this.remove(slot));
    this.#set(slot, value);
    return slot;
  }

  remove(slot: number): void {
    if (isJournaling()) this.#restoreOnRollback(slot);
    this.#free.push(slot);
    this.#set(slot, undefined);
  }

  /** All values combined, or `undefined` if there are none. */
  result(): T | undefined {
    return this.#outcome(this.#rounds.length - 1, 0);
  }

  #restoreOnRollback(slot: number): void {
    const value = this.#rounds[0][slot] as T;
    onRollback(() => {
      this.#free.splice(this.#free.lastIndexOf(slot), 1);
      this.#set(slot, value);
    });
  }

  #set(slot: number, value: T | undefined): void {
    const rounds = this.#rounds;
    rounds[0][slot] = value;
    if (slot >> (rounds.length - 1) > 0) rounds.push([UNKNOWN]);
    for (let round = 1; round < rounds.length; round++) {
      if (rounds[round][slot >> round] === UNKNOWN) return;
      rounds[round][slot >> round] = UNKNOWN;
    }
  }

  #outcome(round: number, index: number): T | undefined {
    const known = this.#rounds[round][index];
    if (known !== UNKNOWN) return known;
    const a = this.#outcome(round - 1, index * 2);
    const b = this.#outcome(round - 1, index * 2 + 1);
    const outcome = a === undefined || b === undefined ? (a ?? b) : this.combine(a, b);
    return (this.#rounds[round][index] = outcome);
  }
}

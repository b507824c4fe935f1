/** Numbers filed under values, several to a value if need be, and taken out first in, first out. */
export class Pool {
  /** The number that is next to be taken, for each value. */
  readonly #first = new Map<unknown, number | undefined>();
  /** For each number, the one after it under the same value, if there is one. */
  readonly #next = new Map<number, number>();

  /** No number may be given twice. */
  constructor(numbers: readonly number[], valueOf: (number: number) => unknown) {
    for (let at = numbers.length - 1; at >= 0; at--) {
      const number = numbers[at];
      const key = keyFor(valueOf(number));
      const next = this.#first.get(key);
      if (next !== undefined) this.#next.set(number, next);
      this.#first.set(key, number);
    }
  }

  take(value: unknown): number | undefined {
    const key = keyFor(value);
    const number = this.#first.get(key);
    if (number !== undefined) this.#first.set(key, this.#next.get(number));
    return number;
  }
}

const MINUS_ZERO = Symbol();

/** A Map would take -0 for 0. */
function keyFor(value: unknown): unknown {
  return Object.is(value, -0) ? MINUS_ZERO : value;
}

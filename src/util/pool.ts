/** Numbers filed under values, several to a value if need be, and taken out first in, first out. */
export class Pool {
  readonly #byValue = new Map<unknown, number | number[]>();

  constructor(numbers: readonly number[], valueOf: (number: number) => unknown) {
    for (let at = numbers.length - 1; at >= 0; at--) {
      const number = numbers[at];
      const key = keyFor(valueOf(number));
      const same = this.#byValue.get(key);
      if (Array.isArray(same)) same.push(number);
      else this.#byValue.set(key, same === undefined ? number : [same, number]);
    }
  }

  take(value: unknown): number | undefined {
    if (this.#byValue.size === 0) return undefined;
    const key = keyFor(value);
    const same = this.#byValue.get(key);
    if (Array.isArray(same)) return same.pop();
    this.#byValue.delete(key);
    return same;
  }
}

const MINUS_ZERO = Symbol();

/** A Map would take -0 for 0. */
function keyFor(value: unknown): unknown {
  return Object.is(value, -0) ? MINUS_ZERO : value;
}

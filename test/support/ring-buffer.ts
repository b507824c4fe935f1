/** A collection that the library knows nothing about and cannot look into. */
export class RingBuffer<T> {
  #items: T[] = [];
  readonly #capacity: number;

  constructor(capacity: number, items: Iterable<T> = []) {
    this.#capacity = capacity;
    this.writeAll(items);
  }

  get size() {
    return this.#items.length;
  }

  write(item: T) {
    if (item === undefined) throw new RangeError('A ring buffer cannot hold undefined.');
    if (this.#items.push(item) > this.#capacity) this.#items.shift();
    return this.#items.length;
  }

  writeAll(items: Iterable<T>) {
    for (const item of items) this.write(item);
    return this;
  }

  load(items: readonly T[]) {
    this.#items = [...items];
  }

  toArray() {
    return [...this.#items];
  }

  [Symbol.iterator]() {
    return this.#items.values();
  }
}

export const ringState = {
  save: (ring: RingBuffer<unknown>) => ring.toArray(),
  restore: (ring: RingBuffer<unknown>, items: unknown[]) => ring.load(items),
};

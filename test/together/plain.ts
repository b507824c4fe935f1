// What the layers are compared with: plain data, and how it stands to the observed state.
import { isObserved } from 'notifying';
import { expect } from 'vitest';
import { containersOf, entriesOf, isObject, put, remove } from '../support/graph';

/** Returns the function that puts every object's contents back as they are now. */
export function checkpoint(root: object): () => void {
  const saved = containersOf(root).map((each) => [each, entriesOf(each)] as const);
  return () => {
    for (const [container, entries] of saved) {
      if (Array.isArray(container)) container.length = 0;
      else for (const [key] of entriesOf(container)) remove(container, key);
      for (const [key, value] of entries) put(container, key, value);
    }
  };
}

/** Ties each plain object to one observed object, for good. */
export class Identities {
  readonly #partners = new Map<object, object>();

  /** Checks that the two have the same values, order, classes and sharing, and no new partners. */
  expectSame(plain: unknown, live: unknown, path = '', seen = new Set()): void {
    if (!isObject(plain) || !isObject(live)) return expect(live, path).toBe(plain);
    for (const [one, other] of [
      [plain, live],
      [live, plain],
    ]) {
      expect((this.#partners.get(one) ?? other) === other, `identity at ${path}`).toBe(true);
      this.#partners.set(one, other);
    }
    if (seen.size === seen.add(plain).size) return;
    const describe = (value) => [value.constructor.name, ...entriesOf(value).map(([key]) => key)];
    expect([isObserved(live), ...describe(live)], path).toEqual([true, ...describe(plain)]);
    const theirs = entriesOf(live);
    entriesOf(plain).forEach(([key, value], at) =>
      this.expectSame(value, theirs[at][1], `${path}/${key}`, seen),
    );
  }

  /** For objects that may have left the state. */
  expectStillSame(objects: object[]): void {
    for (const plain of objects) this.expectSame(plain, this.#partners.get(plain), 'removed');
  }
}

export const jsonOf = (data: unknown) =>
  JSON.parse(
    JSON.stringify(data, (_, value) =>
      value instanceof Map ? Object.fromEntries(value) : value instanceof Set ? [...value] : value,
    ),
  );

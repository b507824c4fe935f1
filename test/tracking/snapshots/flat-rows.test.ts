import { clone, observe, snapshot, subscribe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { fail, thrownBy } from '../../support/recorder';

const getter = {
  get() {
    return this.n;
  },
};
const properties = {
  'a getter': { ...getter, enumerable: true, configurable: true },
  'a hidden value': { value: 2, writable: true, configurable: true },
};
const ways = {
  'from the start': (property) => observe(Object.defineProperty({ n: 1 }, 'extra', property)),
  'in a clone': (property) => clone(Object.defineProperty({ n: 1 }, 'extra', property)),
  later: (property) => Object.defineProperty(observe({ n: 1 }), 'extra', property),
  'back by a rollback'(property) {
    const row = ways['from the start'](property);
    subscribe(row, () => {});
    thrownBy(() => transaction(() => (delete row.extra, fail())));
    return row;
  },
};

describe('the snapshot of a row of primitives', () => {
  for (const [name, property] of Object.entries(properties)) {
    it.each(Object.keys(ways))(`keeps ${name} that it got %s`, (way) => {
      const { get, value, enumerable = false } = property;
      const copied = Object.getOwnPropertyDescriptor(snapshot(ways[way](property)), 'extra');
      expect([copied.get, copied.value, copied.enumerable]).toEqual([get, value, enumerable]);
    });
  }

  it('keeps symbols, an own __proto__, and the lack of a prototype', () => {
    const symbol = Symbol();
    const row = snapshot(observe({ ...JSON.parse('{"__proto__":1}'), [symbol]: 2 }));
    expect(Reflect.ownKeys(row)).toEqual(['__proto__', symbol]);
    expect(Object.isFrozen(row)).toBe(true);
    expect(Object.getPrototypeOf(snapshot(observe(Object.create(null))))).toBe(null);
  });

  it('copies an object that the row is given later', () => {
    const row = observe({ tags: null });
    row.tags = ['new'];
    expect(Object.isFrozen(snapshot(row).tags)).toBe(true);
  });
});

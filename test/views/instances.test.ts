import { batch, clone, hookSetters, notifyingType, observe, view } from 'notifying';
import { describe, expect, it, vi } from 'vitest';

const Counter = notifyingType(
  class {
    n = 0;
    add() {
      this.n++;
    }
  },
  ['add'],
);

describe('a view follows', () => {
  it('a getter over private state that a setter changes', () => {
    class Square {
      #side = 1;
      get side() {
        return this.#side;
      }
      set side(value) {
        this.#side = value;
      }
      get area() {
        return this.#side ** 2;
      }
    }
    const squares = observe([hookSetters(new Square()), hookSetters(new Square())]);
    const areaOf = vi.fn((square: Square) => square.area);
    const total = view(squares).sum(areaOf);
    squares[0].side = 3;
    expect([total.value, areaOf.mock.calls.length]).toEqual([10, 3]);
  });

  it('the fields of wrapped items', () => {
    const counters = observe([new Counter(), new Counter()]);
    const ranked = view(counters)
      .sort((a, b) => b.n - a.n)
      .map((counter) => counter.n)
      .live();
    counters[1].add();
    expect([...ranked]).toEqual([1, 0]);
  });

  it('the fields of wrapped instances inside items, if its function got to them', () => {
    const rows = observe([{ id: 1, own: new Counter(), deep: { counter: new Counter() } }]);
    const own = view(rows).sum((row) => row.own.n);
    const deep = view(rows).sum((row) => row.deep.counter.n);
    const mapped = view(rows)
      .map((row) => row.own)
      .sum((counter) => counter.n);
    const idOf = vi.fn((row: { id: number }) => row.id);
    view(rows).sum(idOf);
    rows[0].own.add();
    rows[0].deep.counter.add();
    expect([own.value, deep.value, mapped.value]).toEqual([1, 1, 1]);
    expect(idOf).toHaveBeenCalledOnce();
  });

  it('items whose every method is wrapped, though reading them yields records', () => {
    const Query = notifyingType(URLSearchParams, 'all');
    const queries = observe([new Query('q=a')]);
    const terms = view(queries).map((query) => query.get('q'));
    const both = [terms.live(), terms.live()];
    queries[0].set('q', 'b');
    expect(both.flat()).toEqual(['b', 'b']);
  });

  it('all of an item that its function cloned, and of no other', () => {
    const rows = observe([{ place: { city: 'a' } }, { place: { city: 'b' } }]);
    const copies = view(rows).map(clone).live();
    const [, second] = copies;
    rows[0].place.city = 'c';
    expect(copies.map(({ place }) => place.city)).toEqual(['c', 'b']);
    expect(copies[1]).toBe(second);
  });
});

it('a function may fill in an observed object that it makes', () => {
  class Line {
    total = 1;
    constructor(price: number) {
      hookSetters(this);
      this.total += price;
    }
  }
  const prices = observe([1, 2]);
  const lines = view(prices)
    .map((price) => new Line(price))
    .live();
  const [first] = lines;
  prices.push(3);
  expect(lines.map((line) => line.total)).toEqual([2, 3, 4]);
  expect(lines[0]).toBe(first);
});

describe('items that point back at their source', () => {
  function family() {
    const parent = observe({ kids: [] as { id: number; parent: object }[] });
    const add = (id: number) => parent.kids.push({ id, parent });
    [1, 2].forEach(add);
    return { kids: parent.kids, add };
  }

  it('are added once while a mapped value leads there', () => {
    const { kids, add } = family();
    const same = view(kids)
      .map((kid) => kid)
      .live();
    add(3);
    expect(same.map(({ id }) => id)).toEqual([1, 2, 3]);
  });

  it('are added once after another was removed in the batch', () => {
    const { kids, add } = family();
    const all = view(kids).live();
    batch(() => [kids.shift(), add(3)]);
    expect(all.map(({ id }) => id)).toEqual([2, 3]);
  });
});

import {
  NotifyingArray,
  applyPatch,
  batch,
  clone,
  hookSetters,
  insertAll,
  isObserved,
  observe,
  onPatch,
  reconcile,
  snapshot,
  subscribe,
  toJson,
  view,
} from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { record } from '../support/recorder';

const ascending = (a: number, b: number) => a - b;
const plain = (groups: ReadonlyMap<unknown, readonly unknown[]>) =>
  [...groups].map(([key, list]) => [key, [...list]]);

describe('view()', () => {
  it('runs nothing until the chain is ended, and a chain can be ended twice', () => {
    const numbers = observe([1, 2, 3]);
    const isOdd = vi.fn((n: number) => n % 2);
    const odd = view(numbers).filter(isOdd);
    expect(isOdd).not.toHaveBeenCalled();
    const [list, count] = [odd.live(), odd.count()];
    list.dispose();
    numbers.push(5);
    expect([[...list], count.value]).toEqual([[1, 3], 3]);
  });

  it.each([
    [() => view([1]), /view\(\) needs an observed value but got a plain Array/],
    [() => view(observe({}) as never), /needs an array, Set or Map but got a plain Object/],
    [() => view(view(observe([])) as never), /End it with live\(\)/],
    [() => view(observe([])).filter(1 as never), /filter\(\) needs a function/],
    [() => view(observe([])).map(null as never), /map\(\) needs a function/],
    [() => view(observe([])).sort('n' as never), /sort\(\) needs a function/],
    [() => view(observe([])).slice('1' as never), /slice\(\) needs numbers or functions/],
    [() => view(observe([])).groupBy('n' as never), /groupBy\(\) needs a function/],
    [() => view(observe([])).sum(undefined as never), /sum\(\) needs a function/],
  ])('refuses a wrong argument: %s', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });

  it('follows hooked instances, their getters, and Dates and Sets inside items', () => {
    class Task {
      tags = new Set<string>();
      due = new Date(5);
      #weight = 1;
      constructor() {
        hookSetters(this);
      }
      get weight() {
        return this.#weight;
      }
      set weight(value) {
        this.#weight = value;
      }
      get label() {
        return `${this.weight} ${this.due.getTime()} ${this.tags.has('a')}`;
      }
    }
    const tasks = NotifyingArray.of(new Task());
    const labels = view(tasks)
      .map((task) => task.label)
      .live();
    tasks[0].weight = 2;
    expect(labels[0]).toBe('2 5 false');
    tasks[0].due.setTime(6);
    expect(labels[0]).toBe('2 6 false');
    tasks[0].tags.add('a');
    expect(labels[0]).toBe('2 6 true');
  });

  it('sorts like the native sort without a function, undefined and holes last', () => {
    const items = [10, undefined, 9, , 'a', 1];
    const sorted = view(observe(items.slice())).sort().live();
    expect(sorted.slice()).toStrictEqual(items.sort());
  });

  it('leaves out the holes of a very sparse array rather than allocate for them', () => {
    const sparse = observe(Object.assign(new Array<number>(2 ** 32 - 1), { 7: 1, 4e9: 2 }));
    const doubled = view(sparse)
      .map((n) => n * 2)
      .live();
    sparse[9] = 3;
    expect([...doubled]).toEqual([2, 6, 4]);

    const growing = observe([1]);
    const count = view(growing).count();
    growing[5e6] = 2;
    expect(count.value).toBe(2);
  });

  it('re-sorts when the item that others are measured from is edited', () => {
    const rows = observe([{ n: 1 }, { n: 2 }, { n: 3 }]);
    const centre = rows[1];
    // Each comparison includes the centre, so its edit looks like one to that item alone.
    const key = (row: { n: number }) => (row.n - centre.n) * (centre.n === 2 ? 1 : -1);
    const sorted = view(rows)
      .sort((a, b) => key(a) - key(b))
      .live();
    centre.n = 2.5;
    expect(sorted.map((row) => row.n)).toEqual([3, 2.5, 1]);
  });

  it('follows all of an outside value that a function took a snapshot of', () => {
    const ui = observe({ range: { floor: 1 } });
    const large = view(observe([1, 2, 3]))
      .filter((n) => n > snapshot(ui).range.floor)
      .count();
    ui.range.floor = 2;
    expect(large.value).toBe(1);
  });

  it('tells -0 from 0', () => {
    const numbers = observe([0]);
    const inverses = view(numbers)
      .map((n) => 1 / n)
      .live();
    numbers[0] = -0;
    expect(inverses[0]).toBe(-Infinity);
  });
});

describe('a result', () => {
  const endings = {
    live: (source: number[]) => view(source).live(),
    groupBy: (source: number[]) => view(source).groupBy((n) => n % 2),
    count: (source: number[]) => view(source).count(),
    sum: (source: number[]) => view(source).sum((n) => n),
  };

  describe.each(Object.entries(endings))('of %s', (name, end) => {
    const json = {
      live: [1, 2],
      groupBy: { 0: [2], 1: [1] },
      count: { value: 2 },
      sum: { value: 3 },
    }[name];

    it('is observed, and keeps its methods out of keys, snapshots and JSON', () => {
      const result = end(observe([1, 2]));
      expect(isObserved(result)).toBe(true);
      expect(toJson(result)).toEqual(json);
      for (const key of ['refresh', 'dispose']) {
        expect(key in result).toBe(true);
        expect(Reflect.ownKeys(result)).not.toContain(key);
        expect(key in snapshot(result)).toBe(false);
      }
    });

    it('keeps its last contents once disposed', () => {
      const source = observe([1, 2]);
      const result = end(source);
      const { dispose, refresh } = result;
      dispose();
      dispose();
      source.push(3);
      refresh();
      expect(toJson(result)).toEqual(json);
    });

    it('is Disposable', () => {
      const source = observe([1, 2]);
      const result = end(source);
      result[Symbol.dispose ?? Symbol.for('Symbol.dispose')]();
      source.push(3);
      expect(toJson(result)).toEqual(json);
    });
  });

  it('refuses every write, even one that would change nothing', () => {
    const source = observe([1, 2]);
    const list: any = view(source).live();
    const groups: any = view(source).groupBy((n) => n);
    const count: any = view(source).count();
    const writes = [
      () => list.push(3),
      () => list.sort(ascending),
      () => (list[0] = 1),
      () => (list.length = 0),
      () => delete list[0],
      () => Array.prototype.shift.call(list),
      () => Object.freeze(list),
      () => insertAll(list, [1]),
      () => reconcile(list, []),
      () => applyPatch(list, [{ op: 'remove', path: '/0' }]),
      () => groups.set(1, []),
      () => groups.delete(7),
      () => groups.clear(),
      () => groups.get(1).pop(),
      () => reconcile(groups, new Map()),
      () => (count.value = 2),
      () => Object.defineProperty(count, 'other', { value: 1 }),
    ];
    for (const write of writes) {
      expect(write).toThrow(TypeError);
      expect(write).toThrow(/read-only/);
    }
    expect(toJson([list, groups, count])).toEqual([[1, 2], { 1: [1], 2: [2] }, { value: 2 }]);
  });

  it('leaves alone what a refused write was to store', () => {
    const list: any = view(observe([1])).live();
    const item = new Map();
    expect(() => list.push(item)).toThrow(/read-only/);
    expect(isObserved(item)).toBe(false);
  });

  it('has a writable clone', () => {
    const groups = view(observe([1, 2])).groupBy((n) => n);
    const copy = clone(groups) as unknown as Map<number, number[]>;
    copy.delete(2);
    copy.get(1)!.push(3);
    expect([plain(copy), groups.size]).toEqual([[[1, [1, 3]]], 2]);
  });

  it('holds mapped values untouched', () => {
    const made = { label: 'a' };
    const list = view(observe([1]))
      .map(() => made)
      .live();
    expect(list[0]).toBe(made);
    expect(isObserved(list[0])).toBe(false);
  });

  it('passes on edits inside its items, with its own paths', () => {
    const rows = observe([
      { n: 2, note: '' },
      { n: 0, note: '' },
      { n: 1, note: '' },
    ]);
    const list = view(rows)
      .filter((row) => row.n)
      .sort((a, b) => a.n - b.n)
      .live();
    const heard = record(list);
    const before = snapshot(list);
    rows[0].note = 'shown';
    rows[1].note = 'filtered out';
    expect(heard.paths).toEqual([[1]]);
    expect(snapshot(list)[0]).toBe(before[0]);
    expect(snapshot(list)[1].note).toBe('shown');
  });

  it('feeds a replica through patches when it is held in state', () => {
    const rows = observe([{ n: 2 }, { n: 1 }]);
    const state = observe({
      sorted: view(rows)
        .sort((a, b) => a.n - b.n)
        .live(),
    });
    const replica = observe(toJson(state) as object);
    onPatch(state, (patches) => applyPatch(replica, patches));
    batch(() => {
      rows[1].n = 3;
      rows.push({ n: 0 });
    });
    expect(toJson(replica)).toEqual({ sorted: [{ n: 0 }, { n: 2 }, { n: 3 }] });
  });

  it('records only the items that moved', () => {
    const rows = observe(Array.from({ length: 1000 }, (_, n) => ({ n })));
    const heard = record(
      view(rows)
        .sort((a, b) => a.n - b.n)
        .live(),
      { deep: false },
    );
    rows[10].n = 10.5;
    expect(heard.records).toEqual([]);
    rows[10].n = 900.5;
    expect(heard.briefs).toMatchObject([
      { index: 10, removed: [rows[10]], added: [] },
      { index: 900, removed: [], added: [rows[10]] },
    ]);
  });

  it('emits nothing when other items leave equal contents', () => {
    const numbers = observe([1, 1, 1]);
    const listener = vi.fn();
    for (const end of Object.values(endings)) subscribe(end(numbers), listener);
    batch(() => {
      numbers.shift();
      numbers.push(1);
    });
    expect(listener).not.toHaveBeenCalled();
  });

  it('reads unobserved inputs again on refresh()', () => {
    let floor = 1;
    let size = 1;
    const list = view(observe([1, 2, 3]))
      .filter((n) => n > floor)
      .slice(0, () => size)
      .live();
    const heard = record(list);
    [floor, size] = [0, 2];
    expect([...list]).toEqual([2]);
    list.refresh();
    list.refresh();
    expect([...list]).toEqual([1, 2]);
    expect(heard.commits).toHaveLength(1);
  });
});

describe('groupBy', () => {
  it('keeps a group while it has items, and orders groups by their first items', () => {
    const words = observe(['ant', 'bee', 'asp']);
    const groups = view(words).groupBy((word) => word[0]);
    const [a, b] = groups.values();
    words.shift();
    expect(plain(groups)).toEqual([
      ['b', ['bee']],
      ['a', ['asp']],
    ]);
    expect(groups.get('a')).toBe(a);
    words.shift();
    expect([[...groups.keys()], b.length]).toEqual([['a'], 0]);
  });

  it('can be the source of a view, as can one group', () => {
    const words = observe(['ant', 'bee']);
    const groups = view(words).groupBy((word) => word[0]);
    const sizes = view(groups)
      .map((group) => group.length)
      .live();
    const letters = view(groups.get('a')!).sum((word) => word.length);
    batch(() => {
      words.push('aphid', 'cat');
      expect([[...sizes], letters.value]).toEqual([[2, 1, 1], 8]);
    });
  });
});

describe('sum', () => {
  it.each([1e20, Infinity, NaN])('is left with no error by %d once that has gone', (amount) => {
    const amounts = observe([1, 2]);
    const total = view(amounts).sum((n) => n);
    amounts.push(amount);
    expect(total.value).toBe(3 + amount);
    amounts.pop();
    expect(total.value).toBe(3);
  });

  it('does not drift', () => {
    const amounts = observe([0.1, 0.2]);
    const total = view(amounts).sum((n) => n);
    for (let n = 1; n < 2000; n++) amounts[0] = n * 1234.567;
    amounts[0] = 0.1;
    expect(total.value).toBe(0.1 + 0.2);
  });
});

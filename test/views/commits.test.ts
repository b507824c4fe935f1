import {
  batch,
  clone,
  createHistory,
  hookSetters,
  intercept,
  observe,
  reconcile,
  snapshot,
  subscribe,
  toJson,
  transaction,
  view,
} from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { fail, record, thrownBy } from '../support/recorder';

const rollBack = (fn: () => unknown) => {
  const reason = new Error('rolled back');
  expect(thrownBy(() => transaction(() => (fn(), fail(reason))))).toBe(reason);
};

describe('inside a batch', () => {
  const reads: Record<string, (results: any) => unknown> = {
    length: ({ list }) => list.length,
    index: ({ list }) => list[1],
    in: ({ list }) => +(1 in list) + 1,
    keys: ({ list }) => Object.keys(list).length,
    descriptor: ({ list }) => Object.getOwnPropertyDescriptor(list, 1)?.value,
    iteration: ({ list }) => [...list].length,
    method: ({ list }) => list.findLast(Boolean),
    value: ({ count }) => count.value,
    size: ({ groups }) => groups.size,
    get: ({ groups }) => groups.get(2)[0],
    entries: ({ groups }) => [...groups].length,
    snapshot: ({ list }) => snapshot(list).length,
    'snapshot of a holder': ({ holder }) => snapshot(holder).list.length,
    toJson: ({ holder }) => (toJson(holder) as any).list.length,
    clone: ({ holder }) => clone(holder).list.length,
    reconcile: ({ list }) => {
      const copy = observe([]);
      reconcile(copy, list);
      return copy.length;
    },
    'a view of it': ({ second }) => second.value,
  };

  it.each(Object.entries(reads))('a result is current when read by %s', (_, read) => {
    const source = observe([1]);
    const list = view(source).live();
    const results = {
      list,
      count: view(source).count(),
      groups: view(source).groupBy((n) => n),
      holder: observe({ list }),
      second: view(list).count(),
    };
    snapshot(results.holder);
    batch(() => {
      source.push(2);
      expect(read(results)).toBe(2);
    });
  });

  it('a new listener hears only what happens from then on', () => {
    const source = observe([1]);
    const list = view(source).live();
    const heard = batch(() => {
      source.push(2);
      const heard = record(list);
      source.push(3);
      return heard;
    });
    expect(heard.briefs).toMatchObject([{ index: 2, added: [3] }]);
  });

  it('a guard may read a result, even if its function makes observed values', () => {
    const source = observe([1]);
    const list = view(source)
      .map((n) => Object.assign(observe({}), { n }))
      .live();
    intercept(source, () => list.length < 3 || fail());
    const fill = () => {
      for (let n = 0; n < 5; n++) source.push(n);
    };
    expect(() => batch(fill)).toThrow('refused');
    expect([source.length, list.length]).toEqual([3, 3]);
  });

  it('an edit is followed even if its guard is what brings the value into the view', () => {
    const user = observe({ active: true });
    const ids = observe<number[]>([]);
    const active = view(ids)
      .map(() => user)
      .filter((each) => each.active)
      .count();
    intercept(user, () => active.value);
    batch(() => {
      ids.push(1);
      user.active = false;
    });
    expect(active.value).toBe(0);
  });

  it('a setter that reads a result is still heard', () => {
    const source = observe([1]);
    const count = view(source).count();
    class Pager {
      #page = 0;
      get page() {
        return this.#page;
      }
      set page(page) {
        this.#page = Math.min(page, count.value);
      }
    }
    const pager = hookSetters(new Pager());
    const heard = record(pager);
    batch(() => {
      source.push(2);
      pager.page = 9;
    });
    expect(heard.briefs).toMatchObject([{ key: 'page', value: 2 }]);
  });
});

describe("a result's records", () => {
  it("are part of the source's commit, with its origin", () => {
    const source = observe([1]);
    const heard = record(observe({ source, count: view(source).count() }));
    batch(() => source.push(2), { origin: 'peer' });
    expect(heard.commits).toMatchObject([
      [
        { path: ['source'], origin: 'peer' },
        { path: ['count'], origin: 'peer' },
      ],
    ]);
  });

  it('are made before any listener runs, also for a write by a listener', () => {
    const source = observe<number[]>([]);
    const seen: number[] = [];
    subscribe(source, () => {
      seen.push(count.value);
      if (source.length === 1) source.push(2);
      seen.push(count.value);
    });
    const count = view(source).count();
    source.push(1);
    expect(seen).toEqual([1, 2, 2, 2]);
  });

  it('are no step of a history, and follow its undo', () => {
    const source = observe([1]);
    const state = observe({
      source,
      doubled: view(source)
        .map((n) => n * 2)
        .live(),
    });
    const history = createHistory(state);
    source.push(2);
    history.undo();
    expect([[...state.doubled], history.canUndo]).toEqual([[2], false]);
  });

  it('are none for an undo that its batch makes good', () => {
    const members = observe(new Set<object>());
    const [item, history] = [observe({}), createHistory(members)];
    members.add(item);
    const heard = record(view(members).live());
    batch(() => [history.undo(), members.add(item)]);
    expect(heard.records).toEqual([]);
  });

  it('show no halfway state when a view reads another over the same source', () => {
    const source = observe([1, 3]);
    const total = view(source).sum((n) => n);
    const large = view(source)
      .filter((n) => n * 2 > total.value)
      .live();
    const heard = record(large);
    source.push(5);
    expect(heard.briefs).toMatchObject([{ removed: [3], added: [5] }]);
  });

  it('follow hundreds of views that items were mapped to', () => {
    const lists = observe(Array.from({ length: 300 }, () => [1]));
    const total = view(lists)
      .map((list) => view(list).count())
      .sum((count) => count.value);
    const heard = record(total);
    batch(() => lists.forEach((list) => list.push(1)));
    expect(heard.briefs).toMatchObject([{ oldValue: 300, value: 600 }]);
  });
});

describe('a rollback', () => {
  it('restores mapped values and snapshots, calling no function and no listener', () => {
    const rows = observe([{ n: 1 }, { n: 2 }]);
    const toLabel = vi.fn((row) => ({ label: row.n }));
    const labels = view(rows).map(toLabel).live();
    const [before, taken, heard] = [[...labels], snapshot(labels), record(labels)];
    rollBack(() => {
      rows[0].n = 5;
      rows.pop();
      expect([...labels]).toEqual([{ label: 5 }]);
      toLabel.mockClear();
    });
    expect(labels.map((label) => before.indexOf(label))).toEqual([0, 1]);
    expect(snapshot(labels)).toBe(taken);
    expect([toLabel.mock.calls, heard.commits]).toEqual([[], []]);
  });

  it('corrects a view made inside it, at whatever level', () => {
    const source = observe([1]);
    let list!: readonly number[];
    rollBack(() => {
      source.push(2);
      rollBack(() => {
        source.push(3);
        list = view(source).live();
        source.push(4);
        expect([...list]).toEqual([1, 2, 3, 4]);
      });
      expect([...list]).toEqual([1, 2]);
    });
    expect([...list]).toEqual([1]);
    source.push(5);
    expect([...list]).toEqual([1, 5]);
  });

  it('is unheard by a view made inside it before the first edit', () => {
    const source = observe([1]);
    const listener = vi.fn();
    rollBack(() => {
      const list = view(source)
        .map((n) => ({ n }))
        .live();
      subscribe(list, listener);
      source.push(2);
      expect(list).toHaveLength(2);
    });
    expect(listener).not.toHaveBeenCalled();
  });

  it('is whole although a function of a view made inside it used a transaction', () => {
    const source = observe([1]);
    rollBack(() => {
      source.push(2);
      view(source)
        .map((n) => transaction(() => n))
        .live();
    });
    expect([...source]).toEqual([1]);
  });

  it('is followed as far as it went, if something was frozen', () => {
    const rows = observe([{ n: 1 }]);
    const total = view(rows).sum((row) => row.n);
    rollBack(() => Object.freeze(Object.assign(rows[0], { n: 2 })));
    expect([rows[0].n, total.value]).toEqual([2, 2]);

    const ui = observe({ factor: 1 });
    const scaled = view(rows).sum((row) => row.n * ui.factor);
    rollBack(() => Object.freeze(Object.assign(ui, { factor: 3 })));
    expect([ui.factor, scaled.value]).toEqual([3, 6]);
  });
});

describe('a function that throws', () => {
  const valueOf = (row: { n: number }) => (row.n < 0 ? fail(new RangeError('negative')) : row.n);
  const chains: Record<string, (rows: { n: number }[]) => object> = {
    filter: (rows) => view(rows).filter(valueOf).live(),
    map: (rows) => view(rows).map(valueOf).live(),
    sort: (rows) =>
      view(rows)
        .sort((a, b) => valueOf(a) - valueOf(b))
        .live(),
    'sort and slice': (rows) =>
      view(rows)
        .sort((a, b) => valueOf(a) - valueOf(b))
        .slice(0, 3)
        .live(),
    slice: (rows) =>
      view(rows)
        .slice(() => valueOf(rows[5]))
        .live(),
    groupBy: (rows) => view(rows).groupBy(valueOf),
    sum: (rows) => view(rows).sum(valueOf),
  };
  const makeRows = () => observe(Array.from({ length: 40 }, (_, at) => ({ n: (at * 7) % 11 })));

  describe.each(Object.entries(chains))('in %s', (_, make) => {
    it('reaches the writer after the listeners, and the view recovers', () => {
      const rows = makeRows();
      const result = make(rows);
      const heard = record(rows);
      expect(() => (rows[5].n = -1)).toThrow(RangeError);
      expect([rows[5].n, heard.commits.length]).toEqual([-1, 1]);
      batch(() => {
        rows[9].n = 0;
        rows[5].n = 1;
      });
      expect(toJson(result)).toEqual(toJson(make(rows)));
    });

    it('is forgotten with a rollback', () => {
      const rows = makeRows();
      const result = make(rows);
      const before = toJson(result);
      rollBack(() => {
        rows[5].n = -1;
        toJson(result);
      });
      expect(toJson(result)).toEqual(before);
    });

    it('is thrown at once by a new view, which then does not run', () => {
      const rows = makeRows();
      rows[5].n = -1;
      expect(() => make(rows)).toThrow(RangeError);
      expect(() => (rows[5].n = -2)).not.toThrow();
    });
  });

  it('leaves its item out, and tries it again at the next change', () => {
    let isBroken = true;
    const numbers = observe([1]);
    const list = view(numbers)
      .map((n) => (n === 2 && isBroken ? fail() : n))
      .live();
    expect(() => numbers.push(2)).toThrow('refused');
    numbers.push(3);
    expect([...list]).toEqual([1, 3]);
    isBroken = false;
    numbers.push(4);
    expect([...list]).toEqual([1, 2, 3, 4]);
  });
});

describe('a function that misbehaves', () => {
  it('ends in an error if it keeps changing what it reads', () => {
    const rows = observe<{ n: number }[]>([]);
    view(rows)
      .map((row) => row.n++)
      .live();
    expect(() => rows.push({ n: 0 })).toThrow(/keeps changing what it reads/);
  });

  it('loses no item if it compares at random', () => {
    let state = 1;
    const numbers = observe(Array.from({ length: 50 }, (_, n) => n));
    const ui = observe({ size: 5 });
    const list = view(numbers)
      .sort(() => ((state = (state * 48271) % 2147483647) % 3) - 1)
      .slice(0, () => ui.size)
      .live();
    for (let n = 0; n < 50; n++) numbers[n] += 50;
    expect(list).toHaveLength(5);
    ui.size = 50;
    expect(new Set(list)).toEqual(new Set(numbers));
  });
});

import { NotifyingArray, NotifyingDate, NotifyingMap, NotifyingSet } from 'notifying';
import { isObserved, observe, opaque, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import type { Fields } from '../support/graph';
import { fail, record, thrownBy } from '../support/recorder';

describe('observe', () => {
  it('adopts plain data deeply and in place', () => {
    const [list, map, set, date] = [[{}], new Map([[1, {}]]), new Set(), new Date()];
    const data = { list, map, set, date, n: 0 };
    const state = observe(data);
    state.n = 1;
    expect(data.n).toBe(1);
    expect(data.list).toBe(state.list);
    expect([
      state.list === list,
      state.map === map,
      state.set === set,
      state.date === date,
    ]).toEqual([false, true, true, true]);
    expect(list).toBeInstanceOf(NotifyingArray);
    expect(map).toBeInstanceOf(NotifyingMap);
    expect(set).toBeInstanceOf(NotifyingSet);
    expect(date).toBeInstanceOf(NotifyingDate);
    expect([state, state.list[0], map.get(1)].map(isObserved)).toEqual([true, true, true]);
  });

  it('gives the same result for the same data, and for its own result', () => {
    for (const data of [{}, [], new Map(), Object.create(null)]) {
      const state = observe(data);
      expect(observe(data)).toBe(state);
      expect(observe(state)).toBe(state);
    }
  });

  it('keeps sharing and cycles', () => {
    const shared = {};
    const data: Fields = { a: shared, b: [shared] };
    data.self = data;
    const state = observe(data);
    state.c = shared;
    expect(state.self).toBe(state);
    expect(new Set([state.a, (state.b as object[])[0], state.c, observe(shared)]).size).toBe(1);
  });

  it('keeps prototype, keys and JSON of an object', () => {
    const state = observe({ b: 1, a: { c: [1] } });
    expect(Object.getPrototypeOf(state)).toBe(Object.prototype);
    expect(Object.getPrototypeOf(observe(Object.create(null)))).toBe(null);
    expect(Reflect.ownKeys(state)).toEqual(['b', 'a']);
    expect(JSON.stringify(state)).toBe('{"b":1,"a":{"c":[1]}}');
  });

  it.each<(state: { list: unknown[]; map: Map<number, unknown> }, value: object) => unknown>([
    (s, v) => (s.list.push(v), s.list[1]),
    (s, v) => (s.list.unshift(v), s.list[0]),
    (s, v) => (s.list.splice(0, 1, v), s.list[0]),
    (s, v) => s.list.fill(v)[0],
    (s, v) => ((s.list[3] = v), s.list[3]),
    (s, v) => Object.defineProperty(s.list, 0, { value: v })[0],
    (s, v) => Object.defineProperty(s, 'list', { value: v }).list,
    (s, v) => Object.assign(s, { extra: v }).extra,
    (s, v) => s.map.set(1, v).get(1),
  ])('adopts what is stored later, and records its observed form: %s', (store) => {
    const state = observe({ list: [0] as unknown[], map: new Map() });
    const heard = record(state);
    const data = { inner: { n: 0 } };
    const stored = store(state, data) as typeof data;
    const [change] = heard.take();
    expect(stored).toBe(observe(data));
    expect('added' in change ? change.added.at(-1) : Reflect.get(change, 'value')).toBe(stored);
    stored.inner.n++;
    expect(heard.records).toHaveLength(1);
  });

  it.each([1, 1000])('adopts the named properties of an array of %d', (length) => {
    const list = observe(Object.assign(new Array(length).fill(0), { meta: { n: 0 } }));
    const heard = record(list);
    list.meta.n++;
    expect(heard.paths).toEqual([['meta']]);
  });

  it('sees no change when the original of the current value is stored again', () => {
    const child = {};
    const state = observe({ child, list: [child], map: new Map([[1, child]]) });
    const heard = record(state);
    state.child = state.list[0] = child;
    state.list.fill(child).splice(0, 1, child);
    state.map.set(1, child);
    expect(heard.records).toEqual([]);
  });

  it('never adopts Map keys or Set members, and finds them after something else has', () => {
    const [key, member] = [{}, new Map()];
    const state = observe({ map: new Map([[key, 1]]), set: new Set<object>([key]) });
    state.set.add(member);
    expect([state.map.has(key), state.set.has(key), isObserved(member)]).toEqual([
      true,
      true,
      false,
    ]);
    expect([state.map.has(observe(key)), state.set.has(observe(key))]).toEqual([true, true]);
  });

  it('keeps an adoption that was rolled back', () => {
    const state = observe<Fields>({});
    const tags = new Set();
    thrownBy(() => transaction(() => ((state.data = { tags }), fail())));
    expect([isObserved(tags), 'data' in state]).toEqual([true, false]);
  });

  it('leaves functions and unhooked instances inside data alone', () => {
    class Money {
      #amount = 5;
      parts = [1];
      get amount() {
        return this.#amount;
      }
    }
    class Registry extends Map {}
    class Stack extends Array {}
    const values = [new Money(), new Registry(), new Stack(), /a/, () => {}, new Uint8Array(1)];
    const list = observe([...values]);
    expect(values.filter((value, i) => list[i] !== value || isObserved(value))).toEqual([]);
    expect((list[0] as Money).amount).toBe(5);
    expect(isObserved((list[0] as Money).parts)).toBe(false);
  });

  it('holds a revoked Proxy, such as a finished draft, as plain data would', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const [deep, shallow] = [observe<object[]>([]), new NotifyingArray<object>()];
    for (const list of [deep, shallow]) {
      record(list);
      list.push(proxy);
      expect([list.indexOf(proxy), list.pop() === proxy]).toEqual([0, true]);
    }
  });

  it('does not take an heir or a copy of observed data for observed', () => {
    const state = observe({ n: 0 });
    const others = [Object.create(state), { ...state }, NotifyingMap.prototype, null, 1, 'a'];
    expect(others.filter(isObserved)).toEqual([]);
  });

  it.each([1, 'text', null, undefined, true])('refuses the primitive %s', (value) => {
    expect(() => observe(value as never)).toThrow(TypeError);
    expect(() => observe(value as never)).toThrow(/observe\(/);
  });

  it("refuses an Array subclass's instance and says what to use", () => {
    class Stack extends Array {}
    expect(() => observe(new Stack())).toThrow(TypeError);
    expect(() => observe(new Stack())).toThrow(/notifyingType|NotifyingArray/);
  });
});

describe('a reference kept from before adoption', () => {
  it("is heard through a collection's methods", () => {
    const state = observe({
      groups: {} as Record<string, object[]>,
      index: new Map<string, Set<number>>(),
      due: new Date(0),
    });
    const heard = record(state);
    const [tags, due] = [new Set<number>(), new Date(0)];
    (state.groups.a ??= []).push({});
    state.index.set('k', tags);
    tags.add(1);
    state.due = due;
    due.setTime(1);
    expect(heard.paths).toEqual([
      ['groups'],
      ['groups', 'a'],
      ['index'],
      ['index', 'k'],
      [],
      ['due'],
    ]);
    expect(heard.records[1].target).toBe(state.groups.a);
    expect(isObserved(state.groups.a[0])).toBe(true);
  });

  it('is stored but unheard through assignment', () => {
    const [row, list] = [{ n: 0 }, [0]];
    const state = observe({ row, list });
    const heard = record(state);
    row.n = list[0] = 1;
    expect([state.row.n, state.list[0], heard.records]).toEqual([1, 1, []]);
  });

  it('does not break later writes by moving children unheard', () => {
    const raw = [{ n: 0 }, { n: 1 }];
    const list = observe(raw);
    const heard = record(list);
    const [first, second] = list;
    raw[0] = second;
    raw.length = 1;
    first.n = 5;
    second.n = 6;
    expect(heard.records).toMatchObject([{ path: [0], value: 6 }]);
  });

  it('does not silence a shared child by cutting its shortest route unheard', () => {
    const item = { n: 0 };
    const raw = { selected: item as object | null, items: [item] };
    const state = observe(raw);
    const heard = record(state);
    raw.selected = null;
    state.items[0].n++;
    expect(heard.paths).toEqual([['items', 0]]);
  });

  it('does not upset the order that a rollback restores', () => {
    const raw: Fields = { a: 1, b: 2 };
    const state = observe(raw);
    thrownBy(() => transaction(() => (delete state.a, fail())));
    raw.c = 3;
    state.d = 4;
    thrownBy(() => transaction(() => (delete state.a, fail())));
    expect(Object.keys(state)).toEqual(['a', 'b', 'c', 'd']);
  });

  it('finds its item in a list', () => {
    const [row, inner] = [{}, [1]];
    const list = observe<object[]>([]);
    list.push(row, inner, row, {});
    expect([list.indexOf(row), list.lastIndexOf(row), list.indexOf(row, 1)]).toEqual([0, 2, 2]);
    expect([list.includes(inner), list.includes(list[1]), list.includes({})]).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('finds itself in a shallow list, whichever form that holds', () => {
    const row = {};
    const live = observe(row);
    expect(NotifyingArray.of({}, row).indexOf(row)).toBe(1);
    expect(NotifyingArray.of({}, live).indexOf(row)).toBe(1);
  });
});

describe('non-extensible data', () => {
  it.each([Object.freeze, Object.seal, Object.preventExtensions] as (<T>(value: T) => T)[])(
    'is copied afresh on each store: %o',
    (lock) => {
      const data = lock({ n: 0, list: lock([1]), map: lock(new Map([[1, 1]])) });
      const list = observe<(typeof data)[]>([]);
      list.push(data);
      list.push(data);
      const heard = record(list);
      list[0].n++;
      list[0].list.push(2);
      list[0].map.clear();
      expect(heard.paths).toEqual([[0], [0, 'list'], [0, 'map']]);
      for (const other of [data, list[1]]) {
        expect([other.n, other.list.length, other.map.size]).toEqual([0, 1, 1]);
      }
    },
  );

  it('is found in a list by its original', () => {
    const row = Object.freeze({ n: 0 });
    const list = observe<object[]>([{}]);
    list.push(row, {});
    expect([list.indexOf(row), list.includes(Object.freeze({ n: 0 }))]).toEqual([1, false]);
  });

  it('keeps the named properties of a collection', () => {
    const page = Object.freeze(Object.assign([1], { total: 9 }));
    expect(observe({ page }).page.total).toBe(9);
  });

  it('may have cycles', () => {
    const data: Fields = {};
    data.self = data;
    const state = observe(Object.freeze(data));
    expect(state.self).toBe(state);
  });

  it('stays the same child if it was frozen after adoption', () => {
    const state = observe<Fields>({ a: {} });
    state.b = Object.freeze(state.a);
    expect(state.b).toBe(state.a);
  });
});

describe('opaque', () => {
  it('keeps a value and its contents from being adopted', () => {
    const values = [{ inner: {} }, [], new Map(), Object.freeze({})];
    for (const value of values) {
      const keys = Reflect.ownKeys(value);
      expect(opaque(value)).toBe(value);
      const state = observe<Fields>({ first: value });
      state.later = value;
      expect([state.first === value, state.later === value]).toEqual([true, true]);
      expect([isObserved(value), Reflect.ownKeys(value)]).toEqual([false, keys]);
    }
    expect(isObserved(Reflect.get(values[0], 'inner'))).toBe(false);
  });

  it('passes a primitive through', () => {
    expect([1, null].map((value) => opaque(value as never))).toEqual([1, null]);
  });
});

import fc from 'fast-check';
import { NotifyingArray, hookSetters, intercept, isObserved, observe } from 'notifying';
import { opaque, reconcile, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, plainCopy, shapeOf, type Fields } from '../support/graph';
import { check } from '../support/property';
import { fail, record, thrownBy } from '../support/recorder';
import { Sensor } from '../support/sensor';
import { applyEdit, editLists, states, type StateOptions } from '../support/state';

const contents = (value: unknown) => shapeOf(value, { keyOrder: false, sharing: false });
const byId = { key: (item: unknown) => (item as Fields | null | undefined)?.id };

/** Two states that began equal and were then edited apart. */
const relatives = (options?: StateOptions) =>
  fc.tuple(states(), editLists(options, 6), editLists(options, 6)).map(([data, ...lists]) =>
    lists.map((edits) => {
      const copy = plainCopy(data);
      for (const edit of edits) applyEdit(copy, edit);
      return copy;
    }),
  );

describe('reconcile on random state', () => {
  it.each([
    ['unrelated trees', fc.tuple(states(), states())],
    ['related trees', relatives()],
    ['graphs with shared children', relatives({ links: 'shared' })],
  ])('makes %s equal in one commit, and neither alters nor keeps next', (_, pairs) => {
    check(
      fc.property<[Fields[]]>(pairs, ([from, to]) => {
        const [state, next] = [observe(plainCopy(from)), plainCopy(to)];
        const heard = record(state);
        reconcile(state, next);
        expect(contents(state)).toEqual(contents(to));
        expect(heard.commits.length).toBeLessThanOrEqual(1);
        expect(shapeOf(next)).toEqual(shapeOf(to));
        expect(containersOf(next).some(isObserved)).toBe(false);
        expect(containersOf(state).every(isObserved)).toBe(true);

        heard.take();
        reconcile(state, next);
        expect(heard.records).toEqual([]);
      }),
    );
  });

  it('ends on cycles, and can be rolled back', () => {
    check(
      fc.property(relatives({ links: 'cyclic' }), ([from, to]) => {
        const state = observe(plainCopy(from));
        const attempt = () => (reconcile(state, plainCopy(to)), fail('stop'));
        expect(thrownBy(() => transaction(attempt))).toBe('stop');
        expect(shapeOf(state)).toEqual(shapeOf(from));
      }),
    );
  });

  it('keeps the identity of every keyed item that stays', () => {
    const row = fc.record({ id: fc.nat(7), n: fc.nat(1) });
    const rows = fc.uniqueArray(row, { selector: ({ id }) => id });
    check(
      fc.property(rows, rows, (from, to) => {
        const list = observe(plainCopy(from));
        const before = new Map(list.map((item) => [item.id, item]));
        reconcile(list, to, byId);
        expect(contents(list)).toEqual(contents(to));
        for (const item of list) if (before.has(item.id)) expect(item).toBe(before.get(item.id));
        for (const [id, item] of before) expect(item.id).toBe(id);
      }),
    );
  });

  it('copes with keys that repeat or are missing', () => {
    const row = fc.record({ id: fc.nat(2), n: fc.nat(2) }, { requiredKeys: ['n'] });
    const rows = fc.array(fc.oneof(row, row, fc.constantFrom(null, 1)));
    check(
      fc.property(rows, rows, (from, to) => {
        const list = observe(plainCopy(from));
        reconcile(list, to, byId);
        expect(contents(list)).toEqual(contents(to));
      }),
    );
  });
});

describe('reconcile', () => {
  it('touches only what differs', () => {
    const data = (n: number) => ({ same: [{}], rows: [{ n: 0 }, { n }], due: new Date(n) });
    const state = observe(data(1));
    const heard = record(state);
    reconcile(state, data(2));
    expect(heard.paths.toSorted()).toEqual([['due'], ['rows', 1]]);
  });

  it('trims equal ends, so an insertion is one splice', () => {
    const list = observe([{ n: 1 }, { n: 2 }, { n: 3 }]);
    const heard = record(list);
    reconcile(list, [{ n: 1 }, { n: 9 }, { n: 2 }, { n: 3 }]);
    expect(heard.records).toMatchObject([{ index: 1, removed: [], added: [{ n: 9 }] }]);
  });

  it('minds the order of a Map or Set, not that of keys', () => {
    const state = observe({ map: new Map(Object.entries({ a: {}, b: {} })), set: new Set('ab') });
    const kept = state.map.get('a');
    reconcile(state, { set: new Set('ba'), map: new Map(Object.entries({ b: {}, a: {} })) });
    expect([...state.map.keys(), ...state.set].join('')).toBe('baba');
    expect(state.map.get('a')).toBe(kept);
    expect(Object.keys(state)).toEqual(['map', 'set']);
  });

  it('parts a shared child whose places now differ', () => {
    const shared = { n: 0 };
    const state = observe({ a: shared, b: shared });
    reconcile(state, { a: { n: 0 }, b: { n: 2 } });
    expect([state.a.n, state.b.n]).toEqual([0, 2]);
  });

  it('copies from observed state too', () => {
    const [state, next] = [observe<Fields>({}), observe({ child: { n: 0 } })];
    reconcile(state, next);
    next.child.n++;
    expect(state.child).toEqual({ n: 0 });
  });

  it("accepts a next that is made of the target's own parts", () => {
    const state = observe({ a: { n: 1 }, b: { n: 2 }, rows: [{ n: 1 }, { n: 2 }, { n: 3 }] });
    reconcile(state, { a: state.b, b: state.a, rows: state.rows.toReversed() });
    expect([state.a, state.b, ...state.rows].map(({ n }) => n)).toEqual([2, 1, 3, 2, 1]);
  });

  it('replaces opaque values rather than editing them', () => {
    const [old, fresh] = [opaque({ n: 0 }), opaque({ n: 1 })];
    const state = observe({ value: old });
    reconcile(state, { value: fresh });
    expect([state.value === fresh, old.n]).toEqual([true, 0]);
  });

  it('does not edit the plain items of a shallow collection unheard', () => {
    const item = { n: 0 };
    const list = NotifyingArray.of(item);
    const heard = record(list);
    reconcile(list, [{ n: 1 }]);
    expect([list[0].n, item.n, heard.records.length]).toEqual([1, 0, 1]);
  });

  it('fills a hooked owner in place from plain data', () => {
    class User {
      name = 'a';
      old? = 1;
    }
    const user = hookSetters(new User());
    const state = observe({ user });
    const heard = record(state);
    reconcile(state, { user: { name: 'b' } });
    expect(state.user).toBe(user);
    expect({ ...user }).toStrictEqual({ name: 'b' });
    expect(heard.records.map((change) => change.type).sort()).toEqual(['delete', 'update']);
  });

  it('treats __proto__ and constructor as data', () => {
    const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}';
    const state = observe<Fields>({});
    reconcile(state, JSON.parse(text));
    expect(JSON.stringify(state)).toBe(text);
    expect(['polluted' in state, 'polluted' in {}]).toEqual([false, false]);
  });

  it('changes nothing when a guard refuses part of it', () => {
    const state = observe({ a: 0, b: 0, c: 0 });
    const heard = record(state);
    intercept(state, () => fail(), { path: ['b'] });
    expect(() => reconcile(state, { a: 1, b: 1, c: 1 })).toThrow('refused');
    expect([{ ...state }, heard.records]).toEqual([{ a: 0, b: 0, c: 0 }, []]);
  });

  it('refuses an unobserved target, and a next of another kind', () => {
    expect(() => reconcile({}, {})).toThrow(TypeError);
    expect(() => reconcile(observe([1]), {} as never)).toThrow(TypeError);
    expect(() => reconcile(observe({}), null as never)).toThrow(TypeError);
  });
});

it('a Map key that is also a part of next stays that part', () => {
  const state = observe({ rows: [], notes: new Map() });
  const next = observe({ rows: [{ id: 1 }], notes: new Map() });
  next.notes.set(next.rows[0], 'first');
  reconcile(state, next);
  expect(state.rows[0]).not.toBe(next.rows[0]);
  expect(state.notes.get(state.rows[0])).toBe('first');
});

describe('reconcile at the edges', () => {
  it("does not repeat a setter's other writes when next shows them already", () => {
    const [target, next] = [hookSetters(new Sensor()), hookSetters(new Sensor())];
    next.unit = 'F';
    reconcile(target, next);
    expect([target.unit, [...target.log]]).toEqual(['F', ['F']]);
  });

  it('refuses billions of holes at once', () => {
    const list = observe([1]);
    expect(() => reconcile(list, new Array(2 ** 32 - 1))).toThrow(/too many to compare/);
    expect([...list]).toEqual([1]);
  });
});

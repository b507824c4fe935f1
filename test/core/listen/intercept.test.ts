import fc from 'fast-check';
import { batch, hookSetters, intercept, isObserved, observe, transaction } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { brief, fail, outcome, record, thrownBy } from '../../support/recorder';
import { applyEdit, editLists, states } from '../../support/state';

describe('intercept', () => {
  it('sees the record, with path and origin, before it is stored', () => {
    const state = observe({ list: [1] });
    const seen: unknown[] = [];
    intercept(state, (change) => seen.push({ ...change }, [...state.list]));
    batch(() => state.list.push(2), { origin: 'me' });
    expect(seen).toMatchObject([{ path: ['list'], index: 1, added: [2], origin: 'me' }, [1]]);
  });

  it('is asked about exactly the records that listeners then hear', () => {
    check(
      fc.property(states(), editLists(), (data, edits) => {
        const state = observe(plainCopy(data));
        const asked: unknown[] = [];
        intercept(state, (change) => asked.push(brief(change)));
        const heard = record(state);
        for (const edit of edits) applyEdit(state, edit);
        expect(asked).toEqual(heard.briefs);
      }),
      100,
    );
  });

  it('leaves no trace of any write that it refuses', () => {
    check(
      fc.property(states(), editLists({ links: 'cyclic' }), (data, edits) => {
        const state = observe(plainCopy(data));
        intercept(state, () => fail());
        const heard = record(state);
        for (const edit of edits) outcome(() => applyEdit(state, edit));
        expect([shapeOf(state), heard.records]).toEqual([shapeOf(data), []]);
      }),
      100,
    );
  });

  it('does not link a refused child, though it stays adopted', () => {
    const list = observe<Set<number>[]>([]);
    const child = new Set<number>();
    const stop = intercept(list, () => fail('no'));
    expect(thrownBy(() => list.push(child))).toBe('no');
    stop();
    const heard = record(list);
    child.add(1);
    expect([isObserved(child), heard.records]).toEqual([true, []]);
  });

  it('undoes a whole call when it refuses one of its records', () => {
    for (const target of [observe(new Set([1, 2, 3])), observe(new Map([1, 2, 3].entries()))]) {
      const before = shapeOf(target);
      intercept(target as object, (change) => 'key' in change && change.key === 2 && fail());
      const heard = record(target);
      expect(() => target.clear()).toThrow('refused');
      batch(() => expect(() => target.clear()).toThrow('refused'));
      expect([shapeOf(target), heard.records]).toEqual([before, []]);
    }
  });

  it('keeps the earlier writes of a batch, and none of a transaction', () => {
    const list = observe<number[]>([]);
    intercept(list, (change) => change.type === 'splice' && change.added[0] === 0 && fail());
    expect(() => batch(() => (list.push(1), list.push(0)))).toThrow('refused');
    expect(() => transaction(() => (list.push(2), list.push(0)))).toThrow('refused');
    expect([...list]).toEqual([1]);
  });

  it('is not asked about rollback, or about a write that changes nothing', () => {
    const state = observe({ n: 0 });
    const guard = vi.fn();
    intercept(state, guard);
    state.n = 0;
    thrownBy(() => transaction(() => (state.n++, fail())));
    expect(guard).toHaveBeenCalledTimes(1);
  });

  it('is asked once about a shared child, and not about children with deep: false', () => {
    const child = { n: 0 };
    const state = observe({ a: child, b: [child] });
    const [deep, shallow] = [vi.fn(), vi.fn()];
    intercept(state, deep);
    intercept(state, shallow, { deep: false });
    state.a.n++;
    expect([deep.mock.calls.length, shallow.mock.calls.length]).toEqual([1, 0]);
  });

  it('is not called once an earlier guard has removed it', () => {
    const state = observe({ n: 0 });
    intercept(state, () => stop());
    const stop: () => void = intercept(state, () => fail());
    state.n++;
    expect(state.n).toBe(1);
  });

  const create = () =>
    observe({
      n: 0,
      list: [0],
      map: new Map(),
      date: new Date(0),
      owner: hookSetters(
        new (class Owner {
          n = 0;
        })(),
      ),
    });

  it.each<(other: ReturnType<typeof create>) => unknown>([
    (other) => other.n++,
    (other) => other.list.push(1),
    (other) => other.map.set(1, 1),
    (other) => other.date.setTime(1),
    (other) => other.owner.n++,
    (other) => batch(() => other.n++),
  ])('may not write, even to unrelated state: %s', (write) => {
    const [state, other] = [observe({ n: 0 }), create()];
    const stop = intercept(state, () => write(other));
    expect(() => state.n++).toThrow(/guard|intercept/i);
    expect([state.n, shapeOf(other)]).toEqual([0, shapeOf(create())]);
    stop();
    expect(++state.n).toBe(1);
  });
});

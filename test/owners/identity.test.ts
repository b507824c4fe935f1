import {
  applyPatch,
  clone,
  hookSetters,
  isObserved,
  NotifyingMap,
  NotifyingSet,
  observe,
  onPatch,
  reconcile,
  snapshot,
  toJson,
  view,
} from 'notifying';
import { effect } from 'notifying/signals';
import { describe, expect, it } from 'vitest';
import { record } from '../support/recorder';

describe('an original and its Proxy', () => {
  it.each([
    ['before', (row) => ({ picked: new Set([row]), rows: [row] })],
    ['after', (row) => ({ rows: [row], picked: new Set([row]) })],
  ])('are one member of a Set that comes %s the list', (_, make) => {
    const row = { n: 0 };
    const { rows, picked } = observe(make(row));
    picked.add(rows[0]).add(row);
    expect([picked.size, picked.has(row), picked.has(rows[0])]).toEqual([1, true, true]);
    expect([...picked][0]).toBe(rows[0]);
    expect([picked.delete(row), picked.size]).toEqual([true, 0]);
  });

  it('are one member or key of any collection, whenever the original is adopted', () => {
    const row = { n: 0 };
    const state = observe({ set: new Set([row]), map: new Map([[row, 1]]), rows: [] });
    const [set, map] = [new NotifyingSet([row]), new NotifyingMap([[row, 1]])];
    state.rows.push(row);
    const [proxy] = state.rows;
    for (const each of [set, state.set]) {
      expect([each.has(proxy), each.add(proxy).size, each.delete(proxy)]).toEqual([true, 1, true]);
    }
    for (const each of [map, state.map]) {
      expect([each.get(proxy), each.set(proxy, 2).size, each.get(row)]).toEqual([1, 1, 2]);
      expect([each.delete(proxy), each.set(proxy, 3).get(row)]).toEqual([true, 3]);
    }
  });

  it('are one key to effects and views', () => {
    const row = { n: 0 };
    const state = observe({ rows: [row], notes: new Map() });
    const seen = [];
    effect(() => seen.push(state.notes.get(state.rows[0])));
    const notes = view(state.rows)
      .map((each) => state.notes.get(each))
      .live();
    state.notes.set(row, 'a');
    state.notes.set(row, 'b');
    expect([seen, [...notes]]).toEqual([[undefined, 'a', 'b'], ['b']]);
  });

  it('are one member to reconcile', () => {
    const row = { n: 0 };
    const state = observe({ rows: [row], picked: new Set([row]) });
    const heard = record(state);
    reconcile(state.picked, new Set([row]));
    expect(heard.records).toEqual([]);
  });

  it('keep a JSON replica right when the member is edited', () => {
    const row = { n: 0 };
    const state = observe({ rows: [row], picked: new Set() });
    const replica = observe(toJson(state) as object);
    onPatch(state, (patches) => applyPatch(replica, patches));
    state.picked.add(row);
    state.rows[0].n = 1;
    expect(replica).toEqual({ rows: [{ n: 1 }], picked: [{ n: 1 }] });
  });
});

it('native patches find a member in a clone, which holds a copy of it', () => {
  const [plain, live] = [{ id: 1 }, observe({ id: 2 })];
  const state = observe(new Set([plain, live]));
  const replica = clone(state);
  onPatch(state, (patches) => applyPatch(replica, patches), { format: 'native' });
  state.delete(plain);
  expect(toJson(replica)).toEqual([{ id: 2 }]);
  state.delete(live);
  expect(replica.size).toBe(0);
});

describe('a snapshot that is stored again', () => {
  class Row {
    tags = ['a'];
    #rank = 1;
    constructor(
      public id,
      public list = null,
    ) {
      hookSetters(this);
    }
    get rank() {
      return this.#rank;
    }
    set rank(rank) {
      this.#rank = rank;
    }
    tag(name) {
      this.tags.push(name);
    }
  }

  it('gives live rows of their class, and is left as it was', () => {
    const state = observe<any>({ rows: [new Row(1), new Row(2)] });
    const [before, second] = [snapshot(state), state.rows[1]];
    state.rows = before.rows.filter(({ id }) => id === 2);
    const heard = record(state);
    const [row] = state.rows;
    row.tag('b');
    row.rank++;
    expect([row instanceof Row, isObserved(row), row.rank]).toEqual([true, true, 2]);
    expect(heard.paths).toEqual([
      ['rows', 0, 'tags'],
      ['rows', 0],
    ]);
    expect([before.rows[1].tags, second.tags]).toEqual([['a'], ['a']]);
  });

  it('stays itself as a member of a new Set', () => {
    const state = observe({ rows: [{ n: 0 }], picked: new Set() });
    const [taken] = snapshot(state).rows;
    state.picked = new Set([taken]);
    expect(state.picked.has(taken)).toBe(true);
  });

  it('keeps sharing and cycles, also through a Set', () => {
    const state = observe<any>({ list: { rows: [], picked: new Set() } });
    const { list } = state;
    list.picked.add((list.rows[0] = new Row(1, list)));
    const taken = snapshot(list);
    state.copy = { list: taken, first: taken.rows[0] };
    const { first, list: copy } = state.copy;
    expect([first === copy.rows[0], first.list === copy, copy.picked.has(first)]).toEqual([
      true,
      true,
      true,
    ]);
    expect(first).not.toBe(list.rows[0]);
  });
});

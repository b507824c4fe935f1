import fc from 'fast-check';
import {
  applyPatch,
  batch,
  createHistory,
  hookSetters,
  intercept,
  isObserved,
  observe,
  onPatch,
  snapshot,
  subscribe,
  toJson,
  trackChanges,
  transaction,
  view,
} from 'notifying';
import { effect } from 'notifying/signals';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { containersOf, plainCopy } from '../support/graph';
import { mirrorOf } from '../support/mirror';
import { checkAsync } from '../support/property';
import { fail, record } from '../support/recorder';
import { applyEditAmong, editLists, states } from '../support/state';

const microtask = () => Promise.resolve();

function replicaOf(state) {
  const replica = observe(toJson(state) as object);
  onPatch(state, (patches) => applyPatch(replica, patches));
  return replica;
}

describe('a write through the value just stored', () => {
  it('is heard by the end of the next microtask', async () => {
    const state = observe<any>({ byId: {} });
    const heard = record(state);
    (state.byId.k ??= {}).n = 1;
    await microtask();
    expect(heard.briefs.slice(1)).toEqual([
      { type: 'add', path: ['byId', 'k'], method: 'assign', key: 'n', value: 1 },
    ]);
  });

  it.each<any>([
    ['a key', (row) => (row.n = 1)],
    ['a deleted key', (row) => delete row.n],
    ['a nested original', (_, list) => (list[1] = 5)],
    ["an array's length", (_, list) => (list.length = 1)],
    ['an index past the end', (_, list) => (list[list.length] = { n: 2 })],
    ['new data, and a write through that', (row) => (((row.a ??= {}).b ??= {}).c = 1)],
  ])(
    'to %s reaches replicas, snapshots, effects and views, and can be undone',
    async (_, write) => {
      const state = observe({ rows: [] });
      const [replica, mirror, history] = [replicaOf(state), mirrorOf(state), createHistory(state)];
      const texts = view(state.rows)
        .map((row) => JSON.stringify(row))
        .live();
      let shown;
      effect(() => (shown = JSON.stringify(state.rows)));
      const list = [1, 2, 3];
      const row = { n: 0, list };
      state.rows.push(row);
      const before = snapshot(state);

      write(row, list);
      const rows = plainCopy(state.rows);
      await microtask();
      expect([replica, mirror, snapshot(state)]).toEqual([{ rows }, { rows }, { rows }]);
      expect([JSON.parse(shown), texts.map((text) => JSON.parse(text))]).toEqual([rows, rows]);
      expect(containersOf(state).filter((each) => !isObserved(each))).toEqual([]);
      history.undo();
      expect(before).toEqual({ rows: [{ n: 0, list: [1, 2, 3] }] });
      expect(snapshot(state)).toEqual(before);
    },
  );

  it.each([0, 1000])(
    'comes ahead of a later record for that object, with %i more keys',
    (count) => {
      const state = observe<any>({});
      const heard = record(state);
      const row: any = Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, at]));
      state.row = row;
      row.a = 1;
      state.row.b = 1;
      row.tags = [];
      state.row.tags = null;
      expect(heard.records.map(({ key }: any) => key)).toEqual(['row', 'a', 'b', 'tags', 'tags']);
      const [added, replaced]: any[] = heard.records.slice(-2);
      expect([isObserved(added.value), replaced.oldValue === added.value]).toEqual([true, true]);
    },
  );

  it('is heard in a long list that is written to in both ways', async () => {
    const state = observe<any>({});
    const mirror = mirrorOf(state);
    const list = [];
    state.list = list;
    for (let at = 0; at < 300; at++) {
      list.unshift(at);
      list[at >> 1] = -at;
      if (at % 50 === 0) list[list.length] = 'end';
    }
    await microtask();
    expect(mirror).toEqual(plainCopy(state));
  });

  it('is heard for each of thousands of rows', async () => {
    const state = observe({ rows: [], last: null });
    const replica = replicaOf(state);
    const rows = Array.from({ length: 3000 }, () => ({ n: 0 }));
    for (const row of rows) {
      state.rows.push(row);
      for (let count = 0; count < 3; count++) state.last = { count };
    }
    for (const row of rows) row.n = 1;
    await microtask();
    expect(toJson(replica)).toEqual({ rows: rows.map(() => ({ n: 1 })), last: { count: 2 } });
  });

  it('is heard by what starts watching between the store and the write', async () => {
    const state = observe({ rows: [] });
    const row = { n: 0 };
    state.rows.push(row);
    const [before, heard] = [snapshot(state), record(state)];
    row.n = 1;
    await microtask();
    expect([before.rows, snapshot(state).rows, heard.paths]).toEqual([
      [{ n: 0 }],
      [{ n: 1 }],
      [['rows', 0]],
    ]);
  });

  it('is no news to what starts watching after it', async () => {
    const state = observe<any>({});
    record(state);
    const list = [1, 2];
    state.list = list;
    list.length = 1;
    const [replica, items, tracker] = [
      replicaOf(state),
      view(state.list).live(),
      trackChanges(state),
    ];
    await microtask();
    expect([replica, [...items], tracker.isDirty()]).toEqual([{ list: [1] }, [1], false]);
  });

  it('is heard again when the original is stored again, but not in a later turn', async () => {
    const row = { n: 0 };
    const state = observe<any>({ rows: [row] });
    const heard = record(state);
    state.picked = row;
    row.n = 1;
    await microtask();
    row.n = 2;
    await microtask();
    expect(heard.records.map(({ key }: any) => key)).toEqual(['picked', 'n']);
  });

  it.each([1, 2000])(
    'has its data adopted in state that nobody watches: %i rows',
    async (count) => {
      const state = observe<any>({ byId: {} });
      for (let id = 0; id < count; id++) (state.byId[id] ??= {}).tags = [];
      await microtask();
      if (count === 1) expect(isObserved(state.byId[0].tags)).toBe(true);
      const heard = record(state);
      state.byId[count - 1].tags.push('a');
      expect(heard.paths).toEqual([['byId', `${count - 1}`, 'tags']]);
    },
  );

  it('belongs to the batch that stored the value, and to no later one', () => {
    const state = observe({ rows: [] });
    const heard = record(state);
    const row = { a: 0, b: 0 };
    batch(() => [state.rows.push(row), (row.a = 1)], { origin: 'first' });
    row.b = 1;
    batch(() => (state.rows[0].a = 2), { origin: 'second' });
    expect(heard.commits.map((commit) => commit.map(({ origin }) => origin))).toEqual([
      ['first', 'first'],
      [undefined],
      ['second'],
    ]);
  });

  it('is not lost when a later transaction fails', async () => {
    const state = observe({ rows: [] });
    const replica = replicaOf(state);
    const rows = Array.from({ length: 50 }, () => ({ a: 0, b: 0 }));
    state.rows.push(...rows);
    rows[0].a = 1;
    expect(() => transaction(() => [(state.rows[0].b = 1), fail()])).toThrow('refused');
    await microtask();
    expect([state.rows[0], replica['rows'][0]]).toEqual([
      { a: 1, b: 0 },
      { a: 1, b: 0 },
    ]);
  });

  it('is shown to guards, and taken back if they refuse', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const state = observe({ rows: [] });
    intercept(state, (change: any) => change.value < 0 && fail());
    const row = { a: 0, b: 0 };
    expect(() => transaction(() => [state.rows.push(row), (row.a = -1)])).toThrow('refused');
    expect(state.rows).toEqual([]);

    state.rows.push(row);
    Object.assign(row, { a: -1, b: 1 });
    await microtask();
    expect([row, logged.mock.calls]).toEqual([{ a: 0, b: 1 }, [[new Error('refused')]]]);
  });

  it('is looked for without running a getter', async () => {
    const state = observe<any>({});
    const heard = record(state);
    const row = {
      n: 0,
      get broken() {
        return fail();
      },
    };
    state.row = row;
    row.n = 1;
    await microtask();
    expect(heard.paths).toEqual([[], ['row']]);
  });

  it('keeps a replica right among random writes through originals and Proxies', async () => {
    const options = { json: true };
    const property = fc.asyncProperty(states(options), editLists(options), async (start, edits) => {
      const state = observe<any>({});
      const replica = replicaOf(state);
      const data = plainCopy(start);
      const originals = containersOf(data);
      state.data = data;
      const both = originals.flatMap((original) => [original, observe(original)]);
      for (const edit of edits) applyEditAmong(both, edit);
      await microtask();
      expect(toJson(replica)).toEqual(toJson(state));
    });
    await checkAsync(property, 500);
  });
});

describe("a subclass's fields, when the base constructor", () => {
  class Base {
    constructor(start) {
      start(hookSetters(this));
    }
  }
  class Cart extends Base {
    lines = [];
  }

  it('subscribes, are heard with what was written to them meanwhile', async () => {
    let mirror;
    const cart = new Cart((self) => (mirror = mirrorOf(self)));
    cart.lines.push('a');
    await microtask();
    cart.lines.push('b');
    expect(mirror).toEqual({ lines: ['a', 'b'] });
  });

  it.each([
    ['a microtask', microtask],
    ['a snapshot', snapshot],
    ['a second listener', (cart) => subscribe(cart, () => {})],
    ['a second call', hookSetters],
  ])('stores this, reach replicas after %s, and are no step', async (_, pickUp: any) => {
    const state = observe({ carts: [] });
    const [replica, history] = [replicaOf(state), createHistory(state)];
    const cart = new Cart((self) => state.carts.push(self));
    if (pickUp === microtask) await microtask();
    else pickUp(cart);
    cart.lines.push('a');
    expect(replica).toEqual({ carts: [{ lines: ['a'] }] });
    history.undo();
    expect(replica).toEqual({ carts: [{ lines: [] }] });
    history.undo();
    expect([replica, history.canUndo]).toEqual([{ carts: [] }, false]);
  });

  it('starts an effect and makes thousands of other owners, are heard', async () => {
    const seen = [];
    const cart = new Cart((self) => {
      effect(() => seen.push(self.lines?.length));
      for (let count = 0; count < 3000; count++) observe([]).push(new Cart(() => {}));
    });
    await microtask();
    cart.lines.push('a');
    expect(seen).toEqual([undefined, 0, 1]);
  });
});

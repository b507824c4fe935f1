import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import {
  batch,
  createHistory,
  hookMethods,
  hookSetters,
  intercept,
  isObserved,
  observe,
  subscribe,
  trackChanges,
  transaction,
} from 'notifying';
import { persist } from 'notifying/persist';
import { plainCopy, shapeOf } from '../support/graph';
import { check } from '../support/property';
import { fail, record, thrownBy } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';
import { codecs, Stamp } from './fixtures/sample';
import { Board, loaded, memory, textOf, tick } from './support';

const nested = (depth, last = {}) =>
  Array.from({ length: depth - 1 }).reduce((next) => ({ next }), last);

function lengthOf(chain) {
  let length = 0;
  for (let link = chain; link; link = link.next) length++;
  return length;
}

describe('what comes back', () => {
  test('any state, with its sharing and cycles, whatever the defaults were', () => {
    check(
      fc.property(states(), editLists({ links: 'cyclic' }), states(), (start, edits, defaults) => {
        const storage = memory();
        const state = observe(plainCopy(start));
        const saver = persist(state, { storage, key: 'k' });
        for (const edit of edits) applyEdit(state, edit);
        saver.stop();
        const kept = Object.entries(plainCopy(defaults)).filter(([key]) => key in state);
        const again = observe(Object.fromEntries(kept));
        persist(again, { storage, key: 'k' }).stop();
        const sorted = (root) => Object.entries(root).sort(([a], [b]) => (a < b ? -1 : 1));
        const shape = (root) => shapeOf(sorted(root), { keyOrder: false });
        expect(shape(again)).toEqual(shape(state));
      }),
    );
  });

  test('rows that are also Set members and Map keys', async () => {
    const state: any = observe({ rows: [{ id: 1 }], picked: new Set(), notes: new Map() });
    state.picked.add(state.rows[0]).add(observe({ id: 2 }));
    state.notes.set(state.rows[0], 'first');
    for (const defaults of [{}, { rows: [], picked: new Set(), notes: new Map() }]) {
      const { rows, picked, notes } = await loaded(await textOf(state), defaults);
      expect([picked.has(rows[0]), notes.get(rows[0])]).toEqual([true, 'first']);
      expect([...picked].map(isObserved)).toEqual([true, true]);
    }
  });

  test('defaults of top-level keys that the text lacks, and no deeper ones', async () => {
    const state = await loaded(await textOf({ ui: { a: 1 } }), { ui: { b: 2 }, fresh: [3] });
    expect(shapeOf(state)).toEqual(shapeOf({ ui: { a: 1 }, fresh: [3] }));
  });

  test('an array, Map or Set as the root', async () => {
    expect([...(await loaded(await textOf([1]), [7, 8]))]).toEqual([1]);
    expect([...(await loaded(await textOf(new Map([[1, 2]])), new Map([[3, 4]])))]).toEqual([
      [1, 2],
    ]);
    expect([...(await loaded(await textOf(new Set([1])), new Set()))]).toEqual([1]);
  });

  test('hooked instances, filled in place', async () => {
    class User {
      #age = 0;
      name = '';
      greet = () => `Hi ${this.name}`;
      constructor() {
        hookSetters(this);
      }
      get age() {
        return this.#age;
      }
      set age(age) {
        this.#age = age;
      }
    }
    const text = await textOf({ user: Object.assign(new User(), { name: 'Ada', age: 36 }) });
    const user = new User();
    expect((await loaded(text, { user })).user).toBe(user);
    expect([user.greet(), user.age]).toEqual(['Hi Ada', 36]);
  });

  test('an instance with save and restore, restored in place', async () => {
    const query = (text) =>
      hookMethods(new URLSearchParams(text), ['set'], {
        save: (params) => [...params],
        restore: (params, pairs) => pairs.forEach(([key, value]) => params.set(key, value)),
      });
    const mine = query('');
    await loaded(await textOf({ query: query('a=1') }), { query: mine });
    expect(`${mine}`).toBe('a=1');
  });

  test('values of a codec, also when they encode as 0 or are shared', async () => {
    const zero = new Stamp(0);
    const odd = { 'a "name"': codecs.stamp };
    const state = await loaded(
      await textOf({ list: [zero, zero] }, { codecs: odd }),
      {},
      { codecs: odd },
    );
    expect(state.list[0].seconds).toBe(0);
    expect(state.list[1]).toBe(state.list[0]);
  });

  test('a hooked instance that a codec makes, with its private fields and shared children', async () => {
    class Todo {
      #id;
      constructor(id, tags) {
        this.#id = id;
        this.tags = tags;
        hookSetters(this);
      }
      get id() {
        return this.#id;
      }
    }
    const todo = {
      test: (value) => value instanceof Todo,
      encode: ({ id, tags }) => [id, tags],
      decode: ([id, tags]) => new Todo(id, tags),
    };
    const tags = ['a'];
    const text = await textOf({ tags, todos: [new Todo(7, tags)] }, { codecs: { todo } });
    const state = await loaded(text, { tags: [], todos: [] }, { codecs: { todo } });
    expect(state.todos[0].id).toBe(7);
    expect(state.todos[0].tags).toBe(state.tags);
  });

  test('the source of a view that the state holds, and the view follows it', async () => {
    const saved = new Board();
    saved.todos.push({ done: true }, { done: false });
    const storage = memory(await textOf({ board: saved }));
    expect(Object.keys((await loaded(storage.text)).board)).toEqual(['todos']);
    const [board, onError] = [new Board(), vi.fn()];
    const slow = { ...storage, getItem: async () => storage.text };
    const saver = persist(observe({ board }), { storage: slow, key: 'k', onError });
    board.todos.push({ done: false });
    await saver.stop();
    expect([board.todos.length, board.open.length, onError.mock.calls]).toEqual([3, 2, []]);
  });

  test('a long chain that is only short enough by way of a codec', async () => {
    class Bookmark {
      constructor(public at) {}
    }
    const mark = {
      test: (value) => value instanceof Bookmark,
      encode: ({ at }) => at,
      decode: (at) => new Bookmark(at),
    };
    const tail = nested(750);
    const data = { mark: new Bookmark(tail), head: nested(751, tail) };
    const state = await loaded(await textOf(data, { codecs: { mark } }), {}, { codecs: { mark } });
    expect(lengthOf(state.head)).toBe(1500);
  });

  test('plain data of any depth that a codec flattens', async () => {
    const flat = { test: (value) => 'next' in value, encode: lengthOf, decode: (n) => nested(n) };
    const text = await textOf({ head: nested(20_000) }, { codecs: { flat } });
    expect(lengthOf((await loaded(text, {}, { codecs: { flat } })).head)).toBe(20_000);
  });

  test('data 1,000 levels deep', async () => {
    const text = await textOf(nested(1000));
    expect(await textOf(await loaded(text))).toBe(text);
  });

  test('data that sharing would multiply, at its own size', async () => {
    const doubled = Array.from({ length: 60 }).reduce((half) => ({ a: half, b: half }), {});
    const state = await loaded(await textOf(doubled));
    expect(state.a.a).toBe(state.b.b);
  });
});

describe('loading', () => {
  test('is one external commit, with nothing to undo, save or write', async () => {
    const storage = memory(await textOf({ list: [1], n: 2 }));
    const state = observe({ list: [], n: 0 });
    const [history, tracker, heard] = [createHistory(state), trackChanges(state), record(state)];
    const saver = persist(state, {
      storage: { ...storage, getItem: async () => storage.text },
      key: 'k',
    });
    await saver.ready;
    await saver.stop();
    expect([heard.commits.length, history.undo(), tracker.isDirty()]).toEqual([1, false, false]);
    expect([state.n, storage.writes]).toEqual([2, []]);
  });

  test.each([(data) => data, async (data) => data])('migrates older data', async (wrap) => {
    const storage = memory(await textOf({ name: 'Ada' }, { version: 1 }));
    const state = observe({ names: [] });
    const migrate = vi.fn(({ name }) => wrap({ names: [name] }));
    await persist(state, { storage, key: 'k', version: 3, migrate }).stop();
    expect(migrate.mock.calls).toEqual([[{ name: 'Ada' }, 1]]);
    expect(storage.text).toBe(await textOf({ names: ['Ada'] }, { version: 3 }));
  });

  test("stores a listener's response, and passes its error to onError", async () => {
    const storage = memory(await textOf({ n: 2 }));
    const state = observe({ n: 0, double: 0 });
    const onError = vi.fn();
    subscribe(state, () => (state.double = state.n * 2));
    const stop = subscribe(state, () => (stop(), fail('oops')));
    await persist(state, { storage, key: 'k', onError }).stop();
    expect(onError.mock.calls).toEqual([['oops']]);
    expect((await loaded(storage.text)).double).toBe(4);
  });

  test('is not taken back by a transaction that persist() was called in', async () => {
    const storage = memory(await textOf({ n: 2 }));
    const state = observe({ n: 0 });
    let saver;
    thrownBy(() => transaction(() => fail((saver = persist(state, { storage, key: 'k' })))));
    await saver.stop();
    expect([state.n, storage.writes]).toEqual([2, []]);
  });
});

describe('text that cannot be loaded is reported and never overwritten', () => {
  const wrap = (data, version = 1) => `{"notifying":1,"version":${version},"data":${data}}`;
  const chain = (depth) =>
    wrap(JSON.stringify([...Array.from({ length: depth - 1 }, (_, at) => ({ a: at + 1 })), {}]));
  const good = wrap('[{"n":1},5]');

  test.each<any>([
    ['truncated', good.slice(0, -4), /damaged/],
    ['empty', '', /damaged \(it is empty/],
    ['foreign', '{"n":5}', /not written by persist/],
    ['null', 'null', /not written by persist/],
    ['no text', { n: 5 }, /has to give text/],
    ['with a bad format number', '{"notifying":"1"}', /damaged/],
    ['without data', '{"notifying":1,"version":1}', /damaged/],
    ['with a dangling reference', wrap('[{"n":9}]'), /damaged/],
    ['with a value in place of a reference', wrap('[{"n":1.5},5]'), /damaged/],
    ['with a bad date', wrap('[{"n":1},["Date","20x0"]]'), /damaged/],
    ['with a __proto__ key', wrap('[{"__proto__":1},{}]'), /__proto__/],
    ['of a newer format', '{"notifying":2}', /newer format 2/],
    ['of a newer version', wrap('[{}]', 2), /newer version 2/],
    ['older, without migrate', wrap('[{}]', 0), /needs a migrate/],
    ['older, if migrate throws', wrap('[{}]', 0), /refused/, { migrate: () => fail() }],
    ['older, if migrate returns nothing', wrap('[{}]', 0), /is undefined/, { migrate() {} }],
    ['of another kind', wrap('[[]]'), /a plain Array/],
    ['of an unknown codec', wrap('[{"n":1},["codec:stamp",2],[3],5]'), /the codec 'stamp'/],
    [
      'that a codec throws at',
      wrap('[{"n":1},["codec:stamp",2],[3],5]'),
      /it\. The codec 'stamp' could not decode a value: refused/,
      { codecs: { stamp: { ...codecs.stamp, decode: () => fail() } } },
    ],
    ['too deep', chain(1001), /1000 levels/],
    ['far too deep', chain(100_000), /damaged|1000 levels/],
    ['with billions of holes', wrap('[{"n":1},[-7,4294967295]]'), /million/],
    ['unreadable', good, /refused/, { getItem: async () => fail() }],
    ['refused by a guard', good, /refused/, { guard: true }],
  ])('%s', async (_, text, message, { getItem, guard, migrate, codecs } = {}) => {
    const storage = Object.assign(memory(text), getItem && { getItem });
    const state = observe({ n: 0, list: [] });
    if (guard) intercept(state, () => fail(), { path: ['n'] });
    const saver = persist(state, { storage, key: 'k', version: 1, migrate, codecs });
    await expect(saver.ready).rejects.toThrow(message);
    state.list.push(1);
    await tick();
    await expect(saver.flush()).rejects.toThrow(message);
    await expect(saver.stop()).rejects.toThrow(message);
    expect([state.n, storage.writes]).toEqual([0, []]);
  });
});

describe('state that could not be loaded again is not stored', () => {
  const looped = {
    test: (value) => value instanceof Stamp,
    encode: (stamp) => [stamp],
    decode: fail,
  };
  const endless = { ...looped, encode: ({ seconds }) => seconds < 900 && new Stamp(seconds + 1) };
  test.each<any>([
    ['codecs nested 900 deep', () => new Stamp(1), /1000 levels/, { endless }],
    ['a function in a list', () => [() => {}], /a function.* at \/bad\/0/],
    ['an unknown class', () => new Stamp(1), /Stamp.*codec/],
    ['a hooked built-in without save', () => hookMethods(new URLSearchParams(), ['set']), /codec/],
    ['1,001 levels', () => nested(1000), /1000 levels/],
    ['a RegExp at level 1,001', () => nested(1000, /a/), /1000 levels/],
    ['millions of holes', () => Object.assign([], { length: 2 ** 32 - 1 }), /million/],
    ['a cycle through a codec', () => new Stamp(1), /cycle through a codec/, { looped }],
  ])('%s', async (_, make, message, codecs) => {
    const [storage, onError, state] = [memory(), vi.fn(), observe<any>({})];
    const saver = persist(state, { storage, key: 'k', onError, codecs });
    state.bad = make();
    await expect(saver.flush()).rejects.toThrow(message);
    expect([storage.writes, onError.mock.calls.length]).toEqual([[], 1]);
    state.bad = 'mended';
    await saver.stop();
    expect((await loaded(storage.text)).bad).toBe('mended');
  });
});

describe('edits made before ready', () => {
  async function early(stored, defaults, edit) {
    const storage = memory(stored && (await textOf(stored)));
    const [state, errors] = [observe(defaults), []];
    const slow = { ...storage, getItem: async () => storage.text };
    const saver = persist(state, { storage: slow, key: 'k', onError: (e) => errors.push(e) });
    const held = edit(state);
    await saver.ready;
    await saver.stop();
    expect(shapeOf(await loaded(storage.text), { keyOrder: false })).toEqual(
      shapeOf(state, { keyOrder: false }),
    );
    return { state, held, patches: errors.flatMap((error) => error.patches) };
  }

  test('appends and writes by key go on top, and keep their identity', async () => {
    const stored = { rows: [{ id: 1 }], ui: { a: 1, b: 1, c: 1 }, tags: new Set(['old']) };
    const defaults = { rows: [], ui: { a: 0, b: 0, c: 0 }, tags: new Set() };
    const { state, held, patches } = await early(stored, defaults, (state) => {
      state.rows.push({ id: 2 });
      state.rows[0].done = true;
      state.ui.b = 2;
      delete state.ui.c;
      state.tags.add('new');
      thrownBy(() => transaction(() => fail(state.rows.push('never'))));
      return state.rows[0];
    });
    const rows = [{ id: 1 }, { id: 2, done: true }];
    expect(shapeOf(state)).toEqual(
      shapeOf({ rows, ui: { a: 1, b: 2 }, tags: new Set(['old', 'new']) }),
    );
    expect(state.rows[1]).toBe(held);
    expect(patches).toEqual([]);
  });

  test('edits by index, or to what is not there, go to onError', async () => {
    const stored = { rows: [{ id: 7 }, { id: 8 }], ui: null };
    const { state, patches } = await early(stored, { rows: [{ id: 1 }], ui: {} }, (state) => {
      state.rows[0].id = 2;
      state.rows.splice(0, 1, 'x');
      state.ui.open = true;
    });
    expect(shapeOf(state)).toEqual(shapeOf(stored));
    expect(patches).toEqual([
      { op: 'replace', path: ['rows', 0, 'id'], value: 2 },
      { op: 'remove', path: ['rows', 0] },
      { op: 'add', path: ['rows', 0], value: 'x' },
      { op: 'add', path: ['ui', 'open'], value: true },
    ]);
  });

  test('a default row that was stored by key does not turn into a stored row', async () => {
    const { state } = await early({ rows: [{ id: 7 }] }, { rows: [{ id: 1 }] }, (state) => {
      state.picked = state.rows[0];
    });
    expect([state.rows[0].id, state.picked.id]).toEqual([7, 1]);
  });

  test.each([null, { other: 1 }])('all stay where nothing was stored over them', async (stored) => {
    const { state, patches } = await early(stored, { list: [1, 2] }, ({ list }) =>
      batch(() => list.shift()),
    );
    expect([[...state.list], patches]).toEqual([[2], []]);
  });
});

test.each<any>([
  [{ key: 'k' }, /storage with getItem/],
  [{ storage: memory() }, /string as its key/],
  [{ storage: memory(), key: 'k', version: 1.5 }, /whole version/],
  [{ storage: memory(), key: 'k', codecs: { half: { test: fail } } }, /codec 'half'/],
])('bad options are refused at once', (options, message) => {
  expect(() => persist(observe({}), options)).toThrow(message);
});

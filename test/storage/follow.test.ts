import fc from 'fast-check';
import {
  createHistory,
  hookMethods,
  hookSetters,
  intercept,
  observe,
  reconcile,
  toJson,
} from 'notifying';
import { persist } from 'notifying/persist';
import { describe, expect, test, vi } from 'vitest';
import { Board } from '../../examples/board/store';
import { plainCopy, shapeOf } from '../support/graph';
import { checkAsync } from '../support/property';
import { fail, record } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';
import { codecs, Stamp } from './fixtures/sample';
import { loaded, memory, textOf, tick } from './support';
import { browserWith, database, slow, until } from './tabs';

/** `mine` is still unsaved when `theirs` is stored. Afterwards both tabs and the text are equal. */
async function clash(make, mine, theirs, options = {}) {
  const open = browserWith();
  const [a, b] = [await open(make(), options), await open(make(), options)];
  const held = mine(a.state);
  theirs(b.state);
  await Promise.all([b.flush(), a.flush()]);
  const stored = await loaded(open.storage.text, make(), options);
  await until(() => expect(b.state).toEqual(a.state));
  expect([stored, b.errors]).toEqual([a.state, []]);
  return { ...a, held };
}

describe.each([
  ['a synchronous storage', memory],
  ['an asynchronous storage', () => slow(memory())],
  ['IndexedDB', database],
])('on %s', (_, makeStorage) => {
  test("another tab's write arrives as one external commit", async () => {
    const open = browserWith(makeStorage());
    const make = () => ({ n: 0, gone: 1, byId: { x: 1 } });
    const [a, b] = [await open(make()), await open(make(), { throttle: 0 })];
    const [history, heard] = [createHistory(b.state), record(b.state)];
    a.state.n = 1;
    delete a.state.gone;
    delete a.state.byId.x;
    await a.flush();
    await until(() => expect(b.state).toEqual({ n: 1, byId: {} }));
    expect([heard.commits.length, history.undo()]).toEqual([1, false]);
  });

  test('tabs that write in turns keep all edits, without having heard of them', async () => {
    const open = browserWith(makeStorage());
    const tabs = [await open({ log: [] }), await open({ log: [] }), await open({ log: [] })];
    for (let n = 0; n < 9; n++) {
      tabs[n % 3].state.log.push(n);
      await tabs[n % 3].flush();
    }
    for (const { state, errors } of tabs)
      await until(() => expect([state.log, errors]).toEqual([[0, 1, 2, 3, 4, 5, 6, 7, 8], []]));
  });

  test('a newer version is reported once, and never overwritten', async () => {
    const open = browserWith(makeStorage());
    const old = await open({ n: 0 });
    old.state.n = 1;
    const newer = await textOf({ count: 5 }, { version: 1 });
    await open.storage.setItem(open.key, newer);
    await expect(old.flush()).rejects.toThrow(/will not overwrite.*newer version 1/);
    old.state.n = 2;
    await expect(old.saver.stop()).rejects.toThrow(/newer version/);
    await tick();
    expect([await open.storage.getItem(open.key), old.errors.length]).toEqual([newer, 1]);
  });

  test('stop merges too, and stores no later edit', async () => {
    const open = browserWith(makeStorage());
    const [a, b] = [await open({ log: [] }), await open({ log: [] })];
    a.state.log.push('mine');
    await open.storage.setItem(open.key, await textOf({ log: ['theirs'] }));
    const stopped = a.saver.stop();
    a.state.log.push('late');
    await stopped;
    await until(() => expect(b.state.log).toEqual(['theirs', 'mine']));
  });
});

test('tabs that write to IndexedDB at once keep all edits', async () => {
  const open = browserWith(database());
  const tabs = [await open({ log: [] }), await open({ log: [] }), await open({ log: [] })];
  const writes = Array.from({ length: 30 }, (_, n) => {
    tabs[n % 3].state.log.push(n);
    return tabs[n % 3].flush();
  });
  await Promise.all(writes);
  for (const { state } of tabs)
    await until(() => expect([...state.log].sort((a, b) => a - b)).toEqual([...writes.keys()]));
});

test('what arrives is not written back, even by flush and stop', async () => {
  const open = browserWith();
  const [a, b] = [await open({ a: 0, b: 0 }), await open({ b: 0, a: 0 }, { throttle: 0 })];
  a.state.a = 1;
  await a.flush();
  await until(() => expect(b.state.a).toBe(1));
  await tick();
  await b.saver.stop();
  expect(open.storage.writes).toHaveLength(2);
});

test('a tab hears of a newer version by itself, and the newer tab migrates what it hears', async () => {
  const open = browserWith();
  const old = await open({ name: 'Ada' });
  const state = observe({ names: [] });
  const migrate = async ({ name }) => ({ names: [name] });
  const { storage, key } = open;
  const saver = persist(state, { storage, key, follow: true, version: 1, migrate });
  await saver.ready;
  old.state.name = 'Bob';
  await old.flush();
  await until(() => expect(state.names).toEqual(['Bob']));
  await saver.stop();
  await until(() => expect(old.errors).toHaveLength(1));
  expect(old.state).toEqual({ name: 'Bob' });
});

test('edits from before ready are still unsaved after it', async () => {
  const storage = memory(await textOf({ log: [1] }));
  const state = observe({ log: [], fresh: ['a'] });
  const saver = persist(state, { storage: slow(storage), key: 'early', follow: true });
  state.log.push(3);
  state.fresh.unshift('b');
  const theirs = await textOf({ log: [1, 2] });
  await saver.ready;
  storage.text = theirs;
  await saver.stop();
  expect(await loaded(storage.text)).toEqual({ log: [1, 2, 3], fresh: ['b', 'a'] });
});

test('a text that a guard refuses stops the writes, and leaves the state as it was', async () => {
  const open = browserWith();
  const { state, flush } = await open({ n: 0, log: [] });
  intercept(state, () => fail(), { path: ['n'] });
  state.log.push(1);
  const theirs = (open.storage.text = await textOf({ n: 1, log: [] }));
  await expect(flush()).rejects.toThrow(/refused/);
  expect([state, open.storage.text]).toEqual([{ n: 0, log: [1] }, theirs]);
});

test('a write that lands though it fails is not taken for another tab', async () => {
  const open = browserWith();
  const { state, flush } = await open({ log: [] });
  const { setItem } = open.storage;
  vi.spyOn(open.storage, 'setItem').mockImplementationOnce(async (...args) =>
    fail(setItem(...args) ?? 'timeout'),
  );
  state.log.push(1);
  await expect(flush()).rejects.toBe('timeout');
  state.log.push(2);
  await flush();
  expect([state, await loaded(open.storage.text)]).toEqual(Array(2).fill({ log: [1, 2] }));
});

test('a default that no text has had yet outlasts the texts that lack it', async () => {
  const open = browserWith();
  const old = await open({ ui: { a: 0, b: 0 } });
  const { state } = await open({ ui: { a: 0, size: 12 }, added: 1 }, { keepDefaults: true });
  old.state.ui = { a: 1 };
  await old.flush();
  await until(() => expect(state).toEqual({ ui: { a: 1, size: 12 }, added: 1 }));
});

describe('unsaved edits go on top', () => {
  const row = (id, more = {}) => ({ id, title: `row ${id}`, done: false, ...more });
  const make = () => ({ rows: [row(1), row(2), row(3)], old: [], tags: ['a', 'b'], n: 0 });
  const titles = (list) => list.map(({ title, done }) => `${title}${done ? '!' : ''}`).join();

  test.each<any>([
    ['appends', (s) => s.rows.push(row(4)), (s) => s.rows.push(row(5)), '1,2,3,5,4'],
    ['an edit, and another key', (s) => (s.rows[1].done = true), (s) => s.n++, '1,2!,3'],
    ['a removal, and another key', (s) => s.rows.splice(1, 1), (s) => s.n++, '1,3'],
    ['two fields', (s) => (s.rows[0].done = true), (s) => (s.rows[0].title = 'x'), 'x!,2,3'],
    ['an edit, and a reversal', (s) => (s.rows[0].done = true), (s) => s.rows.reverse(), '3,2,1!'],
    ['two removals', (s) => s.rows.splice(1, 1), (s) => s.rows.shift(), '3'],
    ['the same removal', (s) => s.rows.shift(), (s) => s.rows.shift(), '2,3'],
    ['the same new row', (s) => s.rows.push(row(4)), (s) => s.rows.push(row(4)), '1,2,3,4'],
    [
      'a row that is taken out, edited and put back',
      (s) => s.rows.unshift(Object.assign(s.rows.pop(), { done: true })),
      (s) => s.rows.push(row(4)),
      '3!,1,2,4',
    ],
    [
      'an edit through the selection',
      (s) => ((s.selected = s.rows[1]).done = true),
      (s) => s.rows.shift(),
      '2!,3',
    ],
    [
      'a filtered list',
      (s) => (s.rows = s.rows.filter(({ id }) => id !== 2)),
      (s) => (s.rows = [{ ...s.rows[0], done: true }, ...s.rows.slice(1), row(4)]),
      '1!,3,4',
    ],
    [
      'spread lists, and a removal from one',
      (s) => (s.rows = [...s.rows, row(4), row(5)]).splice(3, 1),
      (s) => (s.rows = [row(0), ...s.rows]),
      '0,1,2,3,5',
    ],
    ['a whole new list', (s) => (s.rows = [row(9)]), (s) => s.rows.pop(), '9'],
    [
      'two new rows with one id',
      (s) => s.rows.push(row(4, { done: true })),
      (s) => s.rows.push(row(4)),
      '1,2,3,4,4!',
    ],
    [
      'two fetches',
      (s) => reconcile(s.rows, [...make().rows, row(4), row(5)]),
      (s) => reconcile(s.rows, [...make().rows, row(4, { done: true })]),
      '1,2,3,4!,5',
    ],
    ['an emptied list', (s) => (s.rows = []), (s) => s.rows.push(row(4)), '4'],
    [
      'the same row on top',
      (s) => s.rows.unshift(row(0)),
      (s) => s.rows.unshift(row(0)),
      '0,1,2,3',
    ],
    [
      'a swap',
      ({ rows }) => ([rows[0], rows[1]] = [rows[1], rows[0]]),
      (s) => s.rows.push(row(4)),
      '2,1,3,4',
    ],
    [
      'a move up',
      (s) => (s.rows = [0, 2, 1].map((at) => s.rows[at])),
      (s) => s.rows.unshift(row(0)),
      '0,1,3,2',
    ],
    [
      'a swap with a deleted row',
      ({ rows }) => ([rows[0], rows[1]] = [rows[1], rows[0]]),
      (s) => s.rows.shift(),
      '2,3',
    ],
    ['a sort without a row', (s) => s.rows.reverse(), (s) => s.rows.splice(1, 1), '3,1'],
    [
      'copies of all rows',
      (s) => (s.rows = s.rows.map((each) => ({ ...each, done: true }))),
      (s) => [s.rows.shift(), s.rows.push(row(4))],
      '2!,3!,4',
    ],
  ])('%s', async (_, mine, theirs, expected) => {
    const { state, errors } = await clash(
      make,
      (s) => [createHistory(s, { rebase: true }), mine(s)],
      theirs,
    );
    expect([titles(state.rows).replaceAll('row ', ''), errors]).toEqual([expected, []]);
  });

  test('spreads of plain values', async () => {
    const { state, errors } = await clash(
      () => ({
        tags: [],
        set: new Set([0]),
        ui: { theme: 'light', size: 12 },
        at: [0, 0],
        user: { id: 1, n: 0 },
      }),
      (s) =>
        Object.assign(s, {
          tags: [...s.tags, 'a'],
          set: new Set([...s.set, 1]),
          ui: { ...s.ui, theme: 'dark' },
          at: [1, 2],
          user: { id: 2, n: 0 },
        }),
      (s) => [s.tags.push('b'), s.set.add(2), s.ui.size++, s.at[0]++, s.user.n++],
    );
    const [set, ui] = [new Set([0, 1, 2]), { theme: 'dark', size: 13 }];
    expect([state, errors]).toEqual([
      { tags: ['b', 'a'], set, ui, at: [1, 2], user: { id: 2, n: 0 } },
      [],
    ]);
  });

  test('a list that both tabs start', async () => {
    const add = (item) => (s) => (s.byDay.monday ??= []).push(item);
    const { state, errors } = await clash(() => ({ byDay: {} }), add('mine'), add('theirs'));
    expect([state.byDay, errors]).toEqual([{ monday: ['theirs', 'mine'] }, []]);
  });

  test('lists that change places', async () => {
    const { state } = await clash(
      make,
      (s) => ([s.old, s.rows] = [s.rows, []]),
      (s) => s.rows.push(row(4)),
    );
    expect([state.old.length, state.rows]).toEqual([4, []]);
  });

  test('a moved row that the other tab has deleted stays away', async () => {
    const { state, dropped } = await clash(
      make,
      (s) => s.old.push(s.rows.shift()),
      (s) => s.rows.shift(),
    );
    expect([titles(state.rows), state.old]).toEqual(['row 2,row 3', []]);
    expect(dropped()).toEqual([{ op: 'add', path: ['old', 0], value: row(1) }]);
  });

  test.each([false, true])('and can still be undone, with rebase: %s', async (rebase) => {
    const { state, held } = await clash(
      make,
      (s) =>
        [
          createHistory(s, { rebase }),
          s.n++,
          (s.rows[0].done = true),
          rebase && s.rows.push(row(4)),
        ][0],
      (s) => (s.rows[0].title = 'x'),
    );
    while (held.undo());
    expect([state.n, titles(state.rows)]).toEqual([0, 'x,row 2,row 3']);
  });

  test('rows keep their objects', async () => {
    const { state, held } = await clash(
      make,
      (s) => (s.rows.push(row(4)), [...s.rows]),
      (s) => s.rows.reverse(),
    );
    expect(state.rows.map((each) => held.indexOf(each))).toEqual([2, 1, 0, 3]);
  });

  test('keys, entries, members and times, where the later writer wins', async () => {
    const { state, errors } = await clash(
      () => ({ n: 0, byId: { a: {} }, map: new Map([[1, 1]]), set: new Set(), at: new Date(0) }),
      (s) => [
        (s.n = 1),
        (s.byId = { ...s.byId, b: {} }),
        s.map.delete(1),
        s.set.add(1),
        s.at.setTime(5),
      ],
      (s) => [(s.n = 2), (s.byId = { c: {} }), s.map.set(2, 2), s.set.add(2)],
    );
    const [byId, map, set] = [{ b: {}, c: {} }, new Map([[2, 2]]), new Set([2, 1])];
    expect([state, errors]).toEqual([{ n: 1, byId, map, set, at: new Date(5) }, []]);
  });

  test("rows without ids, unless the other tab has changed that row, whatever a codec's values do", async () => {
    const { state, errors } = await clash(
      () => ({ rows: ['a', 'b'].map((title) => ({ title, at: new Stamp(1) })) }),
      (s) => (s.rows[0].done = true),
      (s) => (s.rows[1].title = 'x'),
      { codecs },
    );
    expect([titles(state.rows), errors]).toEqual(['a!,x', []]);
  });

  test('setters with private fields, and instances with save and restore', async () => {
    class Account {
      #balance = 0;
      isOpen = false;
      query = hookMethods(new URLSearchParams(), ['set'], {
        save: (params) => `${params}`,
        restore(params, text) {
          for (const key of [...params.keys()]) params.delete(key);
          new URLSearchParams(text).forEach((value, key) => params.set(key, value));
        },
      });
      constructor() {
        hookSetters(this);
      }
      get balance() {
        return this.#balance;
      }
      set balance(value) {
        this.#balance = value;
        this.isOpen = value > 0;
      }
    }
    const { state, errors } = await clash(
      () => ({ accounts: [new Account()], n: 0 }),
      ({ accounts: [account] }) => [(account.balance = 5), account.query.set('a', '1')],
      (s) => s.n++,
    );
    const [{ balance, isOpen, query }] = state.accounts;
    expect([balance, isOpen, `${query}`, errors]).toEqual([5, true, 'a=1', []]);
  });

  test('in a class store, with its references and local fields', async () => {
    const open = browserWith();
    const issues = [1, 2].map((id) => ({ id, title: `${id}`, assignee: 'u', labels: [] }));
    const [users, labels] = [
      ['u', 'v'],
      ['x', 'y'],
    ].map((ids) => new Map(ids.map((id) => [id, { id }])));
    open.storage.text = await textOf({ users, labels, issues });
    const [a, b] = [await open(new Board()), await open(new Board())];
    const [first, history] = [a.state.issues[0], createHistory(a.state, { rebase: true })];
    a.state.search = 'sav';
    first.title = 'saved';
    await a.flush();
    await until(() => expect(b.state.issues[0].title).toBe('saved'));
    first.assignee = a.state.users.get('v');
    first.toggleLabel(a.state.labels.get('x'));
    a.state.issues = a.state.issues.filter(({ id }) => id !== 2);
    b.state.issues[0].toggleLabel(b.state.labels.get('y'));
    b.state.issues[0].moveTo('done');
    b.state.issues.reverse();
    await Promise.all([b.flush(), a.flush()]);
    await until(() => expect(toJson(b.state)).toEqual(toJson(a.state)));
    expect(toJson(a.state.issues)).toMatchObject([{ assignee: 'v', labels: ['y', 'x'] }]);
    expect(a.state.columns.get('done')[0]).toBe(first);
    expect(b.state.issues[0].assignee).toBe(b.state.users.get('v'));
    expect([a.state.search, b.state.search, a.errors]).toEqual(['sav', '', []]);
    while (history.undo());
    expect([first.title, first.status]).toEqual(['1', 'done']);
  });

  test('any edits, however often another tab changes something else', async () => {
    await checkAsync(
      fc.asyncProperty(states(), editLists({ links: 'shared' }), async (start, edits) => {
        const storage = memory();
        const [errors, expected] = [[], plainCopy(start)];
        const onError = (error) => errors.push(error);
        const [state, other] = [0, 1].map(() => observe({ free: plainCopy(start), n: 0 }));
        const options = { storage, key: 'any', onError };
        const theirs = persist(other, options);
        await theirs.flush();
        // Its writes fail, so it has to make all its edits again each time.
        let isFull = true;
        const full = {
          ...storage,
          setItem: (...args) => (isFull ? fail('full') : storage.setItem('', args[1])),
        };
        const mine = persist(state, { ...options, storage: full, follow: true });
        for (const edit of edits) {
          for (const each of [state.free, expected]) applyEdit(each, edit);
          other.n++;
          await theirs.flush();
          await mine.flush().catch(() => {});
        }
        isFull = false;
        await Promise.all([theirs.stop(), mine.stop()]);
        const shape = (value) => shapeOf(value, { keyOrder: false });
        const stored = await loaded(storage.text);
        expect(errors.filter((error) => error !== 'full')).toEqual([]);
        expect([shape(state.free), shape(stored.free)]).toEqual([shape(expected), shape(expected)]);
        expect(stored.n).toBe(edits.length);
      }),
    );
  });
});

describe('an unsaved edit goes to onError if its place is in doubt', () => {
  const make = () => ({ rows: [{ t: 'a' }, { t: 'b' }], tags: ['a', 'b'], byId: { x: { n: 0 } } });

  test.each<any>([
    [
      'a row without an id, after a reversal',
      (s) => (s.rows[0].done = true),
      (s) => s.rows.reverse(),
      { op: 'add', path: ['rows', 0, 'done'], value: true },
    ],
    [
      'a filter of such rows',
      (s) => (s.rows = s.rows.filter(({ t }) => t === 'b')),
      (s) => s.rows.reverse(),
      { op: 'replace', path: ['rows'], value: expect.any(Array) },
    ],
    [
      'a string, by its index',
      (s) => s.tags.pop(),
      (s) => s.tags.unshift('z'),
      { op: 'remove', path: ['tags', 1] },
    ],
    [
      'inside what the other tab has deleted',
      (s) => s.byId.x.n++,
      (s) => delete s.byId.x,
      { op: 'replace', path: ['byId', 'x', 'n'], value: 1 },
    ],
  ])('%s', async (_, mine, theirs, patch) => {
    const { state, dropped } = await clash(make, mine, theirs);
    const expected = make();
    theirs(expected);
    expect([state, dropped()]).toEqual([expected, [patch]]);
  });
});

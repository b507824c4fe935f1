import { batch, createHistory, hookSetters, intercept, observe, transaction } from 'notifying';
import { bindYjs } from 'notifying/yjs';
import { describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { fail, record, thrownBy } from '../support/recorder';
import { copyOf, exchange, peer, send, tick } from './support';

/** A new device that has bound at once. */
function device(defaults, options = {}) {
  let resolve, reject;
  const synced = new Promise((...settle) => ([resolve, reject] = settle));
  const errors = [];
  const bound = peer(defaults, undefined, { synced, onError: (e) => errors.push(e), ...options });
  const settle = (how) => (value?) => (how(value), tick());
  return { ...bound, errors, resolve: settle(resolve), reject: settle(reject) };
}

describe('synced', () => {
  const defaults = () => ({ title: 'Untitled', rows: [], byId: {}, tags: ['sample'] });
  const stored = () => ({ title: 'Plan', rows: [{ id: 1 }], byId: { a: { n: 1 } }, tags: ['x'] });

  test('a new type is filled when it resolves, edits included, and not before', async () => {
    const { state, type, updates, resolve } = device(defaults(), { keepDefaults: true });
    state.tags.shift();
    await tick();
    expect(updates).toEqual([]);
    await resolve();
    state.title = 'Mine';
    expect(type.toJSON()).toEqual({ ...defaults(), title: 'Mine', tags: [] });
  });

  test('content that arrives first wins, in one external commit, and nothing is sent', async () => {
    const [server, { state, doc, resolve }] = [peer(stored()), device(defaults())];
    const [history, heard] = [createHistory(state), record(state)];
    send(server.doc, doc);
    expect([state, heard.commits.length, history.undo()]).toEqual([stored(), 1, false]);
    await resolve();
    expect(Y.encodeStateVector(doc)).toEqual(Y.encodeStateVector(server.doc));
  });

  test('a type that has content is bound at once', () => {
    const synced = new Promise(() => {});
    const { state, type } = peer(defaults(), copyOf(peer(stored()).doc), { synced });
    state.tags.pop();
    expect(type.toJSON()).toEqual({ ...stored(), tags: [] });
  });

  test('edits made meanwhile go on top, or to onError', async () => {
    const [server, { state, doc, errors }] = [peer(stored()), device(defaults())];
    state.rows.push({ id: 2 });
    const [row] = state.rows;
    row.done = true;
    state.title = 'Mine';
    state.tags[0] = 'changed';
    exchange(server.doc, doc);
    await tick();
    const rows = [{ id: 1 }, { id: 2, done: true }];
    expect([state, server.state]).toEqual(Array(2).fill({ ...stored(), title: 'Mine', rows }));
    expect(state.rows[1]).toBe(row);
    expect(errors.map(({ patches }) => patches)).toEqual([
      [
        { op: 'remove', path: ['tags', 0] },
        { op: 'add', path: ['tags', 0], value: 'changed' },
      ],
    ]);
  });

  test("adding by a spread keeps the server's rows", () => {
    const [server, { state, doc }] = [peer(stored()), device(defaults())];
    state.rows = [...state.rows, { id: 2 }];
    state.rows = [...state.rows, { id: 3 }];
    state.byId = { ...state.byId, b: { n: 2 } };
    exchange(server.doc, doc);
    const [rows, byId] = [[1, 2, 3].map((id) => ({ id })), { a: { n: 1 }, b: { n: 2 } }];
    expect([state, server.state]).toEqual(Array(2).fill({ ...stored(), rows, byId }));
  });

  test.each<any>([
    ['a filter of nothing', (s) => (s.rows = s.rows.filter(Boolean)), []],
    ['a push and a pop', (s) => [s.rows.push({ id: 2 }), s.rows.pop()], []],
    [
      'a spread and a filter',
      (s) => [(s.rows = [...s.rows, { id: 2 }]), (s.rows = s.rows.filter(() => false))],
      [],
    ],
    [
      'a push and a map',
      (s) => [s.rows.push({ id: 2 }), (s.rows = s.rows.map((row) => ({ ...row, n: 1 })))],
      [{ id: 2, n: 1 }],
    ],
    ['a default for a missing key', (s) => (s.byId.a ??= {}), []],
    ['a load', (s) => batch(() => s.rows.push({ id: 1 }), { external: true }), []],
  ])("%s leaves the server's rows alone", async (_, edit, added) => {
    const [server, { state, doc, errors }] = [peer(stored()), device(defaults())];
    edit(state);
    state.tags = [...state.tags, 'mine'];
    exchange(server.doc, doc);
    await tick();
    const expected = { ...stored(), rows: [{ id: 1 }, ...added], tags: ['x', 'mine'] };
    expect([state, server.state, errors]).toEqual([expected, expected, []]);
  });

  test("a filter of the sample rows is dropped, and removes none of the server's", async () => {
    const server = peer({ rows: [{ id: 7 }, { id: 8 }] });
    const { state, doc, errors } = device({ rows: [{ id: 1 }, { id: 2 }] });
    state.rows = state.rows.filter(({ id }) => id === 1);
    exchange(server.doc, doc);
    await tick();
    expect([state.rows, server.state.rows]).toEqual(Array(2).fill([{ id: 7 }, { id: 8 }]));
    expect(errors[0].patches).toEqual([{ op: 'replace', path: ['rows'], value: [{ id: 1 }] }]);
  });

  test('a list that everyone has emptied stays so, but for what was added meanwhile', () => {
    const [server, { state, doc }] = [peer(['welcome']), device(['welcome'])];
    server.state.pop();
    state.push('mine');
    exchange(server.doc, doc);
    expect([state, server.state]).toEqual([['mine'], ['mine']]);
  });

  test("another type's content does not count, and a rollback loses none", async () => {
    const [server, { state, doc, type }] = [peer(stored()), device(defaults())];
    doc.getMap('other').set('a', 1);
    expect(type.size).toBe(0);
    thrownBy(() => transaction(() => fail(send(server.doc, doc))));
    await tick();
    expect(state).toEqual(stored());
  });

  test('what Yjs cannot hold is refused while it waits', () => {
    expect(() => device({ f: [fail] })).toThrow(/a function/);
    expect(() => device(defaults()).state.rows.push(Symbol())).toThrow(/a symbol/);
  });

  test('a rejection goes to onError, and content may still come', async () => {
    const { state, doc, errors, updates, reject } = device(defaults());
    await reject('offline');
    expect([errors, updates]).toEqual([['offline'], []]);
    send(peer(stored()).doc, doc);
    expect(state).toEqual(stored());
  });

  test('content that cannot be applied goes to onError, and is left alone', () => {
    const [server, { state, doc, type, errors }] = [peer(stored()), device(defaults())];
    state.rows.push(1);
    intercept(state, () => fail(), { path: ['title'] });
    send(server.doc, doc);
    expect([errors.length, state, type.toJSON()]).toEqual([
      1,
      { ...defaults(), rows: [1] },
      stored(),
    ]);
  });

  test.each(['unbind', 'destroy'])('after %s, nothing is bound later', async (how) => {
    const { state, doc, type, unbind, resolve } = device(defaults());
    if (how === 'unbind') unbind();
    else doc.destroy();
    await resolve();
    state.title = Symbol();
    expect(type.size).toBe(0);
  });

  test('has to be a promise', () => {
    expect(() => peer({}, undefined, { synced: false })).toThrow(/a promise .* got a boolean/);
  });
});

test('onError gets a change that cannot be applied, which is then not thrown', () => {
  const [state, doc, onError] = [observe({}), new Y.Doc(), vi.fn()];
  bindYjs(state, doc.getMap(), { onError });
  doc.getMap().set('a', { $notifying: 'Future@9' });
  expect(`${onError.mock.calls}`).toMatch(/could not apply.*Future@9/);
});

describe.each([
  ['a plain root', (data) => data],
  ['a hooked root', (data) => hookSetters(data)],
  ['a root with a hook', (data) => hookSetters(data, (_owner, _key, value, next) => next(value))],
])('keepDefaults in %s', (_, wrap) => {
  const defaults = () => ({ ui: { a: 0, b: 0 }, size: 12, tags: { list: ['a'] } });
  function upgraded(old = peer({ ui: { a: 1 } })) {
    const errors = [];
    const options = { keepDefaults: true, onError: (error) => errors.push(error) };
    return { old, errors, ...peer(wrap(defaults()), copyOf(old.doc), options) };
  }

  test('keeps the keys of the root that the document lacks, and sends none', () => {
    const { state, type } = upgraded();
    state.ui.a = 2;
    thrownBy(() => transaction(() => fail(state.tags.list.pop())));
    expect([state, type.toJSON()]).toEqual([{ ...defaults(), ui: { a: 2 } }, { ui: { a: 2 } }]);
  });

  test('writes each with the first edit under it', () => {
    const { state, type, updates } = upgraded();
    state.tags.list.push('b');
    state.tags.list.shift();
    expect([type.toJSON(), updates.length]).toEqual([{ ui: { a: 1 }, tags: { list: ['b'] } }, 2]);
    state.size = 14;
    expect(type.get('size')).toBe(14);
    expect(() => upgraded().state.tags.list.push(fail)).toThrow(/a function/);
  });

  test("gives way to a peer's value, and to its deletion after that", () => {
    const { old, state, doc } = upgraded();
    Object.assign(old.state, { size: 20, tags: { list: ['theirs'] } });
    exchange(old.doc, doc);
    state.tags.list.push('mine');
    exchange(old.doc, doc);
    expect([state.size, old.state.tags.list]).toEqual([20, ['theirs', 'mine']]);
    delete old.state.size;
    exchange(old.doc, doc);
    expect('size' in state).toBe(false);
  });

  test('writes nothing to a type that only looks new', () => {
    const { state, doc, updates } = peer(wrap(defaults()), undefined, { keepDefaults: true });
    expect(updates).toEqual([]);
    send(peer({ size: 20 }).doc, doc);
    expect(state).toEqual({ ...defaults(), size: 20 });
  });

  test('keeps any edit under such a key from before the first sync', () => {
    const [old, { state, doc, errors }] = [
      peer({ ui: {} }),
      device(wrap(defaults()), { keepDefaults: true }),
    ];
    state.tags.list.unshift('z');
    exchange(old.doc, doc);
    expect([old.state, errors]).toEqual([{ ui: {}, tags: { list: ['z', 'a'] } }, []]);
  });
});

import fc from 'fast-check';
import { batch, createHistory, toJson } from 'notifying';
import { describe, expect, test } from 'vitest';
import { createStore, Store } from '../model/store';
import { rolledBack } from '../support/effects';
import { check } from '../support/property';
import { choose } from '../support/state';
import { contentOf, copyOf, exchange, pair, peer } from './support';

const row = (id) => ({ id, n: 0, tags: [] });
const rowsOf = (count) => Array.from({ length: count }, (_, id) => row(id));

function stateOf(count) {
  const entries = () => rowsOf(count).map((each) => [each.id, each] as const);
  return {
    doc: { rows: rowsOf(count), byId: Object.fromEntries(entries()), map: new Map(entries()) },
  };
}

/** Each leaves the row with the id 1 as it is, in every collection. */
const lines: Record<string, (state) => unknown> = {
  filter: ({ doc }) => (doc.rows = doc.rows.filter(({ id }) => id !== 2)),
  append: ({ doc }) => (doc.rows = [...doc.rows, row(-1)]),
  'drop one and append': ({ doc }) => (doc.rows = [...doc.rows.slice(1), row(-1)]),
  'swap by id': ({ doc }) =>
    (doc.rows = doc.rows.map((each) => (each.id === 2 ? { ...each, n: 5 } : each))),
  'spread an object': ({ doc }) => (doc.byId = { ...doc.byId, 2: row(2), new: row(-1) }),
  'copy a Map': ({ doc }) => (doc.map = new Map([...doc.map].filter(([id]) => id !== 2))),
  'replace at two levels': (state) => (state.doc = { ...state.doc, rows: state.doc.rows.slice(1) }),
  'move a row by sort': ({ doc }) => doc.rows.sort((a, b) => +(b.id === 3) - +(a.id === 3)),
};

describe.each(Object.keys(lines))('%s', (name) => {
  test('sends only the difference, and so does its undo', () => {
    const [a, b] = pair(stateOf(300));
    const history = createHistory(a.state);
    for (const edit of [() => lines[name](a.state), history.undo]) {
      a.updates.length = 0;
      edit();
      expect(a.updates.map(({ length }) => length < 400)).toEqual([true]);
      exchange(a.doc, b.doc);
      expect(contentOf(b.state)).toEqual(contentOf(a.state));
    }
  });

  test("keeps a peer's edit to a row that stays, and the peer's objects", () => {
    const [a, b] = pair(stateOf(5));
    const kept = ({ doc }) => [doc.rows.find(({ id }) => id === 1), doc.byId[1], doc.map.get(1)];
    const before = kept(b.state);
    lines[name](a.state);
    for (const each of before) each.n = 7;
    exchange(a.doc, b.doc);
    expect(kept(a.state).map(({ n }) => n)).toEqual([7, 7, 7]);
    kept(b.state).forEach((each, at) => expect(each).toBe(before[at]));
  });

  test('leaves no trace when it is rolled back', () => {
    const [a, b] = pair(stateOf(5));
    rolledBack(() => lines[name](a.state));
    a.state.doc.rows[2].n = a.state.doc.byId[2].n = 1;
    a.state.doc.rows.pop();
    exchange(a.doc, b.doc);
    expect(contentOf(b.state)).toEqual(contentOf(a.state));
  });
});

test('a row that is swapped for its copy is written key by key', () => {
  const [a, b] = pair(stateOf(5));
  lines['swap by id'](a.state);
  b.state.doc.rows[2].tags.push('theirs');
  exchange(a.doc, b.doc);
  expect(toJson(a.state.doc.rows[2])).toEqual({ id: 2, n: 5, tags: ['theirs'] });
});

test.each<[string, (rows) => unknown]>([
  ['give a row another id', (rows) => [rows[0], { ...rows[1], id: 77 }, rows[2]]],
  ['reorder', (rows) => [...rows].reverse()],
  ['swap a row without an id', (rows) => [rows[0], { n: 1 }, rows[2]]],
  ['swap a row by id', (rows) => [rows[0], { ...rows[1], n: 1 }, rows[2]]],
])('two peers who %s at once double no row', (_, next) => {
  const peers = pair({ rows: rowsOf(3) });
  for (const { state } of peers) state.rows = next(state.rows);
  exchange(peers[0].doc, peers[1].doc);
  expect(peers.map(({ state }) => state.rows.length)).toEqual([3, 3]);
});

test.each<[string, (state) => unknown]>([
  [
    'a row that is also selected',
    (s) =>
      (s.doc.rows = s.doc.rows.map((each) => (each === s.selected ? { ...each, n: 5 } : each))),
  ],
  ['the only child of an object', (s) => (s.doc = { ...s.doc, rows: [...s.doc.rows, row(9)] })],
])("replacing %s keeps a peer's edit", (_, edit) => {
  const rows = rowsOf(3);
  const [a, b] = pair({ doc: { rows }, selected: rows[1] });
  edit(a.state);
  b.state.doc.rows[0].n = 7;
  exchange(a.doc, b.doc);
  expect([a.state.doc.rows[0].n, contentOf(a.state)]).toEqual([7, contentOf(b.state)]);
});

test('a cycle is refused, though it shares a child with what it replaces', () => {
  const kept = row(0);
  const { state } = peer({ kept, inner: { kept } });
  expect(() => (state.inner = state)).toThrow('a cycle');
});

test('a value that is not observed is sent again with its parent', () => {
  const [a, b] = pair({ doc: { rows: rowsOf(1), bytes: new Uint8Array(1) } });
  a.state.doc.bytes[0] = 5;
  a.state.doc = { ...a.state.doc };
  exchange(a.doc, b.doc);
  expect(b.state.doc.bytes[0]).toBe(5);
});

test('the replaced list is no longer bound, and the new one is', () => {
  const [a, b] = pair({ rows: rowsOf(3) });
  const old = a.state.rows;
  a.state.rows = old.slice(1);
  old.length = 0;
  b.state.rows.push(row(9));
  exchange(a.doc, b.doc);
  expect([a.state.rows.map(({ id }) => id), old.length]).toEqual([[1, 2, 9], 0]);
});

test("a model's lists travel as their differences too", () => {
  const a = peer(createStore().store);
  const b = peer(new Store(), copyOf(a.doc));
  const [issue] = a.state.issues;
  a.state.issues = a.state.issues.slice(0, 1);
  issue.labels = [...issue.labels, a.state.labels[1]];
  b.state.issues[0].title = 'Theirs';
  b.state.issues[0].labels.shift();
  exchange(a.doc, b.doc);
  expect(toJson(a.state.issues)).toMatchObject([{ title: 'Theirs', labels: ['idea'] }]);
  expect(b.state.issues[0].labels[0]).toBe(b.state.labels[1]);
});

test('random replacements, aliases and reorders keep two peers equal', () => {
  let ids = 100;
  const edits: ((state, at: number, to: number) => unknown)[] = [
    (s, at) => (s.rows = s.rows.filter((_, index) => index !== at % 4)),
    (s, at) => (s.rows = [...s.rows.slice(0, at % 4), row(ids++), ...s.rows.slice(at % 4)]),
    (s, at, to) =>
      (s.rows = s.rows.map((each, index) => (index === at % 4 ? { ...each, n: to } : each))),
    (s, at) => (s.rows = [...s.rows.slice(at % 3), ...s.rows.slice(0, at % 3)]),
    (s) => (s.rows = [...s.rows, ...s.rows.slice(0, 1)].slice(-6)),
    (s, at) => s.rows.sort((a, b) => ((a.id * at) % 5) - ((b.id * at) % 5)),
    (s) => s.rows.reverse(),
    (s) => (s.other = s.rows),
    (s) => ([s.other, s.rows] = [s.rows, s.other]),
    (s, at, to) => (s.byId = { ...s.byId, [at % 3]: choose(s.rows, to) ?? row(ids++) }),
    (s, at) => (s.map = new Map([...s.map].slice(at % 2)).set(at % 3, row(ids++))),
    (s, at, to) => s.rows.length > 0 && (choose<any>(s.rows, at).n = to),
    (s, at, to) => s.rows.length > 0 && choose<any>(s.rows, at).tags.push(to),
    (s, at) => s.rows.splice(at % 4, 1),
  ];
  const pick = fc.nat(59);
  const commit = fc.array(fc.tuple(fc.nat(edits.length - 1), pick, pick), {
    minLength: 1,
    maxLength: 3,
  });
  const step = fc.record({
    who: fc.nat(1),
    commit,
    how: fc.constantFrom('keep', 'keep', 'undo', 'roll back'),
    sync: fc.boolean(),
  });
  check(
    fc.property(fc.array(step, { maxLength: 12, size: 'max' }), (steps) => {
      const peers = pair({ ...stateOf(4).doc, other: [] });
      const histories = peers.map(({ state }) => createHistory(state));
      for (const { who, commit, how, sync } of steps) {
        const { state, doc } = peers[who];
        const run = () => commit.forEach(([edit, at, to]) => edits[edit](state, at, to));
        if (how === 'roll back') rolledBack(run);
        else batch(run);
        if (how === 'undo') histories[who].undo();
        if (sync) exchange(peers[0].doc, peers[1].doc);
        expect(contentOf(peer({}, copyOf(doc)).state)).toEqual(contentOf(state));
      }
      exchange(peers[0].doc, peers[1].doc);
      expect(contentOf(peers[0].state)).toEqual(contentOf(peers[1].state));
    }),
    200,
  );
});

import fc from 'fast-check';
import { batch, createHistory, observe, view } from 'notifying';
import { expect, test } from 'vitest';
import { createStore } from '../model/store';
import { rolledBack, runsOf } from '../support/effects';
import { check } from '../support/property';
import { record } from '../support/recorder';
import { choose } from '../support/state';

const row = (id) => ({ id, n: id % 3 });

test('a view of a function follows the list that it gives, and items in both keep their work', () => {
  const state = observe({ rows: [1, 2, 3].map(row) });
  const asked = [];
  const labels = view(() => state.rows)
    .map(({ id, n }) => (asked.push(id), { text: `${id}:${n}` }))
    .live();
  const [heard, old, [, second]] = [record(labels), state.rows, labels];
  state.rows = [...state.rows.slice(1), row(4)];
  expect([asked, labels[0] === second, heard.take().length]).toEqual([[1, 2, 3, 4], true, 2]);

  old.pop();
  old[0].n = 9;
  state.rows[0].n = 7;
  expect(labels.map(({ text }) => text)).toEqual(['2:7', '3:0', '4:1']);
  expect(asked.length).toBe(5);
});

test('it may give any kind of collection, or none', () => {
  const state = observe<any>({ source: null });
  const total = view<any>(() => state.source).sum(({ n }) => n);
  const seen = runsOf(() => total.value);
  state.source = new Map([['a', row(1)]]);
  state.source = [row(2)];
  state.source[0].n = 5;
  state.source = undefined;
  expect(seen).toEqual([0, 1, 2, 5, 0]);
});

test('anything else is an error for the writer, and the view recovers', () => {
  const state = observe<any>({ source: [1] });
  const items = view(() => state.source).live();
  expect(() => (state.source = 5)).toThrow('view() needs an observed value but got a number');
  state.source = [2];
  expect([...items]).toEqual([2]);
  expect(() => view(() => [1]).live()).toThrow('needs an observed value');
});

test('a disposed view does not call it again', () => {
  const state = observe({ rows: [1] });
  let calls = 0;
  view(() => (calls++, state.rows))
    .live()
    .dispose();
  state.rows = [2];
  expect(calls).toBe(1);
});

test('it may go from a list that owns its items to one that refers to them', () => {
  const { store, issue, bug } = createStore();
  const colours = view<any>(() => (issue.editing ? issue.labels : store.labels))
    .map(({ colour }) => colour)
    .live();
  for (const [editing, colour] of [
    [true, 'pink'],
    [false, 'grey'],
  ] as const) {
    issue.editing = editing;
    bug.colour = colour;
    expect([...colours]).toEqual(editing ? [colour] : [colour, 'blue']);
  }
});

test('views over replaced sources equal the native chain, also after a rollback or an undo', () => {
  let ids = 10;
  const edits: ((state, at: number) => unknown)[] = [
    (s, at) => (s.rows = s.rows.filter((_, index) => index !== at % 4)),
    (s) => (s.rows = [...s.rows, row(ids++)]),
    (s) => (s.rows = [...s.rows].reverse()),
    (s) => ([s.rows, s.other] = [s.other, s.rows]),
    (s) => (s.other = [...s.rows]),
    (s) => (s.showsOther = !s.showsOther),
    (s) => s.rows.push(row(ids++)),
    (s) => s.other.shift(),
    (s, at) => s.rows.length > 0 && choose<any>(s.rows, at).n++,
    (s, at) => s.other.length > 0 && choose<any>(s.other, at).n++,
  ];
  const chain = (rows) =>
    rows
      .filter(({ n }) => n % 3)
      .sort((a, b) => a.n - b.n)
      .map(({ id, n }) => `${id}:${n}`);
  const commit = fc.array(fc.tuple(fc.nat(edits.length - 1), fc.nat(11), fc.boolean()), {
    maxLength: 5,
  });
  const step = fc.tuple(commit, fc.constantFrom('keep', 'keep', 'undo', 'roll back'));
  check(
    fc.property(fc.array(step, { maxLength: 10, size: 'max' }), (steps) => {
      const state = observe({ rows: [1, 2, 3, 4].map(row), other: [], showsOther: false });
      const source = () => (state.showsOther ? state.other : state.rows);
      const [shown, history] = [chain(view(source)).live(), createHistory(state)];
      const expectSame = () => expect([...shown]).toEqual(chain([...source()]));
      for (const [list, how] of steps) {
        (how === 'roll back' ? rolledBack : batch)(() => {
          for (const [edit, at, reads] of list) {
            edits[edit](state, at);
            if (reads) expectSame();
          }
        });
        if (how === 'undo') history.undo();
        expectSame();
      }
    }),
    400,
  );
});

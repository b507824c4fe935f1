import fc from 'fast-check';
import {
  batch,
  createHistory,
  hookSetters,
  intercept,
  observe,
  subscribe,
  transaction,
  view,
} from 'notifying';
import { devtools } from 'notifying/devtools';
import { local, model } from 'notifying/model';
import { expect, onTestFinished, test, vi } from 'vitest';
import { plainCopy, shapeOf } from '../support/graph';
import { check } from '../support/property';
import { fail, record, thrownBy } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';
import { installExtension } from './extension';

function connect(state) {
  const requests = [];
  const extension = installExtension((request) => requests.push(request));
  const stop = devtools(state, { name: 'App' });
  onTestFinished(stop);
  return {
    extension,
    requests,
    stop,
    names: () =>
      requests.filter(({ action }) => action).map(({ action }) => JSON.parse(action).action.type),
    shown: (at = -1) => JSON.parse(requests.at(at).payload),
    jumpTo: (at) => extension.dispatch({ type: 'JUMP_TO_STATE', index: at }, requests[at].payload),
    load: (data) =>
      extension.dispatch({
        type: 'IMPORT_STATE',
        nextLiftedState: { computedStates: [{ state: data }] },
      }),
  };
}

class Counter {
  n = 0;
  log = [];
  isOpen = false;
  constructor() {
    hookSetters(this);
  }
  add() {
    this.n++;
    this.note();
  }
  note() {
    this.log.push(this.n);
  }
}
model(Counter, { isOpen: local });

test('each commit is one entry, named for its write, with the state as it left it', () => {
  const state = observe<any>({ todos: [], tags: new Set() });
  subscribe(state.todos, () => state.tags.add('seen'));
  const { extension, names, shown, requests } = connect(state);
  state.todos.push({ done: false });
  state.todos[0].done = true;
  thrownBy(() => transaction(() => fail(state.todos.pop())));
  batch(() => [(state.n = 1), delete state.n, state.todos.pop()]);
  expect(names()).toEqual([
    'push /todos',
    'add /tags/seen',
    'assign /todos/0/done',
    'assign /n and 2 more',
  ]);
  expect([extension.config.name, shown(0), shown(1)]).toEqual([
    'App',
    { todos: [], tags: [] },
    { todos: [{ done: false }], tags: [] },
  ]);
  expect(JSON.parse(requests.at(-1).action).action.changes).toEqual([
    'assign /n',
    'delete /n',
    'pop /todos',
  ]);
});

test("an entry is named for a model's outermost method, and a listener's response is not", () => {
  const state = observe({ counter: new Counter(), seen: 0 });
  const { names } = connect(state);
  batch(() => [state.counter.note(), state.counter.add()]);
  subscribe(state.counter, () => state.seen++);
  state.counter.add();
  expect(names()).toEqual(['Counter.note, Counter.add', 'Counter.add', 'assign /seen']);
});

test("a view's changes are no entries, and it follows a jump", () => {
  const state = observe<any>({ rows: [1] });
  state.big = view(state.rows)
    .filter((n) => n > 1)
    .live();
  const { names, jumpTo } = connect(state);
  state.rows.push(2);
  jumpTo(0);
  expect([names(), [...state.big]]).toEqual([['push /rows'], []]);
});

test('a jump is one external commit, which is no entry and no undo step', () => {
  const state = observe({ counter: new Counter(), seen: 0 });
  const [{ names, jumpTo }, history] = [connect(state), createHistory(state)];
  state.counter.add();
  state.counter.isOpen = true;
  history.clear();
  const heard = record(state);
  subscribe(state.counter, () => state.seen++);
  jumpTo(0);
  expect([heard.commits.length, heard.commits[0][0].origin, history.undo()]).toEqual([
    2,
    'devtools',
    false,
  ]);
  expect([state.counter.n, state.counter.isOpen, names().length]).toEqual([0, true, 2]);
});

test('jumps bring back any state, with its kinds and sharing', () => {
  check(
    fc.property(
      states(),
      editLists({ links: 'shared' }),
      fc.array(fc.nat()),
      (start, edits, picks) => {
        const state = observe({ free: plainCopy(start), step: 0 });
        const { jumpTo, stop } = connect(state);
        const shapes = [shapeOf(state)];
        for (const edit of edits) {
          batch(() => [applyEdit(state.free, edit), state.step++]);
          shapes.push(shapeOf(state));
        }
        for (const pick of picks) {
          jumpTo(pick % shapes.length);
          expect(shapeOf(state)).toEqual(shapes[pick % shapes.length]);
        }
        stop();
      },
    ),
    60,
  );
});

test('commit, revert and reset start the history afresh', () => {
  const state = observe({ n: 0 });
  const { extension, requests } = connect(state);
  const after = (type, text?) => (
    extension.dispatch({ type }, text),
    [state.n, requests.at(-1).type, requests.at(-1).payload]
  );
  state.n = 1;
  expect(after('COMMIT')).toEqual([1, 'INIT', '{"n":1}']);
  state.n = 2;
  expect(after('ROLLBACK', '{"n":1}')).toEqual([1, 'INIT', '{"n":1}']);
  expect(after('RESET')).toEqual([0, 'INIT', '{"n":0}']);
});

test('a pause makes no entries, and a jump across it works', () => {
  const state = observe({ rows: [new Counter()] });
  const [row, { extension, names, jumpTo }] = [state.rows[0], connect(state)];
  extension.dispatch({ type: 'PAUSE_RECORDING', status: true });
  for (let n = 0; n < 100; n++) state.rows = [];
  extension.dispatch({ type: 'PAUSE_RECORDING', status: false });
  state.rows.push(new Counter(), new Counter());
  jumpTo(0);
  expect([names(), state.rows.length, state.rows[0] === row]).toEqual([['push /rows'], 1, true]);
});

test('an import keeps Maps, Sets, Dates and classes', () => {
  const make = (ids) => ({
    byId: new Map(ids.map((id) => [id, { tags: new Set([`${id}`]) }])),
    rows: ids.map((id) => ({ at: new Date(id) })),
    counter: Object.assign(new Counter(), { n: ids.length }),
  });
  const exported = connect(observe(make([2, 3]))).shown();
  const state = observe(make([1]));
  const { load, requests } = connect(state);
  load(exported);
  expect(state).toStrictEqual(make([2, 3]));
  expect(requests.at(-1).type).toBe('STATE');
});

test('what JSON cannot hold is shown as a note, and a jump still brings it back', () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => void vi.restoreAllMocks());
  const state = observe<any>({ big: 1n, n: 0 });
  state.self = state;
  const { shown, jumpTo } = connect(state);
  batch(() => [state.n++, state.big++]);
  expect(shown()).toEqual({
    big: expect.stringMatching(/not shown: a bigint/),
    n: 1,
    self: '(not shown: a cycle)',
  });
  jumpTo(0);
  expect([state.big, state.self]).toEqual([1n, state]);
});

test('entries that look the same in JSON are told apart', () => {
  const errors = ['a', 'b', 'c'].map((message) => new Error(message));
  const state = observe({ error: errors[0] });
  const { extension, requests, jumpTo, shown } = connect(state);
  state.error = errors[1];
  state.error = errors[2];
  jumpTo(1);
  expect([state.error, shown()]).toEqual([
    errors[1],
    { error: '(not shown: an instance of Error)' },
  ]);
  extension.dispatch({ type: 'JUMP_TO_ACTION', actionId: 2 }, requests[2].payload);
  expect(state.error).toBe(errors[2]);
  extension.dispatch({ type: 'ROLLBACK' }, requests[0].payload);
  expect(state.error).toBe(errors[0]);
});

test('an import leaves alone what JSON cannot make', () => {
  const live = {
    url: new URL('https://example.com'),
    element: { $$typeof: 1 },
    big: 1n,
    run: fail,
  };
  const state = observe({ ...live, n: 0 });
  const { load, shown } = connect(state);
  load({ ...shown(), n: 1 });
  expect(state.n).toBe(1);
  for (const [key, value] of Object.entries(live)) expect(state[key]).toBe(value);
});

test('a command that fails is shown in the monitor, and changes nothing', () => {
  const state = observe({ a: 0, b: 0 });
  const { extension, jumpTo, load, names } = connect(state);
  batch(() => [state.a++, state.b++]);
  const allow = intercept(state, () => fail(), { path: ['b'] });
  jumpTo(0);
  allow();
  load([]);
  load(undefined);
  extension.dispatch({ type: 'JUMP_TO_ACTION' }, '{');
  extension.listener({ type: 'START' });
  state.a++;
  expect([state, names().length]).toEqual([{ a: 2, b: 1 }, 2]);
  expect(extension.errors).toEqual(
    [/refused/, /cannot turn/, /Import a file/, /JSON/].map((each) => expect.stringMatching(each)),
  );
});

test('after it is stopped, nothing is sent or obeyed', () => {
  const state = observe({ n: 0 });
  const { extension, requests, stop } = connect(state);
  stop();
  state.n++;
  expect([requests.length, extension.listener]).toEqual([1, undefined]);
});

test('bad arguments are refused', () => {
  expect(() => devtools({})).toThrow(/devtools\(\) needs an observed value/);
  expect(() => devtools(observe({}), { name: 1 })).toThrow(/a string as its name/);
});

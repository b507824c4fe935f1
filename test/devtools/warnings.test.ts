import fc from 'fast-check';
import {
  createHistory,
  hookMethods,
  hookSetters,
  NotifyingArray,
  observe,
  opaque,
  reconcile,
  trackChanges,
  transaction,
  view,
} from 'notifying';
import { devtools } from 'notifying/devtools';
import { ignored, model, ref } from 'notifying/model';
import { bindYjs } from 'notifying/yjs';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { plainCopy } from '../support/graph';
import { check } from '../support/property';
import { fail, thrownBy } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';

let warn;
beforeEach(() => {
  vi.useFakeTimers();
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => void [vi.useRealTimers(), vi.restoreAllMocks()]);

function watched(data) {
  const state = observe(data);
  onTestFinished(devtools(state));
  return state;
}

/** The warnings since the last call. */
function warnings(wait = 1000) {
  vi.advanceTimersByTime(wait);
  return warn.mock.calls.splice(0).flat();
}

const about = (path, rest) => expect.stringMatching(new RegExp(`^notifying: ${path} .*${rest}`));
const KEPT = 'reference from before.*observe\\(\\)';

describe('a write through a reference from before', () => {
  test.each<any>([
    ['right after it was stored', (s, row) => [s.rows.push(row), (row.n = 1)], '/rows/0/n'],
    [
      'and a heard one beside it',
      (s, row) => [s.rows.push(row), (row.n = 1), (s.rows[0].m = 1)],
      '/rows/0/n',
    ],
    ['through an assignment', (s) => ((s.byId.a ??= {}).n = 1), '/byId/a/n'],
    ['that deletes', (s, row) => [(s.row = row), delete row.n], '/row/n'],
    ['to an index', (s) => ((s.more = [1])[0] = 2), '/more/0'],
    ['in a Map', (s, row) => [s.map.set(7, row), row.n++], '/map/7/n'],
    [
      'before a reorder',
      (s, row) => [s.rows.push({}, row), row.n++, s.rows.reverse()],
      '/rows/0/n',
    ],
    [
      'before a spread',
      (s, row) => [s.rows.push(row), row.n++, (s.rows = [...s.rows])],
      '/rows/0/n',
    ],
    [
      'before a move',
      (s, row) => [s.rows.push(row), row.n++, (s.byId.a = s.rows.pop())],
      '/byId/a/n',
    ],
  ])('%s', (_, edit, path) => {
    edit(watched({ rows: [], byId: {}, map: new Map() }), { n: 0 });
    expect(warnings()).toEqual([about(path, KEPT)]);
  });

  test('is told once for a field of all rows, however large the state', () => {
    const rows = Array.from({ length: 10_000 }, () => ({ a: 0, b: 0 }));
    watched({ rows: [...rows] });
    for (const row of rows.slice(-3)) row.a++;
    expect(warnings(5000)).toEqual([about('/rows/9997/a', KEPT)]);
    rows[0].a++;
    rows[1].b++;
    expect(warnings(5000)).toEqual([about('/rows/1/b', KEPT)]);
  });
});

class Child {
  parent;
  constructor(parent) {
    this.parent = parent;
    hookSetters(this);
  }
}

test('a back-pointer is told once, unless it has a role', () => {
  class Ignoring extends Child {}
  class Referring extends Child {}
  model(Ignoring, { parent: ignored });
  model(Referring, { parent: ref(() => state) });
  const state = watched({ id: 1, children: [] });
  state.children.push(new Ignoring(state), new Referring(state));
  expect(warnings()).toEqual([]);
  state.children.push(new Child(state), new Child(state));
  expect(warnings()).toEqual([about('/children/2/parent', 'points back.*ignored.*ref')]);
});

test('a back-pointer is named, and not the list that leads to it', () => {
  const board = observe({ issues: [] });
  board.issues.push(new Child(board));
  watched({ selected: board.issues[0], board });
  expect(warnings()).toEqual([about('/selected/parent', 'points back')]);
});

test('the rows of a dictionary count as one place', () => {
  const rows = [1, 2].map((id) => ({ id, n: 0 }));
  watched({ byId: { 1: rows[0], 2: rows[1] } });
  for (const row of rows) row.n++;
  expect(warnings()).toEqual([about('/byId/1/n', KEPT)]);
});

class Cart {
  address = new (class Address {
    city = '';
  })();
  total = 0;
  items = [];
}

test.each<any>([
  ['a field', (cart) => cart.total++],
  ['an instance inside it', (cart) => (cart.address.city += 'x')],
  ['its data', (cart) => cart.items.push(1)],
])('an unhooked instance is told when %s has changed', (_, edit) => {
  const state = watched({ idle: new Cart() });
  edit((state.cart = new Cart()));
  state.same = state.cart;
  expect(warnings()).toEqual([about('/cart', 'instance of Cart.*hookSetters.*opaque')]);
  edit(state.cart);
  expect(warnings()).toEqual([]);
});

test('plain data that a Set or a shallow collection holds is told when it has changed', () => {
  const [member, item] = [{ n: 0 }, { n: 0 }];
  watched({ set: new Set([member]), list: NotifyingArray.of(item) });
  member.n = item.n = 1;
  expect(warnings()).toEqual([
    about('/set/.*', 'observe\\(\\)'),
    about('/list/0', 'observe\\(\\)'),
  ]);
});

describe('correct code raises none', () => {
  test('values that are meant to be unobserved', () => {
    class Moment {
      get week() {
        return (this.cache ??= 1);
      }
      valueOf() {}
    }
    const state = watched({
      moment: new Moment(),
      cart: opaque(new Cart()),
      late: new Cart(),
      query: hookMethods(new URLSearchParams(), ['set']),
      text: new Y.Text(),
      abort: new AbortController(),
      bytes: new Uint8Array(1),
    });
    bindYjs(observe([state.text]), new Y.Doc().getArray());
    state.cart.total += state.moment.week;
    hookSetters(state.late).total++;
    state.query.set('a', '1');
    state.text.insert(0, 'a');
    state.abort.abort();
    expect(warnings()).toEqual([]);
  });

  test('a row that is edited while it is out of the state, or through a setter', () => {
    const state = watched({
      rows: [{ inner: { n: 0 } }],
      _n: 0,
      set n(n) {
        this._n = n;
      },
    });
    const row = state.rows.pop();
    row.inner.n++;
    expect(warnings()).toEqual([]);
    state.rows.push(row);
    state.n = 1;
    expect(warnings()).toEqual([]);
  });

  test('any edits, with sharing, views, rollbacks, undo, revert and reconcile', () => {
    check(
      fc.property(states(), editLists({ links: 'shared' }), (start, edits) => {
        const state = observe<any>({ free: plainCopy(start), rows: [] });
        const [history, tracker] = [createHistory(state.free), trackChanges(state.free)];
        Object.assign(state, { history, tracker, last: view(state.rows).slice(0, 3).live() });
        const stop = devtools(state);
        for (const edit of edits) {
          const step = edit.operation % 7;
          if (step === 0) thrownBy(() => transaction(() => fail(applyEdit(state.free, edit))));
          else applyEdit(state.free, edit);
          if (step === 1) history.undo();
          if (step === 2) tracker.revert();
          if (step === 3) reconcile(state.free, start);
          if (step === 4) state.rows.unshift({ n: edit.to });
          if (step === 5) state.rows.splice(1, 1).forEach((row) => [row.n++, state.rows.push(row)]);
          if (edit.to % 2) expect(warnings(250)).toEqual([]);
        }
        expect(warnings()).toEqual([]);
        stop();
      }),
    );
  });
});

test('stopping ends the watch', () => {
  const data = { n: 0 };
  devtools(observe(data))();
  data.n++;
  expect([warnings(), vi.getTimerCount()]).toEqual([[], 0]);
});

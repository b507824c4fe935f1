import { batch, createHistory, observe } from 'notifying';
import { bindYjs } from 'notifying/yjs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { copyOf, exchange, pair, peer, send } from './support';

describe("a write by index just after a peer's unshift removes that row", () => {
  function start() {
    const [a, b] = pair({ seen: 0, rows: Array.from({ length: 30 }, (_, id) => ({ id })) });
    // Reading by index makes Yjs remember a position.
    a.type.get('rows').get(3);
    // The parent is written first, so that its observers run first.
    batch(() => [b.state.seen++, b.state.rows.unshift({ id: 'new' })]);
    const gone = [];
    const remove = () => gone.push(a.state.rows.splice(3, 1)[0].id);
    function check() {
      exchange(a.doc, b.doc);
      const ids = ['new', ...Array(30).keys()].filter((id) => !gone.includes(id));
      for (const rows of [a.state.rows, b.state.rows])
        expect(rows.map(({ id }) => id)).toEqual(ids);
      expect(ids).toHaveLength(30);
    }
    return { a, b, remove, check };
  }

  test.each([false, true])(
    'in an observer of the parent, after another write: %s',
    (writesFirst) => {
      const { a, b, remove, check } = start();
      a.type.observe(function once() {
        a.type.unobserve(once);
        if (writesFirst) a.state.seen = 9;
        remove();
      });
      send(b.doc, a.doc);
      check();
    },
  );

  test('in the transaction that applies it', () => {
    const { a, b, remove, check } = start();
    a.doc.transact(() => [send(b.doc, a.doc), remove()]);
    check();
  });
});

test.each<any>([
  ['list', () => ['welcome'], (state) => state.pop(), []],
  ['object', () => ({ tip: 'welcome' }), (state) => delete state.tip, {}],
])('an emptied %s is not filled again by a new client', (_, defaults, empty, expected) => {
  const first = peer(defaults());
  empty(first.state);
  const second = peer(defaults(), copyOf(first.doc));
  expect([second.state, second.updates]).toEqual([expected, []]);
});

test('Y.UndoManager undoes edits, but not the first fill, even in one batch', () => {
  const [state, type] = [observe({ n: 0 }), new Y.Doc().getMap('root')];
  const manager = new Y.UndoManager(type, { trackedOrigins: new Set([state, null]) });
  batch(() => [bindYjs(state, type), (state.n = 1)]);
  manager.undo();
  expect([state, manager.canUndo()]).toEqual([{ n: 0 }, false]);
});

describe('a step inside a row that a peer has parted is gone', () => {
  test.each<any>([
    ['a peer edits a shared row in the list', (state) => state.rows[0].n++],
    ['a peer edits it as the selection', (state) => state.selected.n++],
  ])('%s', (_, edit) => {
    const row = { title: 'old', n: 0 };
    const [a, b] = pair({ name: 'old', rows: [row, { title: 'other' }], selected: row });
    const history = createHistory(a.state);
    a.state.selected.title = 'new';
    a.state.name = 'new';
    exchange(a.doc, b.doc);
    edit(b.state);
    exchange(a.doc, b.doc);
    expect([history.undo(), a.state.name, history.canUndo]).toEqual([true, 'old', false]);
  });

  test('but a peer that only selects another row leaves the step', () => {
    const row = { title: 'old' };
    const [a, b] = pair({ rows: [row], selected: row });
    const history = createHistory(a.state);
    a.state.selected.title = 'new';
    exchange(a.doc, b.doc);
    b.state.selected = { title: 'other' };
    exchange(a.doc, b.doc);
    expect([history.undo(), a.state.rows[0].title]).toEqual([true, 'old']);
  });
});

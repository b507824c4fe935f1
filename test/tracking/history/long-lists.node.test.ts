import fc from 'fast-check';
import {
  applyPatch,
  batch,
  createHistory,
  hookSetters,
  NotifyingArray,
  observe,
  reconcile,
  subscribe,
} from 'notifying';
import { holds, model } from 'notifying/model';
import { describe, expect, it } from 'vitest';
import { collect, survivors } from '../../support/gc.node';
import { aliasing, commitsOf, lines, row, runLines, tables } from '../../support/lines';
import { checkAsync } from '../../support/property';

const longRows = () => Array.from({ length: 900 }, (_, id) => row(1000 + id));

function start(rows: any = longRows()) {
  const state = observe({ ...tables(), rows });
  return [state, createHistory(state)] as const;
}

describe('a step that replaces a long list', () => {
  it('does not keep that list, but undo and redo bring back its very items', async () => {
    const [state, history] = start();
    const items = [...state.rows];
    const refs = [1, 2, 3].map((id) => {
      const ref = new WeakRef(state.rows);
      state.rows = [...state.rows.slice(1), row(id)];
      return ref;
    });
    const last = [...state.rows];
    expect(await survivors(refs)).toBe(0);
    while (history.undo());
    expect(state.rows.map((item) => items.indexOf(item))).toEqual([...items.keys()]);
    await collect();
    while (history.redo());
    expect(state.rows.map((item) => last.indexOf(item))).toEqual([...last.keys()]);
  });

  it('brings back the same list to whoever kept it, as it was', () => {
    const [state, history] = start();
    const { rows } = state;
    const [first] = rows;
    state.rows = rows.slice(1);
    rows.pop();
    first.n = 9;
    history.undo();
    expect([state.rows === rows, rows.length, first.n]).toEqual([true, 900, 1]);
  });

  it('keeps one that has a listener, a property or a class', async () => {
    let calls = 0;
    const dressers = [
      (s) => [subscribe(s.rows, () => calls++), (list) => (list.pop(), calls)],
      (s) => [(s.rows.total = 1), (list) => list.total],
      (s) => [
        (s.rows = NotifyingArray.from(s.rows)),
        (list) => +(list instanceof NotifyingArray && list.constructor !== Array),
      ],
    ];
    for (const dress of dressers) {
      const [state, history] = start();
      const probe = dress(state)[1];
      state.rows = [...state.rows, row(1)];
      await collect();
      history.undo();
      expect(probe(state.rows)).toBe(1);
    }
  });

  it('keeps the role of a model’s list', async () => {
    class Row {
      id = 0;
      constructor() {
        hookSetters(this);
      }
    }
    const state = model(observe({ rows: [] }), { rows: holds(() => new Row()) });
    reconcile(state, { rows: longRows().map(({ id }) => ({ id })) });
    const history = createHistory(state);
    state.rows = state.rows.slice(1);
    await collect();
    history.undo();
    applyPatch(state, [{ op: 'add', path: '/rows/-', value: { id: 1 } }]);
    expect([state.rows.length, state.rows.at(-1) instanceof Row]).toEqual([901, true]);
  });

  it('goes back and forth through any such lines', () =>
    checkAsync(
      fc.asyncProperty(commitsOf({ ...lines, ...aliasing }, 6), async (commits) => {
        const [state, history] = start();
        const text = () => JSON.stringify([state, state.rows === state.spare]);
        const texts = [text()];
        commits.forEach((commit, id) => {
          batch(() => [runLines(state, commit, id), (state.board.title = `step ${id}`)]);
          texts.push(text());
        });
        await collect();
        expect(commits.map(() => history.undo() && text())).toEqual(texts.slice(0, -1).reverse());
        await collect();
        expect(commits.map(() => history.redo() && text())).toEqual(texts.slice(1));
      }),
      25,
    ));
});

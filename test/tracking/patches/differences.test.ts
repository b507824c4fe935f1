import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import { applyPatch, batch, clone, createHistory, observe, onPatch, toJson } from 'notifying';
import { describe, expect, it } from 'vitest';
import { createStore } from '../../model/store';
import { contentOf, exchange, pair } from '../../storage/support';
import { shapeOf } from '../../support/graph';
import { aliasing, commitsOf, lines, row, runLines, tables } from '../../support/lines';
import { check } from '../../support/property';

function sent(state, write, options?) {
  const result = { patches: [], inverse: [] };
  const stop = onPatch(
    state,
    (patches, inverse) => Object.assign(result, { patches, inverse }),
    options,
  );
  write(state);
  stop();
  return result;
}

const opsOf = (state, write) => sent(state, write).patches.map(({ op, path }) => `${op} ${path}`);

describe('a replacement that shares children', () => {
  it.each<[string, string[]]>([
    ['append', ['add /rows/5']],
    ['prepend', ['add /rows/0']],
    ['filter', ['remove /rows/1']],
    ['swap', ['replace /rows/1/n']],
    ['swapAt', ['replace /rows/1/n']],
    ['move', ['move /rows/3']],
    ['put', ['add /byId/r1']],
    ['set', ['add /map/r1']],
    ['unset', ['remove /map/r7']],
    ['nested', ['replace /board/title', 'add /board/cards/2']],
  ])('travels as its difference: %s', (name, expected) => {
    expect(opsOf(observe(tables()), (s) => lines[name](s, { at: 1, to: 3, id: 50 }))).toEqual(
      expected,
    );
  });

  it('does so under a history, and when that undoes it', () => {
    const state = observe(tables());
    const history = createHistory(state);
    state.rows = [...state.rows, row(50)];
    expect(opsOf(state, (s) => (s.rows = s.rows.slice(1)))).toEqual(['remove /rows/0']);
    expect(opsOf(state, history.undo)).toEqual(['add /rows/0']);
    expect(opsOf(state, history.undo)).toEqual(['remove /rows/5']);
  });

  it('does so for an object with numbers as keys, wherever the new one falls', () => {
    const state = observe({ byId: { 1: row(1), 9: row(9) } });
    expect(opsOf(state, (s) => (s.byId = { ...s.byId, 5: row(5) }))).toEqual(['add /byId/5']);
  });

  it('does so for a model’s list, whose replica keeps its instances', () => {
    const [{ store }, { store: replica }] = [createStore(), createStore()];
    const [first, second] = replica.issues;
    const { patches } = sent(store, () => (store.issues = [...store.issues].reverse()));
    applyPatch(replica, patches);
    expect([...new Set(patches.map(({ op }) => op))]).toEqual(['move']);
    expect([replica.issues.at(-1) === first, replica.issues.at(-2) === second]).toEqual([
      true,
      true,
    ]);
    expect(toJson(replica)).toEqual(toJson(store));
  });

  it.each<[string, (s) => unknown, (s) => unknown, string]>([
    ['it shares none', () => {}, (s) => (s.rows = [row(0)]), 'rows'],
    ['the old list is held elsewhere', aliasing.keep, (s) => (s.rows = s.rows.slice(1)), 'rows'],
    ['the new list is', aliasing.copy, aliasing.bringBack, 'rows'],
    ['its keys are in another order', () => {}, lines.turnMap, 'map'],
    ['a new key comes first', () => {}, (s) => lines.putFirst(s, { id: 50 }), 'byId'],
  ])('goes whole if %s', (_, prepare, write, key) => {
    const state = observe(tables());
    prepare(state);
    expect(opsOf(state, write)).toEqual([`replace /${key}`]);
  });

  it('has an inverse that parts two keys again, which were given one list', () => {
    const shared = row(0);
    const state = observe({ lists: { a: [shared, row(1)], b: [shared, row(2)] } });
    const before = toJson(state);
    const list = [state.lists.a[0]];
    applyPatch(state, sent(state, (s) => (s.lists = { a: list, b: list })).inverse);
    expect(toJson(state)).toEqual(before);
  });

  it('is refused for what the format cannot hold, with the path', () => {
    const state = observe(tables());
    const before = toJson(state);
    onPatch(state, () => {});
    expect(() => (state.rows = [...state.rows, { n: 1n } as any])).toThrow('/rows/5/n');
    expect(() => (state.map = new Map<any, any>(state.map).set({}, 1))).toThrow('key of the Map');
    expect(toJson(state)).toEqual(before);
  });
});

describe('a reorder', () => {
  it('of one item is one move, of rows or of primitives', () => {
    const state = observe({ rows: [1, 2, 3, 4, 0].map(row), words: ['b', 'c', 'd', 'a'] });
    expect(sent(state, (s) => s.rows.sort((a, b) => a.id - b.id))).toEqual({
      patches: [{ op: 'move', from: '/rows/4', path: '/rows/0' }],
      inverse: [{ op: 'move', from: '/rows/0', path: '/rows/4' }],
    });
    expect(sent(state, (s) => s.words.sort(), { format: 'native' }).patches).toEqual([
      { op: 'move', from: ['words', 3], path: ['words', 0] },
    ]);
  });

  it('is the fewest moves, and keeps the identity of a replica’s items', () => {
    const longestRun = (ids) =>
      Math.max(
        ...ids.reduce(
          (runs, id) => [...runs, 1 + Math.max(0, ...runs.filter((_, at) => ids[at] < id))],
          [],
        ),
      );
    const ids = [...Array(12).keys()];
    check(
      fc.property(fc.shuffledSubarray(ids, { minLength: ids.length }), (order) => {
        const state = observe(ids.map(row));
        const replica = clone(state);
        const items = [...replica];
        const byOrder = (a, b) => order.indexOf(a.id) - order.indexOf(b.id);
        const { patches } = sent(state, () => state.sort(byOrder));
        expect(patches.map(({ op }) => op)).toEqual(
          Array(ids.length - longestRun(order)).fill('move'),
        );
        applyPatch(replica, patches);
        expect(replica.map((item) => items.indexOf(item))).toEqual(order);
      }),
    );
  });
});

it('random replacements, aliases and reorders keep all replicas right, and inverses go back', () => {
  check(
    fc.property(commitsOf({ ...lines, ...aliasing }), fc.boolean(), (commits, hasHistory) => {
      const [here, there] = pair(tables());
      const { state } = here;
      const start = toJson(state);
      const [json, native] = [toJson(state), clone(state)];
      const [inverses, nativeInverses] = [[], []];
      if (hasHistory) createHistory(state);
      const stop = onPatch(state, (patches, inverse) => {
        fastJsonPatch.applyPatch(json, structuredClone(patches), true);
        inverses.unshift(...inverse);
      });
      const stopNative = onPatch(
        state,
        (patches, inverse) => {
          applyPatch(native, structuredClone(patches));
          nativeInverses.unshift(...inverse);
        },
        { format: 'native' },
      );
      commits.forEach((commit, id) => {
        batch(() => runLines(state, commit, id));
        exchange(here.doc, there.doc);
        expect(json).toEqual(toJson(state));
        expect(shapeOf(native, { sharing: false })).toEqual(shapeOf(state, { sharing: false }));
        expect(contentOf(there.state)).toEqual(contentOf(state));
      });
      stop();
      stopNative();
      fastJsonPatch.applyPatch(json, inverses, true);
      applyPatch(native, nativeInverses);
      expect([json, toJson(native)]).toEqual([start, start]);
    }),
    200,
  );
});

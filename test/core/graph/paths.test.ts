import fc from 'fast-check';
import { NotifyingArray, batch, clone, observe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, depthsFrom, plainCopy, resolvePath, shapeOf } from '../../support/graph';
import { mirrorOf } from '../../support/mirror';
import { check } from '../../support/property';
import { fail, record, thrownBy } from '../../support/recorder';
import { applyEdit, applyEditAmong, choose, editLists, states } from '../../support/state';

type Row = { n: number };
const rowsOf = (count: number) => observe(Array.from({ length: count }, (_, n) => ({ n })));

describe('paths', () => {
  it.each<(rows: Row[]) => unknown>([
    (rows) => rows.shift(),
    (rows) => rows.unshift({ n: 9 }),
    (rows) => rows.splice(1, 2, { n: 9 }),
    (rows) => rows.reverse(),
    (rows) => rows.sort((a, b) => (a.n % 2) - (b.n % 2)),
    (rows) => rows.copyWithin(0, 2),
    (rows) => rows.fill(rows[3], 0, 2),
    (rows) => ([rows[0], rows[4]] = [rows[4], rows[0]]),
    (rows) => (rows.length = 2),
    (rows) => Array.prototype.shift.call(rows),
  ])('follow the items after %s', (move) => {
    const rows = rowsOf(5);
    const before = [...rows];
    const heard = record(rows);
    move(rows);
    for (const row of new Set([...before, ...rows])) {
      heard.take();
      row.n += 10;
      const reached = heard.paths.map((path) => resolvePath(rows, path) === row);
      expect(reached).toEqual(rows.includes(row) ? [true] : []);
    }
  });

  it('are those of the moment of the change', () => {
    const rows = rowsOf(2);
    const row = rows[1];
    const heard = record(rows);
    batch(() => (row.n++, rows.shift(), row.n++, rows.pop(), row.n++));
    expect(heard.paths).toEqual([[1], [], [0], []]);
  });

  it('end when a child is removed and start again when it returns', () => {
    const rows = rowsOf(1);
    const heard = record(rows);
    const row = rows.pop()!;
    row.n = 1;
    rows.push(row);
    row.n = 2;
    expect(heard.records.map((change) => change.method)).toEqual(['pop', 'push', 'assign']);
  });

  it('take the shortest route to a shared child, once, and the next when that goes', () => {
    const state = observe({ items: [{ n: 0 }], selected: null as Row | null });
    state.selected = state.items[0];
    const heard = record(state);
    state.selected.n++;
    state.selected = null;
    state.items[0].n++;
    expect(heard.paths).toEqual([['selected'], [], ['items', 0]]);
  });

  it('do not loop on back-pointers', () => {
    type Tree = { kids: Tree[]; parent?: Tree; n?: number };
    const root = observe<Tree>({ kids: [] });
    const child = observe<Tree>({ kids: [] });
    child.parent = root;
    root.kids.push(child);
    const [byRoot, byChild] = [record(root), record(child)];
    child.n = 1;
    root.n = 1;
    expect(byRoot.paths).toEqual([['kids', 0], []]);
    expect(byChild.paths).toEqual([[], ['parent']]);
  });

  it('are found among exponentially many routes', () => {
    const leaf = observe({ n: 0 });
    let top: object = leaf;
    for (let i = 0; i < 60; i++) top = observe({ left: { top }, right: { top } });
    const heard = record(top);
    leaf.n++;
    expect(heard.paths.map((path) => path.length)).toEqual([120]);
  });

  it('lead through a named property of an array, and through a symbol', () => {
    const key = Symbol('key');
    const list = observe(Object.assign([], { meta: { [key]: { n: 0 } } }));
    const heard = record(list);
    list.meta[key].n++;
    expect(heard.paths).toEqual([['meta', key]]);
  });

  it('still reach a listener on a container that was dropped from the tree', () => {
    const state = observe({ box: { rows: [{ n: 0 }] } });
    const { box } = state;
    const early = record(box);
    state.box = { rows: [] };
    const late = record(box.rows);
    box.rows[0].n++;
    expect([early.paths, late.paths]).toEqual([[['rows', 0]], [[0]]]);
  });

  it('are right for a container that was edited while nobody listened', () => {
    const rows = rowsOf(3);
    const [first, , last] = rows;
    record(rows).stop();
    rows.shift();
    const heard = record(NotifyingArray.of(rows));
    first.n++;
    last.n++;
    expect(heard.paths).toEqual([[0, 1]]);
  });

  it('work 100,000 levels down, in a clone too', () => {
    type Link = { next?: Link; n?: number };
    let data: Link = {};
    for (let i = 0; i < 100_000; i++) data = { next: data };
    const root = clone(observe(data));
    const heard = record(root);
    let leaf = root;
    while (leaf.next) leaf = leaf.next;
    leaf.n = 1;
    delete root.next;
    leaf.n = 2;
    expect(heard.paths.map((path) => path.length)).toEqual([100_000, 0]);
  });
});

describe('on random state', () => {
  it('edits have the results they have on plain data, aliasing included', () => {
    check(
      fc.property(states(), editLists({ links: 'cyclic' }), (data, edits) => {
        const [plain, state] = [plainCopy(data), observe(plainCopy(data))];
        record(state);
        for (const edit of edits) for (const root of [plain, state]) applyEdit(root, edit);
        expect(shapeOf(state)).toEqual(shapeOf(plain));
      }),
    );
  });

  it('a mirror fed only by records equals the tree', () => {
    check(
      fc.property(states(), editLists(), (data, edits) => {
        const state = observe(plainCopy(data));
        const mirror = mirrorOf(state);
        for (const edit of edits) applyEdit(state, edit);
        expect(shapeOf(mirror)).toEqual(shapeOf(state));
      }),
    );
  });

  it('a listener hears the same whether or not it is the only one', () => {
    check(
      fc.property(states(), editLists({ links: 'cyclic' }), (data, edits) => {
        const [alone, amongOthers] = [1, 2].map((listeners) => {
          const state = observe(plainCopy(data));
          const [heard] = Array.from({ length: listeners }, () => record(state));
          for (const edit of edits) applyEdit(state, edit);
          return shapeOf([state, heard.commits]);
        });
        expect(alone).toEqual(amongOthers);
      }),
    );
  });

  /** Makes one sure change to a container and takes it back unheard. */
  function probe(target: object, afterChange: () => void) {
    if (target instanceof Date) target.setTime(target.getTime() + 1);
    else if (target instanceof Map) target.set('probe', 1);
    else if (target instanceof Set) target.add('probe');
    else if (Array.isArray(target)) target.push('probe');
    else Reflect.set(target, 'probe', 1);
    afterChange();
    if (target instanceof Map || target instanceof Set) target.delete('probe');
    else if (Array.isArray(target)) target.pop();
    else Reflect.deleteProperty(target, 'probe');
  }

  it('each listener hears exactly what it can reach, once, by a shortest route', () => {
    const round = fc.record({
      edits: editLists({ links: 'cyclic' }, 10),
      rollBack: fc.boolean(),
      listenTo: fc.option(fc.nat()),
      stopOldest: fc.boolean(),
    });
    check(
      fc.property(states(), fc.array(round, { minLength: 1, maxLength: 6 }), (data, rounds) => {
        // The pool keeps removed containers too, so they are edited and stored again.
        const pool = new Set(containersOf(observe(plainCopy(data))));
        const listeners: { root: object; heard: ReturnType<typeof record> }[] = [];
        for (const { edits, rollBack, listenTo, stopOldest } of rounds) {
          const run = () => {
            for (const edit of edits) {
              for (const found of containersOf(applyEditAmong([...pool], edit))) pool.add(found);
            }
            if (stopOldest) listeners.shift()?.heard.stop();
            const root = choose([...pool], listenTo ?? 0);
            listeners.push({ root, heard: record(root) });
          };
          if (rollBack) expect(thrownBy(() => transaction(() => (run(), fail(0))))).toBe(0);
          else run();

          const depths = listeners.map(({ root }) => depthsFrom(root));
          for (const target of pool) {
            for (const { heard } of listeners) heard.take();
            probe(target, () => {
              const actual = listeners.map(({ root, heard }) =>
                heard.paths.map((path) => resolvePath(root, path) === target && path.length).join(),
              );
              expect(actual).toEqual(depths.map((depth) => String(depth.get(target) ?? '')));
            });
          }
        }
      }),
      200,
    );
  });
});

describe('state that was watched apart and then joined', () => {
  it('reports to the listeners of both parts, whichever come and go', () => {
    const shared = observe({ n: 0 });
    const [left, right] = [observe({ shared }), observe<{ deep?: object }>({})];
    const [first, second] = [record(left), record(right)];
    right.deep = { shared };
    second.take();
    shared.n++;
    first.stop();
    shared.n++;
    const third = record(left);
    shared.n++;
    expect([first, second, third].map(({ paths }) => paths.length)).toEqual([1, 3, 1]);
  });

  it('can still be written to after an unheard removal and the end of all listening', () => {
    const original = { child: { n: 0 } as { n: number } | null };
    const state = observe(original);
    const child = state.child!;
    const stops = [record(state).stop, record(child).stop];
    original.child = null;
    for (const stop of stops) stop();
    child.n++;
    child.n++;
    expect(child.n).toBe(2);
  });
});

import fc from 'fast-check';
import {
  applyPatch,
  batch,
  createHistory,
  notifyingType,
  observe,
  reconcile,
  subscribe,
  toJson,
  transaction,
} from 'notifying';
import { describe, expect, it } from 'vitest';
import * as Y from 'yjs';
import { createStore, Issue, issueData } from '../../model/store';
import { contentOf, copyOf, exchange, pair, peer, send } from '../../storage/support';
import { aliasing, commitsOf, lines, row, runLines, tables } from '../../support/lines';
import { check } from '../../support/property';
import { fail, record, thrownBy } from '../../support/recorder';
import { RingBuffer, ringState } from '../../support/ring-buffer';
import { external as theirs, travelAll } from './support';

const idsOf = (rows) => rows.map(({ id }) => id);

function start(data: any = tables()) {
  const state = observe(data);
  return [state, createHistory(state, { rebase: true, limit: Infinity })] as const;
}

describe('with rebase, undo', () => {
  it('takes back my edit to a list that another has added to, and redo brings it back', () => {
    const [s, history] = start();
    s.rows.splice(1, 1, row(50));
    theirs(() => [s.rows.unshift(row(60)), s.rows.push(row(61))]);
    const heard = record(s);
    expect([history.undo(), idsOf(s.rows)]).toEqual([true, [60, 0, 1, 2, 3, 4, 61]]);
    expect(heard.records).toMatchObject([{ type: 'splice', index: 2, method: 'undo' }]);
    theirs(() => s.rows.shift());
    expect([history.redo(), idsOf(s.rows)]).toEqual([true, [0, 50, 2, 3, 4, 61]]);
  });

  it.each<[string, (s) => unknown]>([
    ['a sort', (s) => s.rows.reverse()],
    ['two splices', (s) => s.rows.unshift(s.rows.pop())],
    ['a replacement', lines.sorted],
    ['a replacement that swaps it', (s) => lines.swap(s, { at: 5 })],
  ])('finds my row after %s', (_, write) => {
    const [s, history] = start();
    s.rows.push(row(51));
    theirs(() => write(s));
    const others = idsOf(s.rows).filter((id) => id !== 51);
    history.undo();
    expect(idsOf(s.rows)).toEqual(others);
  });

  it('finds my number after a sort, and takes no equal one for it otherwise', () => {
    const [s, history] = start([5, 3, 4]);
    s.push(1);
    theirs(() => s.sort());
    expect([history.undo(), [...s]]).toEqual([true, [3, 4, 5]]);
    s.push(3);
    theirs(() => s.pop());
    expect([history.undo(), [...s]]).toEqual([false, [3, 4, 5]]);
  });

  it('takes back a push of a row that was there already, after a reorder of the two', () => {
    const [s, history] = start();
    s.rows = [...s.rows, s.rows[0]];
    s.rows = [...s.rows.slice(1), row(50)];
    travelAll(history.undo);
    expect(idsOf(s.rows)).toEqual([0, 1, 2, 3, 4]);
  });

  it('does not bring back a row that I moved and another removed', () => {
    for (const move of [(rows) => rows.push(rows.shift()), (rows) => rows.reverse()]) {
      const [s, history] = start();
      batch(() => move(s.rows));
      theirs(() => (s.rows = s.rows.filter(({ id }) => id !== 0)));
      history.undo();
      expect(idsOf(s.rows)).toEqual([1, 2, 3, 4]);
    }
  });

  it('neither doubles nor loses a row that we both moved, or that another removed', () => {
    const moves = [
      (list) => ([list[0], list[1]] = [list[1], list[0]]),
      (list) => list.push(list.shift()),
      (list) => [list.push(list[0]), list.shift()],
    ];
    const ids = (list) => idsOf(list).sort();
    for (const move of moves) {
      for (const write of [...moves, ...[0, 1, 2].map((at) => (list) => list.splice(at, 1))]) {
        const [s, history] = start([0, 1, 2].map(row));
        batch(() => move(s));
        theirs(() => write(s));
        const expected = ids(s);
        history.undo();
        expect(ids(s)).toEqual(expected);
      }
    }
  });

  it('still knows a row that I added or moved, and moved again, before another touched it', () => {
    const [s, history] = start([0, 1].map(row));
    s.push(row(2));
    s.reverse();
    theirs(() => s.push(s.shift()));
    travelAll(history.undo);
    expect(idsOf(s).sort()).toEqual([0, 1]);
    for (const to of [1, 0]) batch(() => s.splice(to, 0, ...s.splice(idsOf(s).indexOf(0), 1)));
    theirs(() => s.splice(idsOf(s).indexOf(0), 1));
    travelAll(history.undo);
    expect(idsOf(s)).toEqual([1]);
  });

  it('brings a deleted key back with the value that has gone on from its old one', () => {
    const [s, history] = start({ byId: { kept: {} } });
    for (const n of [4, 8]) s.byId = { ...s.byId, a: { n } };
    for (const travel of [history.undo, history.redo, history.undo]) travelAll(travel);
    expect([history.redo(), toJson(s.byId)]).toEqual([true, { kept: {}, a: { n: 4 } }]);
  });

  it('leaves a card that I moved to one list where another has moved it since', () => {
    const [s, history] = start({ a: [row(1)], b: [], c: [] });
    batch(() => [s.b.push(s.a[0]), s.a.shift()]);
    theirs(() => s.c.push(s.b.pop()));
    history.undo();
    expect([s.a, s.b, s.c].map(idsOf)).toEqual([[], [], [1]]);
  });

  it.each([false, true])(
    'does not double a removed row that a fetch brought back (%s)',
    (wasMoved) => {
      const fetched = () => [1, 2, 3].map((id) => ({ id }));
      const rows = observe(fetched());
      const history = createHistory(rows, { rebase: true });
      const ids = () => rows.map(({ id }) => id).sort();
      if (wasMoved) rows.reverse();
      rows.pop();
      batch(() => reconcile(rows, fetched(), { key: ({ id }) => id }), { external: true });
      while (history.undo()) expect(ids()).toEqual([1, 2, 3]);
      while (history.redo());
      expect(ids()).toEqual([1, 2, 3]);
    },
  );

  it('brings a removed row back if the fetch that had it was rolled back', () => {
    const rows = observe([{ id: 1 }]);
    const history = createHistory(rows, { rebase: true });
    rows.pop();
    thrownBy(() => transaction(() => (rows.push({ id: 1 }), fail()), { external: true }));
    history.undo();
    expect(rows).toEqual([{ id: 1 }]);
  });

  it('does not double a fetched row after a second fetch of it was rolled back', () => {
    const rows = observe([{ id: 1 }]);
    const history = createHistory(rows, { rebase: true });
    rows.pop();
    batch(() => rows.push({ id: 1 }), { external: true });
    thrownBy(() =>
      transaction(() => (rows.pop(), rows.push({ id: 1 }), fail()), { external: true }),
    );
    history.undo();
    expect(rows).toEqual([{ id: 1 }]);
  });

  it('finds my row by its id after a Yjs peer has moved it', () => {
    const [me, other] = pair([2, 3].map(row));
    const history = createHistory(me.state, { rebase: true });
    me.state.push(row(1));
    send(me.doc, other.doc);
    other.state.sort((a, b) => a.id - b.id);
    send(other.doc, me.doc);
    expect([history.undo(), idsOf(me.state)]).toEqual([true, [2, 3]]);
  });

  it('keeps another’s edit to a row that I dragged and then swapped', () => {
    const [s, history] = start([0, 1].map(row));
    batch(() => s.push(s.shift()));
    s[1] = { ...s[1], n: 9 };
    theirs(() => (s[1].note = 'theirs'));
    travelAll(history.undo);
    expect(toJson(s)).toEqual([{ ...row(0), note: 'theirs' }, row(1)]);
  });

  it('keeps another’s entry in a dictionary that I started', () => {
    const [s, history] = start({ byId: {}, map: new Map() });
    batch(() => Object.assign(s, { byId: { ...s.byId, a: 1 }, map: new Map(s.map).set('a', 1) }));
    theirs(() => [(s.byId.b = 2), s.map.set('b', 2)]);
    history.undo();
    expect(toJson(s)).toEqual({ byId: { b: 2 }, map: { b: 2 } });
  });

  it('points back at a list of another state, and puts a sorted Map back in order', () => {
    const library = observe({ all: [0, 1].map(row), liked: [] });
    library.liked.push(library.all[0]);
    const [s, history] = start({ ...tables(), rows: library.all });
    batch(() => [(s.rows = library.liked), lines.turnMap(s)]);
    history.undo();
    expect([s.rows === library.all, idsOf(library.liked)]).toEqual([true, [0]]);
    expect([...s.map.keys()]).toEqual(['r7', 'r8']);
  });

  it('leaves a key or an index alone that another has written since, even back to my value', () => {
    const [s, history] = start({ a: 0, b: 0, cells: ['', ''] });
    batch(() => ([s.a, s.b, s.cells[0]] = [1, 1, 'x']));
    theirs(() => [(s.a = 2), (s.a = 1), (s.cells[0] = 'o')]);
    history.undo();
    expect(toJson(s)).toEqual({ a: 1, b: 0, cells: ['o', ''] });
  });

  it('goes back to what the other wrote, if I wrote after them', () => {
    const [s, history] = start({ a: 0 });
    s.a = 1;
    theirs(() => (s.a = 2));
    s.a = 3;
    expect([history.undo(), s.a, history.undo(), s.a]).toEqual([true, 2, false, 2]);
  });

  it('passes over steps with nothing left to do', () => {
    const [s, history] = start();
    s.board.title = 'mine';
    s.rows[0].n = 9;
    s.rows.push(row(50));
    s.numbers.pop();
    theirs(() => [s.rows.shift(), s.rows.pop(), (s.numbers = [7])]);
    expect([history.undo(), s.board.title, history.canUndo]).toEqual([true, '', false]);
    expect([history.redo(), s.board.title, history.canRedo]).toEqual([true, 'mine', false]);
  });

  it('takes a replacement back as its difference', () => {
    const [s, history] = start();
    batch(() => {
      s.rows = s.rows.filter(({ id }) => id !== 2);
      s.rows = s.rows.map((r) => (r.id === 4 ? { ...r, n: 9 } : r));
      s.spare = [...s.spare, row(50)];
      s.byId = { r6: s.byId.r6, r50: row(50) };
      s.map = new Map(s.map).set('r50', row(50));
    });
    const edit = (state) => {
      state.rows.at(-1).id = 40;
      state.rows = [...state.rows, row(60)];
      state.spare.push(row(60));
      state.byId = { ...state.byId, r60: row(60) };
      state.map.set('r60', row(60));
    };
    theirs(() => edit(s));
    history.undo();
    const expected = tables();
    edit(expected);
    expect(contentOf(s)).toEqual(contentOf(expected));
  });

  it('takes back the replacement of a model’s list, and keeps its classes and references', () => {
    const { store } = createStore();
    const history = createHistory(store, { rebase: true });
    const [first, ...rest] = store.issues;
    const ids = idsOf(store.issues);
    store.issues = rest;
    theirs(() => applyPatch(store, [{ op: 'add', path: '/issues/-', value: issueData(99) }]));
    history.undo();
    expect(idsOf(store.issues)).toEqual([...ids, 99]);
    expect([store.issues[0] === first, store.issues.at(-1) instanceof Issue]).toEqual([true, true]);
    expect(toJson(store).issues[0]).toEqual(toJson(createStore().store).issues[0]);
  });

  it('never turns one row into another that shares a child with it', () => {
    const owner = { name: 'Ada' };
    const [s, history] = start({ current: { n: 1, owner }, queue: [{ n: 2, owner }] });
    const [first, second] = [s.current, s.queue[0]];
    batch(() => (s.current = s.queue.pop()));
    history.undo();
    expect([s.current === first, s.queue[0] === second, second.n]).toEqual([true, true, 2]);
  });

  it('keeps another’s edit to a list that shares nothing, but never edits the app’s own array', () => {
    const presets = [['a'], ['b', 'c']];
    const [s, history] = start({ tags: [], rows: [row(1)] });
    for (const preset of presets) s.tags = preset;
    travelAll(history.undo);
    expect([[...s.tags], presets]).toEqual([[], [['a'], ['b', 'c']]]);
    batch(() => ([s.tags, s.rows] = [['mine'], []]));
    theirs(() => [s.tags.push('theirs'), s.rows.push(row(2))]);
    history.undo();
    expect([[...s.tags], idsOf(s.rows)]).toEqual([['theirs'], [2, 1]]);
  });

  it('leaves a list alone that another has added to while it was out of the tree', () => {
    const [s, history] = start({ list: ['a', 'b'] });
    const { list } = s;
    list.push('mine');
    theirs(() => (s.list = null));
    list.unshift('c');
    theirs(() => (s.list = list));
    expect([history.undo(), [...s.list]]).toEqual([false, ['c', 'a', 'b', 'mine']]);
  });

  it('restores a saved instance only if nobody else has called it since', () => {
    const Ring = notifyingType(RingBuffer, ['write'], ringState);
    const [s, history] = start({ mine: new Ring(3), both: new Ring(3) });
    const empty = toJson(s.mine);
    batch(() => [s.mine.write(1), s.both.write(1)]);
    theirs(() => s.both.write(2));
    const both = toJson(s.both);
    history.undo();
    expect([toJson(s.mine), toJson(s.both)]).toEqual([empty, both]);
  });

  it('counts a listener’s response to another as theirs', () => {
    const [s, history] = start({ list: [], count: 0 });
    subscribe(s.list, () => (s.count = s.list.length));
    s.list.push('mine');
    theirs(() => s.list.push('theirs'));
    expect([history.undo(), toJson(s)]).toEqual([true, { list: ['theirs'], count: 1 }]);
  });
});

it('alone, it goes through the same states as without rebase, whatever is rolled back', () => {
  check(
    fc.property(commitsOf({ ...lines, ...aliasing }), (commits) => {
      const [s, history] = start();
      const states = [contentOf(s)];
      commits.forEach((commit, id) => {
        const attempt = () => [history.undo(), theirs(() => runLines(s, commit, id)), fail()];
        expect(() => transaction(attempt)).toThrow('refused');
        // The title makes sure that each commit is a step.
        batch(() => [runLines(s, commit, id), (s.board.title = `step ${id}`)]);
        states.push(contentOf(s));
      });
      for (const [travel, expected] of [
        [history.undo, states.slice(0, -1).reverse()],
        [history.redo, states.slice(1)],
        [history.undo, states.slice(0, -1).reverse()],
      ] as const) {
        expect(expected.map(() => travel() && contentOf(s))).toEqual(expected);
        expect(travel()).toBe(false);
      }
    }),
    200,
  );
});

describe('between Yjs peers', () => {
  const pick = fc.noBias(fc.nat(839));
  const turns = fc.array(fc.tuple(fc.boolean(), fc.nat(5), pick, fc.nat(2), fc.nat(2)), {
    maxLength: 30,
    size: 'max',
  });

  /** A turn, on our state or on a Y.Map that holds the same. `letters` has many equal items. */
  function take([, kind, at, count, more], id, { splice, set, remove, lengthOf }) {
    const key = kind % 2 ? 'rows' : 'letters';
    const index = at % (lengthOf(key) + 1);
    const added = [id * 2, id * 2 + 1]
      .slice(0, more)
      .map((n) => (kind % 2 ? { id: n } : 'ab'[n % 2]));
    if (kind === 4) set(`k${at % 3}`, id);
    else if (kind === 5) remove(`k${at % 3}`, id);
    else splice(key, index, Math.min(count, lengthOf(key) - index), added, kind === 3);
  }

  const onState = (s) => ({
    lengthOf: (key) => s[key].length,
    splice(key, index, count, added, byReplacing) {
      const list = s[key];
      // Yjs takes a replacement as its difference if it shares a row, and only adds or removes.
      if (byReplacing && list.length > count) {
        s[key] = s[key].filter((_, at) => at < index || at >= index + count);
        s[key] = [...s[key].slice(0, index), ...added, ...s[key].slice(index)];
      } else {
        list.splice(index, count);
        list.splice(index, 0, ...added);
      }
    },
    set: (key, id) => (s.keys[key] = id),
    remove: (key, id) => (s.keys[key] = -id - 1),
  });
  const onYjs = (root) => ({
    lengthOf: (key) => root.get(key).length,
    splice: (key, index, count, added) => [
      root.get(key).delete(index, count),
      root.get(key).insert(index, added),
    ],
    set: (key, id) => root.get('keys').set(key, id),
    remove: (key, id) => root.get('keys').set(key, -id - 1),
  });
  const data = () => ({ rows: [{ id: -1 }, { id: -2 }], letters: [...'aab'], keys: {} });

  it('undoing all my steps, and redoing them, gives what Y.UndoManager gives', () => {
    check(
      fc.property(turns, (list) => {
        const [me, other] = pair(data());
        const history = createHistory(me.state, { rebase: true });
        // Write by write: a letter that is replaced by itself in one go would be no change to us.
        other.doc.on('update', (update) => Y.applyUpdate(me.doc, update));
        const [mine, others] = [copyOf(me.doc), copyOf(me.doc)];
        const manager = new Y.UndoManager(mine.getMap('root'), {
          captureTimeout: 0,
          trackedOrigins: new Set(['me']),
        });
        list.forEach((turn, id) => {
          const doc = turn[0] ? mine : others;
          if (turn[0]) batch(() => take(turn, id, onState(me.state)));
          else take(turn, id, onState(other.state));
          doc.transact(() => take(turn, id, onYjs(doc.getMap('root'))), 'me');
          exchange(me.doc, other.doc);
          exchange(mine, others);
        });
        const end = toJson(me.state);
        expect(end).toEqual(mine.getMap('root').toJSON());
        travelAll(history.undo);
        travelAll(() => manager.undo());
        send(me.doc, other.doc);
        // If we took turns at one key, Y.UndoManager goes back past the other's last write.
        const keys = {};
        list.forEach((turn, id) => turn[0] || take(turn, id, onState({ ...data(), keys })));
        expect(toJson(other.state)).toEqual({ ...mine.getMap('root').toJSON(), keys });
        travelAll(history.redo);
        send(me.doc, other.doc);
        expect(toJson(other.state)).toEqual(end);
      }),
      300,
    );
  });

  it('each of three who undoes all their steps leaves exactly the others’ work', () => {
    const own = (s, who) => s.rows.filter((r) => r.by === who);
    const writes = [
      (s, who, at, id) => s.rows.splice(at % (s.rows.length + 1), 0, { id, by: who, n: 0 }),
      (s, who, _, id) => (s.rows = [...s.rows, { id, by: who, n: 0 }]),
      (s, who, at) => (s.rows = s.rows.filter((r) => r !== own(s, who)[at % 3])),
      (s, who, at, id) =>
        (s.rows = s.rows.map((r) => (r === own(s, who)[at % 3] ? { ...r, n: id } : r))),
      (s, who, _, id) => (s.rows.find((r) => r.id === -1)[who] = id),
      (s, who, at, id) => (s.byId = { ...s.byId, [`${who}${at % 2}`]: { id } }),
    ];
    const names = ['a', 'b', 'c'];
    const steps = fc.array(fc.tuple(fc.nat(2), fc.nat(5), pick, fc.boolean()), {
      maxLength: 30,
      size: 'max',
    });
    const without = (json, who) => ({
      rows: json.rows.filter((r) => r.by !== who).map(({ [who]: _, ...rest }) => rest),
      byId: Object.fromEntries(Object.entries(json.byId).filter(([key]) => key[0] !== who)),
    });
    check(
      fc.property(steps, (list) => {
        const first = peer({ rows: [{ id: -1 }, { id: -2 }], byId: { shared: {} } });
        const peers = [first, peer({}, copyOf(first.doc)), peer({}, copyOf(first.doc))];
        const histories = peers.map(({ state }) => createHistory(state, { rebase: true }));
        const sync = () => [1, 2, 1].forEach((at) => exchange(first.doc, peers[at].doc));
        list.forEach(([who, kind, at, isOnline], id) => {
          writes[kind](peers[who].state, names[who], at, id);
          if (isOnline) sync();
        });
        sync();
        const end = toJson(first.state);
        const expectAll = (json) => (
          sync(),
          expect(peers.map(({ state }) => toJson(state))).toEqual([json, json, json])
        );
        histories.forEach((history, who) => {
          travelAll(history.undo);
          expectAll(without(end, names[who]));
          travelAll(history.redo);
          expectAll(end);
        });
      }),
    );
  });
});

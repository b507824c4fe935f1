import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import {
  applyPatch,
  batch,
  createHistory,
  hookSetters,
  intercept,
  NotifyingArray,
  notifyingType,
  observe,
  onPatch,
  subscribe,
  toJson,
  transaction,
  view,
} from 'notifying';
import { bindYjs } from 'notifying/yjs';
import { plainCopy } from '../support/graph';
import { check } from '../support/property';
import { fail, record, thrownBy } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';
import { Board, contentOf, copyOf, exchange, pair, peer, send } from './support';

const nested = (depth) => Array.from({ length: depth - 1 }).reduce((next) => ({ next }), {});
const doubled = Array.from({ length: 60 }).reduce((half) => ({ a: half, b: half }), {});
const rows = (...ids) => ids.map((id) => ({ id }));

describe('random edits', () => {
  const WAYS = ['plain', 'batch', 'rollback', 'undo', 'inside Yjs', 'crossed', 'crossed rollback'];
  const steps = fc.array(
    fc.record({
      who: fc.nat(2),
      from: fc.nat(3),
      way: fc.constantFrom(...WAYS),
      edits: editLists({ links: 'shared' }, 4),
    }),
    { maxLength: 14, size: 'max' },
  );

  test('leave each state equal to its document, and all equal in the end', () => {
    check(
      fc.property(states(), steps, (start, list) => {
        const first = peer(plainCopy(start));
        const peers = [first, peer({}, copyOf(first.doc)), peer({}, copyOf(first.doc))];
        peers.forEach(({ doc }, id) => (doc.clientID = id + 1));
        const histories = peers.map(({ state }) => createHistory(state));
        for (const { who, from, way, edits } of list) {
          const { state, doc } = peers[who];
          const edit = () => edits.forEach((each) => applyEdit(state, each));
          const receive = () => peers[from] && send(peers[from].doc, doc);
          const crossed = () => [edit(), receive(), edit()];
          if (way === 'plain') edit();
          else if (way === 'batch') batch(edit);
          else if (way === 'rollback') thrownBy(() => transaction(() => fail(edit())));
          else if (way === 'undo') histories[who].undo();
          else if (way === 'inside Yjs') doc.transact(edit);
          else if (way === 'crossed') batch(crossed);
          else thrownBy(() => transaction(() => fail(crossed())));
          receive();
          expect(contentOf(peer({}, copyOf(doc)).state)).toEqual(contentOf(state));
        }
        for (const { doc } of [...peers, ...peers]) exchange(first.doc, doc);
        for (const { state } of peers) expect(contentOf(state)).toEqual(contentOf(first.state));
      }),
      60,
    );
  });

  test('can be received in any order', () => {
    const ranks = fc.array(fc.noBias(fc.nat(99)), { minLength: 60, maxLength: 60 });
    check(
      fc.property(states(), editLists({ links: 'shared' }), ranks, (start, edits, order) => {
        const writers = pair(plainCopy(start));
        writers.forEach(({ doc }, id) => (doc.clientID = id + 1));
        const reader = peer({}, copyOf(writers[0].doc));
        for (const edit of edits) {
          applyEdit(writers[edit.to % 2].state, edit);
          if (edit.from % 4 === 0) exchange(writers[0].doc, writers[1].doc);
        }
        const updates = writers
          .flatMap((writer) => writer.updates)
          .map((update, at) => ({ update, rank: order[at % 60] }));
        for (const { update } of updates.sort((a, b) => a.rank - b.rank))
          Y.applyUpdate(reader.doc, update);
        exchange(writers[0].doc, writers[1].doc);
        expect(contentOf(reader.state)).toEqual(contentOf(writers[0].state));
      }),
      60,
    );
  });

  test('keep any string and key whole', () => {
    const unit = fc.constantFrom(
      '$',
      ':',
      '"',
      '1',
      'n',
      '\ud83d',
      '\ude00',
      '\ufeff',
      '__proto__',
      '$notifying',
    );
    const text = fc.string({ unit, maxLength: 3 });
    const key = fc.oneof(text, fc.double(), fc.bigInt(), fc.constantFrom(true, null, undefined));
    check(
      fc.property(fc.array(key), text, (keys, name) => {
        const [a, b] = pair({
          keys: [...keys],
          map: new Map(keys.map((k) => [k, k])),
          set: new Set(keys),
          o: { [name]: name },
        });
        expect(contentOf(b.state)).toEqual(contentOf(a.state));
      }),
    );
  });
});

describe('binding', () => {
  test('a type with content wins, in place, and leaves nothing to undo or send', () => {
    const doc = copyOf(peer({ rows: rows(1) }).doc);
    const state = observe({ rows: rows(8, 9), extra: 1 });
    const [list, history, before] = [state.rows, createHistory(state), Y.encodeStateVector(doc)];
    bindYjs(state, doc.getMap('root'));
    expect([toJson(state), history.canUndo]).toEqual([{ rows: rows(1) }, false]);
    expect(state.rows).toBe(list);
    expect(Y.encodeStateVector(doc)).toEqual(before);
  });

  test('a Map, Set or Date can be the root', () => {
    const [map, set, date] = [
      pair(new Map([[1, 'a']]), new Map()),
      pair(new Set([1]), new Set()),
      pair(new Date(1), new Date(0)),
    ];
    map[1].state.set('b', [2]);
    set[1].state.delete(1);
    date[1].state.setTime(5);
    for (const [a, b] of [map, set, date]) send(b.doc, a.doc);
    expect([toJson(map[0].state), set[0].state.size, +date[0].state]).toEqual([
      { 1: 'a', b: [2] },
      0,
      5,
    ]);
  });

  test('150,000 items are filled, and arrive, in one piece', () => {
    const [a, b] = pair({ list: [] });
    a.state.list = Array.from({ length: 150_000 }, (_, index) => index);
    send(a.doc, b.doc);
    expect([b.state.list.length, b.state.list.at(-1)]).toEqual([150_000, 149_999]);
  });

  test('leaves out the views and histories in the state, which follow their sources', () => {
    const a = peer(new Board());
    a.state.todos.push({ done: false });
    const b = peer(new Board(), copyOf(a.doc));
    b.state.todos.push({ done: true }, { done: false });
    exchange(a.doc, b.doc);
    expect([a.state.open.length, b.state.open.length]).toEqual([2, 2]);
    expect([...a.type.keys()]).toEqual(['todos']);
  });

  test("leaves a peer's data alone where this state has a getter or a view", () => {
    class Summed extends Board {
      get total() {
        return this.todos.length;
      }
    }
    const [a, b] = pair({ todos: [], open: ['theirs'], total: 5 }, new Summed());
    a.state.open.push('more');
    a.state.total = 6;
    a.state.todos.push({ done: false });
    exchange(a.doc, b.doc);
    expect(toJson(a.state)).toEqual({
      todos: [{ done: false }],
      open: ['theirs', 'more'],
      total: 6,
    });
    expect([toJson(b.state.open), b.state.total]).toEqual([[{ done: false }], 1]);
  });

  test('the same state to the same type again is refused, whole or in part', () => {
    const { state, type, unbind } = peer({ list: [1] });
    expect(() => bindYjs(state, type)).toThrow(/already/);
    expect(() => bindYjs(state.list, type.get('list'))).toThrow(/already/);
    unbind();
    bindYjs(state.list, type.get('list'));
    expect(() => bindYjs(state, type)).toThrow(/already/);
    state.list.push(2);
    expect(type.toJSON()).toEqual({ list: [1, 2] });
  });

  test('two states to one type, or one state to two documents, keeps all equal', () => {
    const { state, type } = peer([1, 2]);
    const [second, far] = [observe([]), new Y.Doc().getArray()];
    bindYjs(second, type);
    bindYjs(second, far);
    batch(() => [state.shift(), second.push(3)]);
    far.unshift([0]);
    for (const list of [state, second, type, far]) expect([...list]).toEqual([0, 2, 3]);
  });

  test('to a deleted type is refused', () => {
    const outer = new Y.Doc().getMap();
    const list = outer.set('list', new Y.Array());
    outer.clear();
    expect(() => bindYjs(observe([1]), list)).toThrow(/part of a document/);
  });

  test('ends when the document is destroyed', () => {
    const { state, type, doc } = peer([1]);
    doc.destroy();
    state.push(2);
    expect(type.toArray()).toEqual([1]);
  });

  test('ends on both sides', () => {
    const [a, b] = pair([1]);
    a.unbind();
    a.state.push(() => {});
    b.state.push(3);
    exchange(a.doc, b.doc);
    expect([a.state.includes(3), [...b.state]]).toEqual([false, [1, 3]]);
  });

  test.each<any>([
    [() => bindYjs({}, new Y.Doc().getMap()), /observed value/],
    [() => bindYjs(observe({}), new Y.Map()), /part of a document/],
    [() => bindYjs(observe({}), new Y.Doc() as any), /doc.getMap/],
    [() => bindYjs(observe([]), new Y.Doc().getMap()), /Y.Array/],
    [() => transaction(() => peer({})), /outside the transaction/],
    [() => peer({ doubled }), /million/],
    [() => peer({ run() {} }), /a function.* at \/run/],
  ])('bad arguments are refused', (bind, message) => expect(bind).toThrow(message));
});

describe('local edits', () => {
  test('one commit is one Yjs transaction, and a rollback is none', () => {
    const { state, updates, type } = peer({ list: [], n: 0 });
    updates.length = 0;
    thrownBy(() => transaction(() => fail(state.list.push(0))));
    expect(updates).toEqual([]);
    batch(() => {
      state.list.push({ n: 1 });
      thrownBy(() => transaction(() => fail(state.list.pop())));
      state.n = ++state.list[0].n;
    });
    expect([updates.length, type.toJSON()]).toEqual([1, { list: [{ n: 2 }], n: 2 }]);
  });

  test('freezing sends nothing, and hiding a key removes it', () => {
    const { state, updates, type } = peer({ row: { n: 1, tags: [] }, hidden: 1 });
    Object.freeze(state.row);
    expect(updates.length).toBe(1);
    Object.defineProperty(state, 'hidden', { enumerable: false });
    expect(type.toJSON()).toEqual({ row: { n: 1, tags: [] } });
  });

  test('one edit among many rows sends a few bytes', () => {
    const { state, updates } = peer(rows(...Array(5000).keys()));
    state[2500].id = -1;
    expect(updates.at(-1).length).toBeLessThan(50);
  });

  test.each<any>([
    ['a cycle', (s) => s.list.push({ up: s }), /a cycle at \/list\/1\/up/],
    ['a function', (s) => (s.list[0].id = fail), /a function.* at \/list\/0\/id/],
    ['an instance', (s) => (s.url = new URL('a:b')), /URL/],
    ['an object as a member', (s) => s.set.add({}), /Use an id/],
    ['too much depth', (s) => (s.deep = nested(1000)), /1000 levels/],
    ['a child shared 2^60 ways', (s) => (s.big = doubled), /million.* at \/big/],
    ['one in a list', (s) => s.list.push(doubled), /million.* at \/list\/1/],
    ['millions of holes', (s) => (s.list.length = 2e6), /million/],
  ])('%s is refused before the write', (_, write, message) => {
    const { state, updates } = peer({ list: rows(1), set: new Set() });
    expect(() => write(state)).toThrow(message);
    expect([toJson(state), updates.length]).toEqual([{ list: rows(1), set: [] }, 1]);
  });

  const lists = Array.from({ length: 998 }).reduce((inner) => [inner], []);
  test.for([{ deep: nested(999) }, { deep: lists }])('the deepest data allowed arrives', (data) => {
    const [a, b] = pair(data);
    expect(JSON.stringify(b.state)).toBe(JSON.stringify(a.state));
    delete b.state.deep;
    send(b.doc, a.doc);
    expect(toJson(a.state)).toEqual({});
  });

  test("a mutator that a Map's class overrides is sent by its effect", () => {
    class Lower extends Map {
      set(key, value) {
        return super.set(key.toLowerCase(), value);
      }
    }
    const [a, b] = pair({ map: new (notifyingType(Lower))() });
    a.state.map.set('A', 1);
    send(a.doc, b.doc);
    expect([...b.state.map]).toEqual([['a', 1]]);
  });

  test("Yjs's undo manager can follow them by the root as origin", () => {
    const { state, type } = peer([1]);
    const manager = new Y.UndoManager(type, { trackedOrigins: new Set([state]) });
    state.push({ n: 2 });
    manager.undo();
    expect([...state]).toEqual([1]);
    manager.redo();
    expect(toJson(state)).toEqual([1, { n: 2 }]);
  });
});

describe('remote changes', () => {
  test('arrive as one external commit with their origin, exact and without an echo', () => {
    const [a, b] = pair({ text: [...'aaaa'], rows: rows(1, 2) });
    const [heard, history, second] = [record(b.state), createHistory(b.state), b.state.rows[1]];
    a.state.text.splice(1, 1, 'a', 'a');
    a.state.rows[1].id = 3;
    send(a.doc, b.doc, 'provider');
    expect(heard.commits.length).toBe(1);
    expect(heard.records).toMatchObject([
      { path: ['text'], index: 1, removed: ['a'], added: ['a', 'a'], origin: 'provider' },
      { path: ['rows', 1], key: 'id', value: 3, origin: 'provider' },
    ]);
    expect([second.id, history.canUndo, b.updates.length]).toEqual([3, false, 1]);
  });

  test('reach views and patches, and what a listener writes goes back', () => {
    const [a, b] = pair({ list: [3], count: 1 });
    const [sorted, replica] = [
      view(b.state.list)
        .sort((x: any, y: any) => x - y)
        .live(),
      observe(toJson(b.state) as any),
    ];
    onPatch(b.state, (patches) => applyPatch(replica, patches));
    subscribe(b.state.list, () => (b.state.count = b.state.list.length));
    a.state.list.push(1);
    exchange(a.doc, b.doc);
    expect([[...sorted], toJson(replica), a.state.count]).toEqual([
      [1, 3],
      { list: [3, 1], count: 2 },
      2,
    ]);
  });

  test('merge with concurrent edits to the same Map, Set and row', () => {
    const [a, b] = pair({ map: new Map(), set: new Set(), row: {} });
    [a, b].forEach(({ state }, n) => [
      state.map.set(n, n),
      state.set.add('same').add(n),
      (state.row[`k${n}`] = n),
    ]);
    exchange(a.doc, b.doc);
    const merged = {
      map: new Map([
        [0, 0],
        [1, 1],
      ]),
      set: new Set(['same', 0, 1]),
      row: { k0: 0, k1: 1 },
    };
    for (const { state } of [a, b]) expect(contentOf(state)).toEqual(contentOf(merged));
  });

  test('part the places of a shared child, which local edits do not', () => {
    const child = { inner: { n: 0 } };
    const [a, b] = pair({ first: child, second: child });
    a.doc.transact(() => (a.state.first.inner.n = 1));
    expect(a.state.first).toBe(a.state.second);
    send(a.doc, b.doc);
    expect([b.state.first.inner.n, b.state.second.inner.n]).toEqual([1, 1]);
    b.state.first.inner.n = 2;
    send(b.doc, a.doc);
    expect(toJson(a.state)).toEqual({ first: { inner: { n: 2 } }, second: { inner: { n: 1 } } });
  });

  test('replace an unobserved item that they edit', () => {
    const [a, b] = pair(NotifyingArray.of({ n: 0 }));
    const heard = record(a.state);
    b.state[0].n = 1;
    send(b.doc, a.doc);
    expect([a.state[0].n, heard.records.length]).toEqual([1, 1]);
  });

  test('fill hooked instances in place, and what a setter makes of them goes back', () => {
    class Volume {
      #level = 0;
      name = '';
      get level() {
        return this.#level;
      }
      set level(level) {
        this.#level = Math.min(level, 10);
      }
    }
    const volume = hookSetters(new Volume());
    const [a, b] = pair({ volume: { name: 'main', level: 20 } }, { volume });
    send(b.doc, a.doc);
    expect([volume.name, volume.level, a.state.volume.level]).toEqual(['main', 10, 10]);
    a.state.volume = { name: 'new', level: 1 };
    exchange(a.doc, b.doc);
    expect([b.state.volume === volume, volume.level]).toEqual([true, 1]);
    a.state.volume.level = 99;
    exchange(a.doc, b.doc);
    expect(a.state.volume.level).toBe(10);
    volume.level = 4;
    exchange(a.doc, b.doc);
    expect(a.state.volume.level).toBe(4);
  });

  test('come to rest when a getter gives what a field holds', () => {
    class Cart {
      held = [];
      get items() {
        return this.held;
      }
      set items(items) {
        this.held = items;
      }
    }
    const [a, b] = pair({ cart: hookSetters(new Cart()) }, { cart: hookSetters(new Cart()) });
    for (const [from, to] of [
      [a, b],
      [b, a],
      [a, b],
    ]) {
      from.state.cart.items.push({ n: 1 });
      const before = Y.encodeStateVector(from.doc);
      exchange(from.doc, to.doc);
      expect(Y.encodeStateVector(from.doc)).toEqual(before);
    }
    for (const { state } of [a, b])
      expect(toJson(state.cart.items)).toEqual(Array(3).fill({ n: 1 }));
  });

  test('survive an observer that writes to the same hooked instance first', () => {
    class Store {
      title = '';
      seen = 0;
      get name() {
        return 'fixed';
      }
      set name(_) {}
    }
    const { state, type } = peer(hookSetters(new Store()));
    type.observe(({ keysChanged }) => keysChanged.has('title') && state.seen++);
    type.set('title', 'new');
    expect([state.title, type.toJSON()]).toEqual(['new', { title: 'new', seen: 1, name: 'fixed' }]);
  });

  test('may put a container into an owner with a hook, in a batch that writes to it', () => {
    const { state, type } = peer(
      hookSetters({ n: 0, row: null }, (_, __, value, next) => next(value)),
    );
    batch(() => [type.set('row', new Y.Map([['id', 1]])), state.n++]);
    expect([toJson(state), type.toJSON()]).toEqual(Array(2).fill({ n: 1, row: { id: 1 } }));
  });

  test('stop nothing when they arrive out of order', () => {
    const [a, b] = pair({ due: new Date(0), list: [] });
    a.state.list.push(1);
    a.state.due.setTime(5);
    Y.applyUpdate(b.doc, a.updates[2]);
    expect(+b.state.due).toBeNaN();
    b.state.mine = true;
    Y.applyUpdate(b.doc, a.updates[1]);
    expect([+b.state.due, b.state.list[0]]).toEqual([5, 1]);
  });

  test('pass between documents that are connected without delay', () => {
    const [a, b] = pair({ list: [] });
    a.doc.on('update', (update) => Y.applyUpdate(b.doc, update));
    b.doc.on('update', (update) => Y.applyUpdate(a.doc, update));
    subscribe(b.state, () => b.state.list.length === 2 && b.state.list.push('reply'));
    batch(() => [a.state.list.push('a'), b.state.list.push('b')]);
    expect([...a.state.list].sort()).toEqual(['a', 'b', 'reply']);
    expect(toJson(b.state)).toEqual(toJson(a.state));
  });

  test('that cross a batch lose neither side', () => {
    const [a, b] = pair(['x', 'y']);
    b.state.unshift('theirs');
    batch(() => [a.state.splice(1, 1, 'mine'), send(b.doc, a.doc), a.state.push('last')]);
    expect([[...a.state], a.type.toArray()]).toEqual(
      Array(2).fill(['theirs', 'x', 'mine', 'last']),
    );
  });

  test('a concurrent move loses an edit to the item, and two moves copy it', () => {
    const [a, b] = pair(rows(1, 2));
    b.state[0].done = true;
    for (const { state } of [a, b]) state.push(state.shift());
    exchange(a.doc, b.doc);
    expect(a.state.map(({ id }) => id)).toEqual([2, 1, 1]);
    expect(a.state.filter(({ done }) => done).length).toBe(1);
  });
});

describe('a plain Yjs client', () => {
  test('finds Y.Maps and Y.Arrays', () => {
    const list: any = copyOf(peer({ rows: [{ id: 1, tags: ['a'] }] }).doc)
      .getMap('root')
      .get('rows');
    expect([list, list.get(0), list.get(0).get('tags')].map((type) => type.constructor)).toEqual([
      Y.Array,
      Y.Map,
      Y.Array,
    ]);
    expect(list.toJSON()).toEqual([{ id: 1, tags: ['a'] }]);
  });

  test('may write plain JSON, which turns into shared types when it is edited', () => {
    const { state, type } = peer([]);
    const json = { tags: ['a'] };
    type.push([json]);
    state[0].tags.push('b');
    type.get(0).get('tags').push(['c']);
    expect([toJson(state), json]).toEqual([[{ tags: ['a', 'b', 'c'] }], { tags: ['a'] }]);
  });

  test('may append from an observer, next to what it is told of', () => {
    const { state, type } = peer([]);
    type.observe(() => type.length === 1 && type.push(['reply']));
    state.push('hello');
    expect([...state]).toEqual(['hello', 'reply']);
  });

  test('may take turns with the state in answering from an observer', () => {
    const { state, type } = peer([]);
    const answers = [() => type.push(['b']), () => state.splice(0, 1, 'c')];
    type.observe(() => answers.shift()?.());
    state.push('a');
    expect([[...state], type.toArray()]).toEqual(Array(2).fill(['c', 'b']));
  });

  test('may write in the same Yjs transaction as the state, or from an observer', () => {
    const { state, type, doc } = peer(['a']);
    doc.transact(() => {
      type.unshift(['first']);
      state.push({});
      type.get(2).set('n', 1);
    });
    expect(toJson(state)).toEqual(['first', 'a', { n: 1 }]);
    const once = () => [type.unobserve(once), state.splice(1, 1), type.push(['end'])];
    type.observe(once);
    type.unshift([0]);
    expect([toJson(state), type.toJSON()]).toEqual(Array(2).fill([0, 'first', { n: 1 }, 'end']));
  });
});

describe('a change that cannot be applied is an error, and stops local writes until it is mended', () => {
  const yMap = (...entries) => new Y.Map(entries);
  const deep = (root) => {
    for (let level = 0, at = root; level < 1100; level++) at = at.set('bad', new Y.Map());
  };
  const setTo = (make) => (root) => root.set('bad', make());

  test.each<any>([
    [
      'a __proto__ key',
      setTo(() => yMap(['__proto__', yMap(['polluted', 1])])),
      /'__proto__'.* at \/bad/,
    ],
    ['one in plain JSON', setTo(() => JSON.parse('{"__proto__":{"polluted":1}}')), /'__proto__'/],
    ['an unknown tag', setTo(() => yMap(['$notifying', 'Map@2'])), /unknown tag 'Map@2'/],
    ['a bad literal', setTo(() => ({ $notifying: 'Value@1', literal: '0x1n' })), /bad literal/],
    ['a bad key', setTo(() => yMap(['$notifying', 'Map@1'], ['$:01', 1])), /the key '\$:01'/],
    ['a bad time', setTo(() => yMap(['$notifying', 'Date@1'], ['time', 'noon'])), /no number/],
    ['a stray hole', setTo(() => ({ $notifying: 'Hole@1' })), /hole outside/],
    ['a subdocument', setTo(() => new Y.Doc()), /Doc/],
    ['extreme depth', deep, /1000 levels/],
    ['what a guard refuses', setTo(() => 'veto'), /refused/],
  ])('%s', (_, damage, message) => {
    const { state, doc } = peer({ list: [1] });
    intercept(state, (change: any) => change.value === 'veto' && fail());
    const other = copyOf(doc);
    const root: any = other.getMap('root');
    root.get('list').push([2]);
    damage(root);
    expect(() => send(other, doc)).toThrow(message);
    expect(() => state.list.push(0)).toThrow(message);
    expect([toJson(state), ({} as any).polluted]).toEqual([{ list: [1] }, undefined]);
    if (root.get('bad') !== 'veto') expect(() => peer({}, copyOf(other))).toThrow(message);

    root.delete('bad');
    send(other, doc);
    state.list.push(3);
    send(doc, other);
    expect([toJson(state), root.toJSON()]).toEqual(Array(2).fill({ list: [1, 2, 3] }));
  });

  test('a newer format at the root', () => {
    const { type, doc } = peer({ n: 1 });
    expect(() => type.set('$notifying', 'Object@2')).toThrow(/unknown tag/);
    expect(() => peer({}, copyOf(doc))).toThrow(/unknown tag/);
  });

  test('the bound type being deleted', () => {
    const [outer, state] = [new Y.Doc().getMap(), observe([1])];
    bindYjs(state, outer.set('list', new Y.Array()));
    expect(() => outer.set('list', new Y.Array())).toThrow(/was deleted/);
    expect(() => state.push(2)).toThrow(/was deleted/);
  });

  test("a listener's error is thrown too, but stops nothing", () => {
    const { state, type } = peer([]);
    const stop = subscribe(state, () => fail());
    expect(() => type.push([1])).toThrow('refused');
    stop();
    state.push(2);
    expect(type.toArray()).toEqual([1, 2]);
  });
});

import {
  applyPatch,
  batch,
  clone,
  hookSetters,
  isObserved,
  observe,
  onPatch,
  reconcile,
  toJson,
} from 'notifying';
import { holds, identifier, model, ref } from 'notifying/model';
import { describe, expect, test } from 'vitest';
import { copyOf, exchange, loaded, peer, textOf } from '../storage/support';
import { record } from '../support/recorder';
import { Comment, createStore, Issue, issueData, Store, storeData, User } from './store';

const ways = {
  reconcile: (store, data) => reconcile(store, data),
  'a patch of the root': (store, data) =>
    applyPatch(store, [{ op: 'replace', path: '', value: data }]),
  'a patch of each field': (store, data) =>
    applyPatch(
      store,
      Object.keys(data).map((key) => ({ op: 'add', path: `/${key}`, value: data[key] })),
    ),
  'a load': async (store, data) => loaded(await textOf(data), store),
  Yjs: (store, data) => peer(store, copyOf(peer(data).doc)),
};

describe.each(Object.keys(ways))('data that comes by %s', (way) => {
  test('becomes instances, whose constructors have run', async () => {
    const store = new Store();
    await ways[way](store, storeData());
    const [issue] = store.issues;
    expect([issue instanceof Issue, issue.store === store, issue.reveal()]).toEqual([
      true,
      true,
      'private',
    ]);
    expect([issue.comments[0] instanceof Comment, issue.comments[0].issue === issue]).toEqual([
      true,
      true,
    ]);
    expect([issue.due, issue.watchers.size, issue.reviewers.size]).toEqual([new Date(0), 2, 1]);
    expect([...store.users.keys()]).toEqual([1, 2]);
    expect(toJson(store)).toEqual(storeData());
  });

  test('keeps instances by id, with their local state and the fields that it lacks', async () => {
    const { store, issue, other, ann } = createStore();
    issue.editing = true;
    const data = storeData();
    data.issues = [{ id: 11, title: 'Changed' }, issueData(12), data.issues[0]];
    await ways[way](store, data);
    expect(store.issues.map((each) => [issue, other].indexOf(each))).toEqual([1, -1, 0]);
    expect([issue.editing, other.title, other.assignee === ann]).toEqual([true, 'Changed', true]);
  });

  test('gives make a copy, and may get any class or value from it', async () => {
    class Shape {
      constructor(data) {
        hookSetters(Object.assign(this, data));
      }
    }
    class Circle extends Shape {}
    const state = model(observe({ shapes: null, times: [], main: null }), {
      shapes: holds((data) => new (data.radius ? Circle : Shape)(data)),
      main: holds((data) => new Shape(data)),
      times: holds((iso) => new Date(iso)),
    });
    const data = {
      shapes: [{ radius: 1, at: [1] }, null],
      times: ['2030-01-01'],
      main: { at: [2] },
    };
    await ways[way](
      state,
      way.startsWith('a load') || way === 'Yjs' ? structuredClone(data) : data,
    );
    expect([
      state.shapes[0] instanceof Circle,
      state.shapes[1],
      state.main instanceof Circle,
    ]).toEqual([true, null, false]);
    expect([state.times[0].getUTCFullYear(), isObserved(state.times[0])]).toEqual([2030, true]);
    state.shapes[0].at.push(3);
    expect([data.shapes[0].at, isObserved(data.main.at)]).toEqual([[1], false]);
  });
});

test('incoming data cannot hide a method', () => {
  const { store, issue } = createStore();
  reconcile(store.issues, [
    { id: 10, give: 1 },
    { id: 12, give: 1 },
  ]);
  const here = peer(issue);
  here.type.set('give', 1);
  expect(() => applyPatch(issue, [{ op: 'add', path: '/give', value: 1 }])).toThrow('a method');
  expect(store.issues.map(({ give }) => typeof give)).toEqual(['function', 'function']);
});

test('a refetch that changes nothing writes nothing', () => {
  const { store } = createStore();
  const heard = record(store);
  reconcile(store, storeData());
  expect(heard.records).toEqual([]);
});

test('a new entity is heard once, whole', () => {
  const { store } = createStore();
  const [heard, patches] = [record(store), []];
  onPatch(store, (sent) => patches.push(...sent));
  const added = issueData(12, {
    assignee: 2,
    labels: ['idea'],
    comments: [{ text: 'x', author: 1 }],
  });
  reconcile(store.issues, [...storeData().issues, added]);
  expect(heard.records.map(({ type }) => type)).toEqual(['splice']);
  expect(patches).toEqual([{ op: 'add', path: '/issues/2', value: added }]);
});

test('a collection keeps its role and its owner when it is passed alone', () => {
  const { store, ann } = createStore();
  reconcile(store.issues, [issueData(5, { assignee: 1 })]);
  reconcile(store.users, { 1: { id: 1, name: 'Anna' }, 7: { id: 7 } });
  applyPatch(store.issues, [{ op: 'add', path: '/-', value: { id: 6 } }]);
  expect(store.issues.map((issue) => issue.store === store)).toEqual([true, true]);
  expect([store.issues[0].assignee === ann, ann.name, store.users.get(7) instanceof User]).toEqual([
    true,
    'Anna',
    true,
  ]);
});

test('a list that the app assigns gets the role too', () => {
  const { store } = createStore();
  store.issues = store.issues.filter(({ id }) => id > 10);
  applyPatch(store, [{ op: 'add', path: '/issues/0', value: { id: 1 } }]);
  expect(store.issues[0]).toBeInstanceOf(Issue);
});

test('a long run of additions in a patch makes an instance for each', () => {
  const store = new Store();
  applyPatch(
    store,
    Array.from({ length: 150 }, (_, id) => ({ op: 'add', path: `/issues/${id}`, value: { id } })),
  );
  expect(store.issues.filter((issue) => issue instanceof Issue).length).toBe(150);
});

test('a patch keeps the instance that it moves, and a field that it removes', () => {
  const { store, issue } = createStore();
  applyPatch(store, [
    { op: 'move', from: '/issues/0', path: '/issues/1' },
    { op: 'remove', path: '/issues/1/title' },
  ]);
  expect([store.issues[1] === issue, 'title' in issue, issue.title]).toEqual([
    true,
    true,
    undefined,
  ]);
});

test('a form edits a clone, and reconcile takes its changes over', () => {
  const { issue, bob, idea } = createStore();
  const [draft, [comment]] = [clone(issue), issue.comments];
  draft.give(bob);
  draft.labels.push(idea);
  draft.comments.push(new Comment(draft));
  expect(toJson(issue)).toEqual(storeData().issues[0]);
  reconcile(issue, draft);
  expect(toJson(issue)).toEqual(toJson(draft));
  expect([issue.assignee === bob, issue.labels[1] === idea, issue.comments[0] === comment]).toEqual(
    [true, true, true],
  );
  expect(issue.comments[1].issue).toBe(issue);
});

test("a draft's values are not made again, and its new rows may lack ids of their own", () => {
  class Row {
    id = 0;
    constructor() {
      hookSetters(this);
    }
  }
  const state = model(observe({ at: null, rows: [], last: null }), {
    at: holds((seconds) => new Date(seconds * 1000)),
    rows: holds(() => new Row()),
    last: ref(() => undefined),
  });
  reconcile(state, { at: 60 });
  const draft = clone(state);
  draft.rows.push(new Row(), new Row(), (draft.last = Object.assign(new Row(), { id: null })));
  reconcile(state, draft);
  expect([+state.at, new Set(state.rows).size, state.last === state.rows[2]]).toEqual([
    60_000,
    3,
    true,
  ]);
});

describe('instances without ids', () => {
  class Text {
    type = 'text';
    text = '';
    note = '';
    constructor() {
      hookSetters(this);
    }
  }
  class Heading extends Text {}
  class Picture extends Text {
    source = '';
  }
  const classes = { text: Text, heading: Heading, picture: Picture };
  function page() {
    const make = holds(({ type = 'text' }) => new classes[type]());
    return model(observe({ top: new Text(), blocks: [] }), { top: make, blocks: make });
  }
  const namesOf = (blocks) => blocks.map((block) => block.constructor.name);

  test('are matched by position, but get the class that their data asks for', async () => {
    const state = page();
    const blocks = Object.keys(classes).map((type) => ({ type, text: 'a', note: '' }));
    reconcile(state, { top: { type: 'picture', source: 'x' }, blocks });
    const [first] = state.blocks;
    reconcile(state.blocks, [{ ...blocks[0], text: 'b' }, blocks[2], blocks[1]]);
    expect([state.blocks[0] === first, namesOf(state.blocks)]).toEqual([
      true,
      ['Text', 'Picture', 'Heading'],
    ]);
    const reloaded = await loaded(await textOf(state), page());
    expect(namesOf([reloaded.top, ...reloaded.blocks])).toEqual([
      'Picture',
      'Text',
      'Picture',
      'Heading',
    ]);
  });

  test('do not inherit fields from the row that was at their position', () => {
    const state = page();
    reconcile(state.blocks, [{ text: 'a', note: 'only for a' }, { text: 'b' }]);
    reconcile(state.blocks, [{ text: 'b' }]);
    expect(toJson(state.blocks)).toEqual([{ type: 'text', text: 'b', note: '' }]);
  });
});

describe('ids', () => {
  test('an instance that still has its default id takes the stored one, without holds', async () => {
    const defaults = () => observe({ me: model(new User()), best: new Product() });
    const state = defaults();
    reconcile(state.me, { id: 7 });
    reconcile(state, { me: {}, best: { sku: 'a' } });
    expect(toJson(await loaded(await textOf(state), defaults()))).toEqual(toJson(state));
  });

  class Product {
    sku = '';
    stock = 0;
    constructor() {
      hookSetters(this);
    }
  }
  model(Product, { sku: identifier });
  const shop = (roles) =>
    model(observe({ best: null, all: new Set<any>(), bySku: new Map() }), roles);
  const make = holds(() => new Product());

  test('identifier names the field that instances are matched by, in any collection', () => {
    const state = shop({ all: make, bySku: make });
    const [a, b] = [{ sku: 'a' }, { sku: 'b' }];
    reconcile(state, { all: [a, b], bySku: { first: { ...a }, second: { ...b } } });
    const before = [[...state.all], [...state.bySku.values()]];
    reconcile(state, { all: [b, a], bySku: { first: { ...b }, second: { ...a } } });
    [state.all, state.bySku].forEach((collection, at) =>
      expect([...collection.values()].map((item) => before[at].indexOf(item))).toEqual([1, 0]),
    );
  });

  test('another id makes another instance, and the root of a call takes any', () => {
    const state = shop({ best: make });
    reconcile(state, { best: { sku: 'a', stock: 1 } });
    const first = state.best;
    reconcile(state, { best: { sku: 'b' } });
    expect(toJson([first, state.best])).toEqual([
      { sku: 'a', stock: 1 },
      { sku: 'b', stock: 0 },
    ]);
    reconcile(first, { sku: 'c' });
    expect(first.sku).toBe('c');
  });

  test('without holds, instances are matched by id, and another id is an error', () => {
    const [a, b] = ['a', 'b'].map((sku) => Object.assign(new Product(), { sku }));
    const state = observe({ best: a, list: [b] });
    expect(() => reconcile(state, { best: { sku: 'x' }, list: [{ sku: 'b' }] })).toThrow(
      /at \/best\. .*holds/,
    );
    expect(() => reconcile(state.list, [{ sku: 'x' }])).toThrow(/at \/0\. .*holds/);
    state.list.push(a);
    reconcile(state.list, [{ sku: 'a', stock: 1 }, { sku: 'b' }]);
    expect([state.list[0] === a, state.list[1] === b, a.stock]).toEqual([true, true, 1]);
  });

  test('an entity that two fields own is one instance again after a reload', async () => {
    const roles = { all: make };
    const state = shop(roles);
    state.all.add((state.best = new Product()));
    const reloaded = await loaded(await textOf(state), shop(roles));
    expect([reloaded.best instanceof Product, reloaded.all.has(reloaded.best)]).toEqual([
      true,
      true,
    ]);
  });

  test('what the state itself has stored opens, even if an id comes twice', async () => {
    const store = new Store();
    store.issues.push(new Issue(store), new Issue(store));
    const reloaded = await loaded(await textOf(store), new Store());
    reconcile(reloaded, toJson(reloaded));
    expect(new Set(reloaded.issues).size).toBe(2);
  });

  test('two peers who move one entity at once go on syncing', () => {
    const here = peer(createStore().store);
    const there = peer(new Store(), copyOf(here.doc));
    for (const { state } of [here, there]) batch(() => state.issues.push(state.issues.shift()));
    exchange(here.doc, there.doc);
    here.state.issues[0].title = 'Later';
    exchange(here.doc, there.doc);
    expect(toJson(there.state)).toEqual(toJson(here.state));
    expect(there.state.issues.every((issue) => issue instanceof Issue)).toBe(true);
  });
});

describe('codecs', () => {
  const codecs = {
    user: {
      test: (value) => value instanceof User,
      encode: ({ id, name }) => [id, name],
      decode: ([id, name]) => Object.assign(new User(), { id, name }),
    },
  };

  test('decode first, and the role takes the result as data', async () => {
    const text = await textOf({ users: [codecs.user.decode([1, 'Ann'])] }, { codecs });
    class Member extends User {}
    const state = model(observe({ users: [] }), { users: holds(() => new Member()) });
    await loaded(text, state, { codecs });
    expect([state.users[0] instanceof Member, state.users[0].name]).toEqual([true, 'Ann']);
  });

  test('do not write what a role holds', async () => {
    const text = await textOf(createStore().store, { codecs });
    expect(toJson(await loaded(text, new Store()))).toEqual(storeData());
  });
});

import {
  applyPatch,
  hookSetters,
  observe,
  onPatch,
  reconcile,
  subscribe,
  toJson,
  view,
} from 'notifying';
import { cached, holds, identifier, ignored, local, model, ref } from 'notifying/model';
import { describe, expect, test } from 'vitest';
import { copyOf, loaded, peer, send, textOf } from '../storage/support';
import { fail, record, thrownBy } from '../support/recorder';
import { createStore, issueData, Store, storeData, User } from './store';

describe('model()', () => {
  const define = () =>
    class Cart {
      note = '';
      constructor() {
        hookSetters(this);
      }
      get total() {
        return 0;
      }
      empty() {}
    };

  test.each([
    [{ id: 'local' }, /Cart\.id 'local' as its role\. Use holds\(make\)/],
    [{ id: undefined }, /Cart\.id undefined as its role/],
    [{ id: ref }, /Cart\.id a function as its role/],
    [{ totl: cached }, /Cart\.totl the role cached, as it is no getter/],
    [{ empty: local }, /Cart\.empty the role local, as it is a method/],
    [{ total: ref(() => null) }, /Cart\.total the role ref, as it is an accessor/],
    [{ a: identifier, b: identifier }, /Cart\.b the role identifier, as another field has it/],
  ])('refuses %o, and gives no role at all', (roles, message) => {
    const Cart = define();
    expect(() => model(Cart, { note: ignored, ...roles } as any)).toThrow(message);
    expect(toJson(new Cart())).toEqual({ note: '' });
  });

  test('refuses what cannot have roles', () => {
    const watched = observe({ inner: {} });
    subscribe(watched, () => {});
    expect(() => model({})).toThrow('needs a class or an observed object but got a plain Object');
    expect(() => model(() => {})).toThrow('needs a class or an observed object');
    expect(() => model(class extends Map {})).toThrow('cannot give roles to a collection');
    expect(() => model(watched.inner)).toThrow('watched already');
    expect(() => model(define(), null)).toThrow('needs an object of roles');
    expect(() => holds(5 as any)).toThrow('holds() needs a function');
    expect(() => ref(() => null, { id: 5 as any })).toThrow('the name of a field');
  });
});

/** Checks that `bringIn` fails with this message, and that it has changed nothing. */
async function expectRefusal(state, bringIn, message) {
  const [before, heard] = [toJson(state), record(state)];
  await expect(async () => bringIn()).rejects.toThrow(message);
  expect([toJson(state), heard.records]).toEqual([before, []]);
}

describe('data of the wrong shape', () => {
  const second = (fields) => ({ issues: [issueData(10, { title: 'New' }), issueData(12, fields)] });

  test.each([
    [
      { issues: {} },
      /a plain Object at \/issues\. The field holds a plain Array, so send an array/,
    ],
    [{ users: [] }, /a plain Array at \/users\. .*send an object/],
    [{ issues: [5] }, /a number at \/issues\/0\. It takes an object to fill an instance of Issue/],
    [{ users: { 3: [] } }, /a plain Array at \/users\/3\./],
    [second({ assignee: { name: 'Ann' } }), /at \/issues\/1\/assignee\. A reference needs an id/],
    [second({ labels: ['bug', true] }), /a boolean at \/issues\/1\/labels\/1\./],
    [second({ watchers: 1 }), /a number at \/issues\/1\/watchers\./],
    [second({ due: 'soon' }), /a string that is no date at \/issues\/1\/due\./],
    [second({ comments: [{ author: {} }] }), /at \/issues\/1\/comments\/0\/author\./],
  ])('%j names its path', async (data, message) => {
    const { store } = createStore();
    const [[key, value]] = Object.entries(data);
    await expectRefusal(store, () => reconcile(store, data), message);
    await expectRefusal(
      store,
      () => applyPatch(store, [{ op: 'add', path: `/${key}`, value }]),
      message,
    );
    await expectRefusal(
      store,
      async () => loaded(await textOf(structuredClone(data)), store),
      message,
    );
    await expectRefusal(store, () => peer(store, copyOf(peer(structuredClone(data)).doc)), message);
  });

  test('from a peer stalls the binding until it is repaired', async () => {
    const here = peer(createStore().store);
    const there = peer({}, copyOf(here.doc));
    there.state.issues.push(5);
    await expectRefusal(here.state, () => send(there.doc, here.doc), /a number at \/issues\/2\./);
    there.state.issues[2] = { id: 12 };
    send(there.doc, here.doc);
    expect(here.state.issues[2].reveal()).toBe('private');
  });

  test('a patch cannot add a local field', async () => {
    const { store } = createStore();
    const patch = [{ op: 'add' as const, path: '/ui', value: {} }];
    await expectRefusal(store, () => applyPatch(store, patch), /at \/ui: It is local/);
  });
});

test('a duplicate id names its path', async () => {
  const { store } = createStore();
  const twice = issueData(12);
  for (const issues of [
    [issueData(10), issueData(10)],
    [twice, twice],
  ])
    await expectRefusal(
      store,
      () => reconcile(store, { issues }),
      /duplicate id 1\d at \/issues\/1\./,
    );
  const users = { a: { id: 5 }, b: { id: 5 } };
  await expectRefusal(store, () => reconcile(store, { users }), /duplicate id 5 at \/users\/b\./);
});

describe('a function of a role', () => {
  const cause = new Error('No such thing.');
  const stateWith = (role) =>
    observe({ inner: model(observe({ n: 0, one: null, many: [] }), { one: role, many: role }) });

  test.each([
    ['holds', holds],
    ['ref', ref],
  ])('that throws under %s names the path', async (name, role) => {
    const state = stateWith(role(() => (state.inner.n++, fail(cause))));
    const bringIn = (fields) => () => reconcile(state, { inner: { n: 5, ...fields } });
    await expectRefusal(
      state,
      bringIn({ one: 1 }),
      `${name}() threw at /inner/one: No such thing.`,
    );
    await expectRefusal(state, bringIn({ many: [null, 1] }), `${name}() threw at /inner/many/1`);
    expect(thrownBy(bringIn({ one: 1 }))).toHaveProperty('cause', cause);
  });

  test('that gives the wrong thing names the remedy', async () => {
    const Unhooked = model(class {});
    for (const [role, message] of [
      [holds(() => {}), 'Let its function return the value'],
      [holds(() => new Unhooked()), 'Call hookSetters(this)'],
      [ref((id) => id), 'return the target, or undefined'],
    ] as const) {
      const state = stateWith(role);
      await expectRefusal(state, () => reconcile(state, { inner: { one: { id: 1 } } }), message);
    }
  });
});

describe('a target without an id', () => {
  const draft = () => Object.assign(new User(), { id: undefined });
  const message = (path) =>
    `a reference to an instance of User that has no id at /issues/0/${path}`;

  test.each([
    ['assignee', (issue) => (issue.assignee = draft())],
    ['labels/1', (issue) => issue.labels.push(draft())],
    ['reviewers/x', (issue) => issue.reviewers.set('x', draft())],
    ['watchers', (issue) => issue.watchers.add(draft())],
  ])('cannot be written out from %s', async (path, edit) => {
    for (const listen of [
      (store) => onPatch(store, () => {}),
      (store) => onPatch(store, () => {}, { format: 'native' }),
      peer,
    ]) {
      const { store, issue } = createStore();
      listen(store);
      await expectRefusal(store, () => edit(issue), message(path));
    }
    const { store, issue } = createStore();
    edit(issue);
    expect(() => toJson(store)).toThrow(message(path));
    await expect(textOf(store, { onError() {} })).rejects.toThrow(message(path));
  });
});

test("a ref cannot hold a view's result", () => {
  const { store, issue } = createStore();
  expect(() => (issue.labels = view(store.labels).live() as any)).toThrow('Make it local');
  expect(toJson(store)).toEqual(storeData());
});

test('errors about cycles, sharing and what cannot be stored name the role that cures them', async () => {
  const state: any = observe({ rows: [] });
  state.rows.push({ state });
  expect(() => toJson(state)).toThrow(/a cycle .* ref or ignored/);

  const user = observe({ name: '' });
  onPatch(observe(Array(10_001).fill(user)), () => {});
  expect(() => (user.name = 'Ann')).toThrow(/over 10000 places.* the role ref/);

  const store = Object.assign(new Store(), { socket: new (class Socket {})() });
  await expect(textOf(store, { onError() {} })).rejects.toThrow(/\/socket.* local or ignored/);
  expect(() => peer(store)).toThrow(/\/socket.* local or ignored/);
});

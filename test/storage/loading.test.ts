import { createHistory, hookSetters, observe, view } from 'notifying';
import { persist } from 'notifying/persist';
import { bindYjs } from 'notifying/yjs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { record } from '../support/recorder';
import { copyOf, loaded, memory, peer, textOf, tick } from './support';

class Address {
  city = '';
  lines = [];
  constructor(city = '') {
    this.city = city;
    hookSetters(this);
  }
}

describe('sharing is as stored', () => {
  test.each([
    ['plain', () => ({ city: '', lines: [] })],
    ['hooked', () => new Address()],
  ])('%s defaults that were parted stay apart', async (_, make) => {
    const address = make();
    const text = await textOf({ billing: make(), shipping: make() });
    const { billing, shipping } = await loaded(text, { billing: address, shipping: address });
    shipping.city = 'Bath';
    shipping.lines.push('1 High St');
    expect([billing, shipping.constructor]).toEqual([make(), address.constructor]);
  });

  test('rows keep their objects and classes, wherever the selection went', async () => {
    const make = (selected) => {
      const rows = [new Address('a'), new Address('b')];
      return { selected: rows[selected] ?? { city: 'c' }, rows };
    };
    for (const selected of [0, 1, 2]) {
      const defaults = make(0);
      const rows = [...defaults.rows];
      const state = await loaded(await textOf(make(selected)), defaults);
      expect(state.rows.map((row, at) => [row === rows[at], row.city])).toEqual([
        [true, 'a'],
        [true, 'b'],
      ]);
      expect([state.selected.city, rows.indexOf(state.selected)]).toEqual([
        'abc'[selected],
        [0, 1, -1][selected],
      ]);
    }
  });

  test('a new key keeps its default, though that was shared with a stored one', async () => {
    const address = { city: '' };
    const state = await loaded(await textOf({ old: { city: 'Bath' } }), {
      old: address,
      added: address,
    });
    expect(state).toEqual({ old: { city: 'Bath' }, added: { city: '' } });
  });
});

describe('a field that a class has gained keeps its default', () => {
  const defaults = () => ({ font: hookSetters({ name: '', size: 12 }), list: [new Address()] });
  const old = () => ({ font: { name: 'Mono' }, list: [{ city: 'Bath' }] });
  const expected = { font: { name: 'Mono', size: 12 }, list: [{ city: 'Bath', lines: [] }] };

  test('in persist', async () => {
    expect(await loaded(await textOf(old()), defaults())).toEqual(expected);
  });

  test('in Yjs', () => {
    const { state, type } = peer(defaults(), copyOf(peer(old()).doc));
    expect([state, type.toJSON()]).toEqual([expected, expected]);
  });
});

test('functions are left out, and stay in the state', async () => {
  const make = () => ({
    n: 0,
    inc() {
      this.n++;
    },
    nested: { format: String },
  });
  const [storage, state] = [memory(), observe(make())];
  const saver = persist(state, { storage, key: 'k' });
  state.inc();
  await saver.stop();
  expect(await loaded(storage.text)).toEqual({ n: 1, nested: {} });
  const again = await loaded(storage.text, make());
  again.inc();
  expect(again.nested.format(again.n)).toBe('2');
});

test("a row does not get another row's function", async () => {
  const menu = () => [
    { name: 'Delete', on: true, run: Math.min },
    { name: 'Save', on: true, run: Math.max },
  ];
  const toggled = await loaded(await textOf(menu().map((row) => ({ ...row, on: false }))), menu());
  expect(toggled.map(({ on, run }) => [on, run])).toEqual([
    [false, Math.min],
    [false, Math.max],
  ]);
  expect(await loaded(await textOf(menu().slice(1)), menu())).toEqual([{ name: 'Save', on: true }]);
});

test('a codec can still store a function', async () => {
  const codecs = {
    math: {
      test: (value) => typeof value === 'function',
      encode: ({ name }) => name,
      decode: (name) => Math[name],
    },
  };
  const state = await loaded(
    await textOf({ pick: Math.max }, { codecs }),
    { pick: Math.min },
    { codecs },
  );
  expect(state.pick).toBe(Math.max);
});

test('a Buffer comes back as one, and a Uint8Array as one', async () => {
  const data = () => ({
    pooled: Buffer.from('hi'),
    empty: Buffer.alloc(0),
    whole: Uint8Array.of(1),
    part: Uint8Array.of(1, 2).subarray(0, 1),
  });
  const state = await loaded(await textOf(data()));
  expect(Object.values(state).map(Buffer.isBuffer)).toEqual([true, true, false, false]);
  expect(state).toEqual(data());
});

describe("when a base constructor loads, a subclass's fields are only defaults", () => {
  class Base {
    saver;
    constructor(start) {
      Object.defineProperty(this, 'saver', { enumerable: false, configurable: false });
      this.saver = start(hookSetters(this));
    }
  }
  class Cart extends Base {
    lines = observe([]);
    count = view(this.lines).count();
    total = 0;
    address = new Address();
    note = 'new';
  }
  const stored = () => ({ lines: [{ n: 1 }], total: 5, address: { city: 'Bath' } });

  function expectLoaded(cart) {
    const { lines, total, address, note } = cart;
    expect({ lines, total, address }).toEqual({ ...stored(), address: new Address('Bath') });
    expect([cart.count.value, address instanceof Address, note]).toEqual([1, true, 'new']);
  }

  test.each([
    ['synchronous', (storage) => storage],
    ['asynchronous', (storage) => ({ ...storage, getItem: async () => storage.text })],
  ])('with a %s storage', async (_, adapt) => {
    const storage = memory(await textOf(stored()));
    const cart = new Cart((self) => persist(self, { storage: adapt(storage), key: 'k' }));
    await cart.saver.ready;
    expectLoaded(cart);
    const [heard, history] = [record(cart.lines), createHistory(cart)];
    await tick();
    expect(history.canUndo).toBe(false);
    cart.lines.push({ n: 2 });
    await cart.saver.stop();
    expect(heard.records).toHaveLength(1);
    for (const text of storage.writes) expect((await loaded(text)).lines[0]).toEqual({ n: 1 });
    expect((await loaded(storage.text)).lines).toHaveLength(2);
  });

  test('and share what was shared when stored', async () => {
    class List extends Base {
      rows = [new Address('a'), new Address('b')];
      selected = this.rows[0];
    }
    const options = { storage: memory(), key: 'k' };
    const open = async () => {
      const list = new List((self) => persist(self, options));
      await list.saver.ready;
      return list;
    };
    const first = await open();
    first.selected = first.rows[1];
    await first.saver.stop();
    const { rows, selected } = await open();
    expect([rows.map(({ city }) => city), rows.indexOf(selected)]).toEqual([['a', 'b'], 1]);
  });

  test('also if it is stopped at once', async () => {
    const storage = memory(await textOf(stored()));
    const cart = new Cart((self) =>
      persist(self, { storage, key: 'k', version: 1, migrate: (data) => data }),
    );
    await cart.saver.stop();
    expect(await loaded(storage.text, {}, { version: 1 })).toMatchObject(stored());
  });

  test('with Yjs, which gets only what it lacks', async () => {
    const doc = copyOf(peer(stored()).doc);
    const type = doc.getMap('root');
    const lines = type.get('lines');
    let undo;
    const cart = new Cart((self) => [
      (undo = new Y.UndoManager(type, { trackedOrigins: new Set([self]) })),
      bindYjs(self, type),
    ]);
    await tick();
    expectLoaded(cart);
    expect([type.get('lines') === lines, undo.canUndo()]).toEqual([true, false]);
    cart.lines[0].n = 2;
    expect(type.toJSON()).toEqual({
      lines: [{ n: 2 }],
      total: 5,
      address: { city: 'Bath', lines: [] },
      note: 'new',
    });
  });
});

import { hookSetters, observe } from 'notifying';
import { persist } from 'notifying/persist';
import { describe, expect, test } from 'vitest';
import { copyOf, loaded, memory, peer, textOf } from './support';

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

describe('keepDefaults', () => {
  const defaults = () => ({
    ui: { font: { name: 'Sans', size: 12 }, panes: ['a', 'b'], open: { left: true } },
    owner: hookSetters({ limits: { rows: 10, bytes: 99 } }),
    rows: [{ id: 0, isSample: true }],
    byId: new Map([
      [0, { isSample: true }],
      [1, {}],
    ]),
  });
  const old = () => ({
    ui: { font: { name: 'Mono', old: 1 }, open: null },
    owner: { limits: { rows: 5 } },
    rows: [{ id: 7 }],
    byId: new Map([[0, {}]]),
  });

  test('keeps the keys that the text lacks, at any depth outside arrays and Maps', async () => {
    expect(await loaded(await textOf(old()), defaults(), { keepDefaults: true })).toEqual({
      ...old(),
      ui: { font: { name: 'Mono', size: 12, old: 1 }, panes: ['a', 'b'], open: null },
      owner: { limits: { rows: 5, bytes: 99 } },
    });
  });

  test('keeps them after migrate, whose result it leaves alone', async () => {
    const migrated = Object.freeze({ ui: Object.freeze({ font: Object.freeze({}) }) });
    const options = { keepDefaults: true, version: 1, migrate: () => migrated };
    expect(await loaded(await textOf({}), defaults(), options)).toEqual(defaults());
  });

  test('keeps an early edit by index inside such a default', async () => {
    const [text, state] = [await textOf(old()), observe(defaults())];
    const storage = { ...memory(), getItem: async () => text };
    const saver = persist(state, { storage, key: 'k', keepDefaults: true });
    state.ui.panes.shift();
    await saver.stop();
    expect([state.ui.panes, state.ui.font.name]).toEqual([['b'], 'Mono']);
  });
});

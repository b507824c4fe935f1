// Our writer beside devalue's own, whose format the stored text has.
import { parse, stringify, unflatten } from 'devalue';
import fc from 'fast-check';
import { observe } from 'notifying';
import { persist } from 'notifying/persist';
import { expect, test } from 'vitest';
import { plainCopy, shapeOf } from '../support/graph';
import { check } from '../support/property';
import { loaded, memory, textOf } from './support';

const values = fc.anything({
  key: fc.constantFrom('a', 'b', '0', '', 'toJSON', 'constructor', 'a "b"\n'),
  stringUnit: 'binary',
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
});

const dataIn = (text): any => unflatten(JSON.parse(text).data);

test('devalue reads our text as it reads its own', () => {
  check(
    fc.property(values, (value) => {
      const own = stringify({ value, again: value });
      const storage = memory();
      persist(observe(parse(own)), { storage, key: 'k' }).stop();
      expect(stringify(dataIn(storage.text))).toBe(own);
    }),
  );
});

test('many values come back, and a long string is stored once', async () => {
  const note = 'a long note that every other row has';
  const make = () => ({
    rows: Array.from({ length: 3000 }, (_, id) => ({ id, name: `${id % 1500}`, half: id / 2 })),
    notes: Array.from({ length: 50 }, () => note),
  });
  const text = await textOf(make());
  expect([dataIn(text), await loaded(text)]).toEqual([make(), make()]);
  expect(text.split(note)).toHaveLength(2);
});

test('built-ins come back, and views still share their buffer', async () => {
  const { buffer } = Uint8Array.from({ length: 40_000 }, (_, at) => at * 7);
  const data = {
    buffer,
    words: new Uint16Array(buffer, 2, 3),
    view: new DataView(buffer, 1, 2),
    url: new URL('https://example.com/a?b'),
    query: new URLSearchParams('a=1'),
    pattern: /"\//,
  };
  const state = await loaded(await textOf({ ...data }));
  expect(stringify({ ...state })).toBe(stringify(data));
});

test('a list that is mostly holes takes little room', async () => {
  const list = Object.assign([], { 5: 'a', 90_000: 'b', length: 100_000 });
  const text = await textOf({ list: plainCopy(list) });
  expect(text.length).toBeLessThan(100);
  expect(shapeOf((await loaded(text)).list)).toEqual(shapeOf(list));
});

test.each([
  ['objects', (inner) => ({ inner })],
  ['lists', (inner) => [inner]],
  ['Sets', (inner) => new Set([inner])],
  ['Maps', (inner) => new Map([[0, inner]])],
])('text with %s over 1,000 levels deep is refused', async (_, wrap) => {
  const nested = (levels) => Array.from({ length: levels - 2 }).reduce(wrap, {});
  const textFor = (deep) => `{"notifying":1,"version":0,"data":${stringify({ deep })}}`;
  const deepest = textFor(nested(1000));
  expect(await textOf(await loaded(deepest))).toBe(deepest);
  await expect(loaded(textFor(nested(1001)))).rejects.toThrow(/1000 levels/);
});

import fc from 'fast-check';
import { hookSetters, notifyingType, observe, snapshot, toJson } from 'notifying';
import { describe, expect, it } from 'vitest';
import { check } from '../../support/property';

describe('toJson', () => {
  it('treats data as JSON.stringify does', () => {
    const options = {
      withDate: true,
      withBoxedValues: true,
      withNullPrototype: true,
      withSparseArray: true,
    };
    const small = (value: unknown) => JSON.stringify(value).length < 1e4;
    check(
      fc.property(fc.object(options).filter(small), (data) => {
        const expected = JSON.parse(JSON.stringify(data));
        expect(toJson(observe(data))).toEqual(expected);
      }),
    );
  });

  it('makes a Map an object and a Set an array', () => {
    const map = new Map<unknown, unknown>([
      ['__proto__', new Set([1, undefined])],
      [2, 'two'],
      ['gone', undefined],
    ]);
    expect(JSON.stringify(toJson(observe({ map })))).toBe(
      '{"map":{"2":"two","__proto__":[1,null]}}',
    );
  });

  it('leaves getters out, of a snapshot too', () => {
    class Owner {
      n = 1;
      #hidden = 2;
      get hidden() {
        return this.#hidden;
      }
      set hidden(value) {
        this.#hidden = value;
      }
    }
    const state = observe({
      owner: hookSetters(new Owner()),
      get total() {
        return 3;
      },
    });
    expect([toJson(state), toJson(snapshot(state))]).toEqual([
      { owner: { n: 1 } },
      { owner: { n: 1 } },
    ]);
  });

  it('gives saved data', () => {
    const Params = notifyingType(URLSearchParams, ['set'], { save: String, restore() {} });
    expect(toJson(observe({ query: new Params('a=1') }))).toEqual({ query: 'a=1' });
  });

  const cyclic = { kids: [] as object[] };
  cyclic.kids.push(cyclic);
  const nest = (levels: number, wrap: (inner: unknown) => object) =>
    Array.from({ length: levels }).reduce(wrap, 0) as object;

  it.each([
    [cyclic, /a cycle at \/kids\/0/],
    [{ a: [1n] }, /bigint.* at \/a\/0/],
    [{ m: new Map([[{}, 1]]) }, /a plain Object as a key of the Map at \/m/],
    [
      {
        m: new Map<unknown, number>([
          [1, 1],
          ['1', 2],
        ]),
      },
      /colliding keys 1 and '1' in the Map at \/m/,
    ],
    [nest(1001, (inner) => [inner]), /over 1000 levels deep/],
    [nest(40, (inner) => [inner, inner]), /over a million values/],
    [{ holes: new Array(2 ** 32 - 1) }, /over a million values.* at \/holes/],
  ])('names the path of what JSON cannot hold: case %#', (data, message) => {
    expect(() => toJson(observe(data))).toThrow(message);
  });

  it('takes 1,000 levels, and any number of values that are not shared', () => {
    expect(JSON.stringify(toJson(observe(nest(1000, (inner) => [inner]))))).toHaveLength(2001);
    expect(toJson(new Array(1_100_000).fill(0))).toHaveLength(1_100_000);
  });
});

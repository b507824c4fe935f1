import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import {
  applyPatch,
  clone,
  hookSetters,
  intercept,
  isObserved,
  NotifyingArray,
  observe,
  onPatch,
  opaque,
  snapshot,
  toJson,
  type Patch,
} from 'notifying';
import { describe, expect, it } from 'vitest';
import { plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, outcome, record, thrownBy } from '../../support/recorder';
import { states } from '../../support/state';

describe('applyPatch', () => {
  it('is one tagged commit, in place, and a move keeps identity', () => {
    const state = observe({ todo: [{ n: 1 }], done: [] as { n: number }[] });
    const [item] = state.todo;
    const heard = record(state);
    applyPatch(
      state,
      [
        { op: 'move', from: '/todo/0', path: '/done/-' },
        { op: 'replace', path: ['done', 0, 'n'], value: 2 },
      ],
      { origin: 'peer' },
    );
    expect(state.done[0]).toBe(item);
    expect(heard.commits.map((commit) => commit.map(({ origin }) => origin))).toEqual([
      ['peer', 'peer', 'peer'],
    ]);
  });

  it('neither alters nor keeps its input', () => {
    const value = { list: [1], map: new Map([[1, {}]]) };
    const state = observe<{ added?: typeof value }>({});
    applyPatch(state, [{ op: 'add', path: '/added', value }]);
    state.added!.list.push(2);
    state.added!.map.clear();
    expect(structuredClone(value)).toStrictEqual({ list: [1], map: new Map([[1, {}]]) });
  });

  it('names the operation, its path and the cause, and leaves no trace', () => {
    const state = observe({ a: 1, b: 2, list: [0] });
    const heard = record(state);
    const patches: Patch[] = [
      { op: 'remove', path: '/a' },
      { op: 'add', path: '/list/5', value: 1 },
    ];
    expect(() => applyPatch(state, patches)).toThrow(
      /operation 1 at \/list\/5: The index '5' is past the end/,
    );
    expect([Object.keys(state), heard.commits]).toEqual([['a', 'b', 'list'], []]);
    intercept(state, () => fail('no'));
    expect(thrownBy(() => applyPatch(state, patches))).toMatchObject({ cause: 'no' });
  });

  it('skips a repeat that follows a like operation on a list along its route', () => {
    const card = { tags: ['a', 'b'] };
    const state = observe({ cards: [{ tags: [] }, card], selected: card });
    const paths = ['/cards/0', '/selected/tags/0', '/cards/0/tags/0'];
    applyPatch(
      state,
      paths.map((path) => ({ op: 'remove', path })),
    );
    expect(state).toEqual({ cards: [{ tags: ['b'] }], selected: { tags: ['b'] } });
  });

  it('skips a repeat by another route to a shared child, but not by the same route', () => {
    const shared: number[] = [];
    const state = observe({ a: shared, b: shared, c: [] });
    applyPatch(
      state,
      [...'acbab'].map((key) => ({ op: 'add', path: `/${key}/0`, value: 1 })),
    );
    expect(toJson(state)).toEqual({ a: [1, 1], b: [1, 1], c: [1] });
  });

  it("reconciles the root for the path '', which cannot change kind", () => {
    const state = observe({ kept: { n: 1 }, gone: 1 });
    const { kept } = state;
    applyPatch(state, [{ op: 'replace', path: '', value: { kept: { n: 2 } } }]);
    expect([toJson(state), state.kept === kept]).toEqual([{ kept: { n: 2 } }, true]);
    expect(() => applyPatch(state, [{ op: 'add', path: '', value: [] }])).toThrow(
      /at the root.*cannot change kind/,
    );
  });

  it("matches a Map's keys by their string form, and a Set's members by position", () => {
    const state = observe({
      byId: new Map([[1, 'a']]),
      empty: new Map(),
      set: new Set(['a', 'c']),
    });
    applyPatch(state, [
      { op: 'replace', path: '/byId/1', value: 'A' },
      { op: 'add', path: '/byId/2', value: 'b' },
      { op: 'add', path: '/byId/03', value: 'c' },
      { op: 'add', path: '/empty/1', value: 0 },
      { op: 'add', path: '/set/1', value: 'b' },
      { op: 'remove', path: '/set/0' },
    ]);
    expect([[...state.byId], [...state.empty], [...state.set]]).toEqual([
      [
        [1, 'A'],
        [2, 'b'],
        ['03', 'c'],
      ],
      [['1', 0]],
      ['b', 'c'],
    ]);
    expect(() => applyPatch(state, [{ op: 'add', path: '/set/0', value: 'c' }])).toThrow(/already/);
  });

  it("adds and removes a hooked owner's fields, heard", () => {
    const owner = hookSetters({ a: 1 });
    const heard = record(owner);
    applyPatch(owner, [{ op: 'move', from: '/a', path: '/b' }]);
    expect([toJson(owner), heard.records.map(({ type }) => type)]).toEqual([
      { b: 1 },
      ['delete', 'add'],
    ]);
  });

  it('refuses to write inside an unobserved value', () => {
    const list = NotifyingArray.of({ n: 1 });
    expect(() => applyPatch(list, [{ op: 'replace', path: '/0/n', value: 2 }])).toThrow(
      /would be unheard/,
    );
    expect(list[0].n).toBe(1);
  });

  const roots = () => [
    observe({ list: [] }),
    hookSetters({ list: [] }),
    observe(new Map([['list', []]])),
  ];

  it.each([
    '/__proto__/polluted',
    '/constructor/prototype/polluted',
    '/list/__proto__/polluted',
    '/list/constructor/prototype/0',
    '/list/length',
    '/toString/polluted',
  ])('reaches no prototype through %s', (pointer) => {
    for (const root of roots()) {
      for (const path of [pointer, pointer.split('/').slice(1)]) {
        expect(() => applyPatch(root, [{ op: 'add', path, value: 1 }])).toThrow(/operation 0/);
        expect(() => applyPatch(root, [{ op: 'copy', from: path, path: '/out' }])).toThrow(
          /operation 0/,
        );
      }
    }
    expect('polluted' in {} || 'polluted' in [] || 0 in []).toBe(false);
  });

  it('takes such names as ordinary data where they are own keys', () => {
    for (const root of roots()) {
      const prototype = Object.getPrototypeOf(root);
      applyPatch(root, [
        { op: 'add', path: '/__proto__', value: JSON.parse('{"__proto__":{"n":1}}') },
        { op: 'replace', path: '/__proto__/__proto__/n', value: 2 },
      ]);
      expect(JSON.stringify(toJson(root))).toBe('{"list":[],"__proto__":{"__proto__":{"n":2}}}');
      expect(Object.getPrototypeOf(root)).toBe(prototype);
    }
  });
});

describe('applyPatch on random operations', () => {
  const segment = fc.constantFrom('a', 'a', 'a', 'b', 'b', 'c', '0', '0', '1', '2', '-');
  const pointer = fc
    .array(segment, { minLength: 1, maxLength: 3 })
    .map((keys) => `/${keys.join('/')}`);
  const op = fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test');
  const operation = fc.record({
    op,
    path: pointer,
    from: pointer,
    value: fc.constantFrom(0, 'x', [1, {}], { a: [] }),
  });

  it('gets what fast-json-patch gets whenever it succeeds', () => {
    let applied = 0;
    check(
      fc.property(
        states({ json: true }),
        fc.array(operation, { maxLength: 30, size: 'max' }),
        (data, operations) => {
          const state = observe(plainCopy(data));
          let expected = plainCopy(data);
          for (const patch of operations) {
            if (!outcome(() => applyPatch(state, [patch as Patch])).error) {
              expected = fastJsonPatch.applyPatch(expected, [
                plainCopy(patch) as never,
              ]).newDocument;
              applied++;
            }
            expect(toJson(state)).toEqual(expected);
          }
        },
      ),
    );
    expect(applied).toBeGreaterThan(200);
  });

  it('applies junk or refuses it by name, and then changes nothing', () => {
    const unit = fc.constantFrom(
      '/',
      '/',
      '~',
      '~0',
      '~1',
      'a',
      '0',
      '01',
      '-',
      '-1',
      '1e9',
      '4294967295',
      '__proto__',
      '\0',
      '%',
    );
    const path = fc.oneof(
      pointer,
      fc.string({ unit }),
      fc.array(fc.oneof(segment, fc.anything())),
      fc.anything(),
    );
    const fields = {
      op: fc.oneof(op, op, fc.anything()),
      path,
      from: path,
      value: fc.anything(),
      hole: fc.boolean(),
    };
    const junk = fc.oneof(
      operation,
      fc.record(fields),
      fc.record(fields, { requiredKeys: [] }),
      fc.anything(),
    );
    check(
      fc.property(states(), fc.array(junk, { maxLength: 3 }), (data, patches) => {
        const state = observe(plainCopy(data));
        const heard = record(state);
        try {
          applyPatch(state, patches as Patch[]);
        } catch (error) {
          expect((error as Error).message).toMatch(/^applyPatch\(\) failed in operation \d/);
          expect((error as Error).message).not.toMatch(
            /Cannot (read|convert)|is not (a function|iterable)/,
          );
          expect([shapeOf(snapshot(state)), heard.commits]).toEqual([shapeOf(data), []]);
        }
        expect(Object.keys(Object.prototype)).toEqual([]);
      }),
      1000,
    );
  });
});

describe('applyPatch on what JSON shows in another form', () => {
  it('leaves an unobserved value alone while it counts copies', () => {
    const state = observe({ n: 1, held: opaque({}) });
    const copies = ['/held/n', '/m'].map((path): Patch => ({ op: 'copy', from: '/n', path }));
    expect(() => applyPatch(state, copies)).toThrow(/would be unheard/);
    expect(toJson(state)).toEqual({ n: 1, held: {} });
  });

  it("takes an array for a Set at the root, and keeps a Set's order between operations", () => {
    const set = observe(new Set([9]));
    applyPatch(set, [
      { op: 'replace', path: '', value: [1, 2] },
      { op: 'add', path: '/0', value: 3 },
      { op: 'add', path: '/2', value: 4 },
      { op: 'remove', path: '/1' },
      { op: 'test', path: '', value: [3, 4, 2] },
      { op: 'move', from: '/2', path: '/0' },
    ]);
    expect([...set]).toEqual([2, 3, 4]);
  });

  it('rearranges a Set once, however many members go before the others', () => {
    const set = observe(new Set([-1]));
    const heard = record(set);
    const values = [...Array(100).keys()];
    applyPatch(
      set,
      values.map((value) => ({ op: 'add', path: '/0', value })),
    );
    expect([...set]).toEqual([...values.reverse(), -1]);
    expect(heard.take().length).toBeLessThanOrEqual(300);
  });

  it("follows the type of a large Map's keys from one patch to the next", () => {
    const map = observe(new Map<unknown, number>([...Array(100).keys()].entries()));
    const keyFor = (segment: string) => {
      applyPatch(map, [{ op: 'add', path: `/${segment}`, value: 0 }]);
      return [...map.keys()].at(-1);
    };
    expect([keyFor('100'), keyFor('101')]).toEqual([100, 101]);
    map.set('name', 0);
    expect(keyFor('102')).toBe('102');
    for (const key of ['name', '102']) map.delete(key);
    expect(keyFor('103')).toBe(103);
    map.clear();
    expect(keyFor('104')).toBe('104');
  });
});

describe('a big splice that arrives item by item', () => {
  const range = (length: number) => Array.from({ length }, (_, n) => ({ n }));

  it.each(['json', 'native'] as const)('is made as a few splices, there and back: %s', (format) => {
    const state = observe({ rows: range(300) });
    const replica = clone(state);
    const heard = record(replica);
    let back: Patch[] = [];
    onPatch(state, (patches, inverse) => (applyPatch(replica, patches), (back = inverse)), {
      format,
    });
    state.rows.splice(5, 200);
    expect(toJson(replica)).toEqual(toJson(state));
    applyPatch(replica, back);
    expect(toJson(replica.rows)).toEqual(range(300));
    expect([heard.take().length, replica.rows.every(isObserved)]).toEqual([8, true]);
  });

  it('still names the operation that is wrong', () => {
    const list = observe([0]);
    const adds = (start: number) =>
      range(200).map(({ n }) => ({
        op: 'add' as const,
        path: `/${start + n}`,
        value: {} as unknown,
      }));
    expect(() => applyPatch(list, adds(2))).toThrow(/operation 0 at \/2: .* past the end/);
    const patches = adds(0);
    patches[150].value = patches;
    expect(() => applyPatch(list, patches)).toThrow(/operation 150 at \/150: Found a cycle/);
    expect([...list]).toEqual([0]);
  });
});

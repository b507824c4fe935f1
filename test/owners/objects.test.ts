import fc from 'fast-check';
import { isObserved, observe, transaction } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import type { Fields } from '../support/graph';
import { check } from '../support/property';
import { fail, outcome, record, thrownBy } from '../support/recorder';

describe('an observed object', () => {
  it('reports each operator, and tells absent from undefined and 0 from -0', () => {
    const state = observe<Fields>({});
    const heard = record(state);
    state.a = undefined;
    state.a = undefined;
    state.a = 0;
    Object.defineProperty(state, 'a', { value: -0 });
    delete state.a;
    delete state.a;
    expect(heard.briefs).toStrictEqual([
      { type: 'add', path: [], method: 'assign', key: 'a', value: undefined },
      { type: 'update', path: [], method: 'assign', key: 'a', value: 0, oldValue: undefined },
      { type: 'update', path: [], method: 'define', key: 'a', value: -0, oldValue: 0 },
      { type: 'delete', path: [], method: 'delete', key: 'a', oldValue: -0 },
    ]);
  });

  it('treats names that Object.prototype has as new keys', () => {
    const state = observe<Fields>({});
    const heard = record(state);
    Reflect.deleteProperty(state, 'toString');
    Reflect.set(state, 'constructor', 1);
    expect(heard.records).toMatchObject([{ type: 'add', key: 'constructor' }]);
  });

  it('keeps an own __proto__ key as data, through adoption, copying and rollback', () => {
    for (const prepare of [Object, Object.freeze]) {
      const state = observe(prepare(JSON.parse('{"__proto__":{"n":0},"z":1}')));
      thrownBy(() => transaction(() => (delete state.__proto__, fail())));
      const heard = record(state);
      state.__proto__.n++;
      state.__proto__ = 5;
      expect(heard.paths).toEqual([['__proto__'], []]);
      expect(JSON.stringify(state)).toBe('{"__proto__":5,"z":1}');
      expect(Object.getPrototypeOf(state)).toBe(Object.prototype);
    }
  });

  it('keeps getters as getters, without running them', () => {
    const get = vi.fn(function (this: { n: number }) {
      return this.n * 2;
    });
    const state = observe(Object.defineProperty({ n: 1 }, 'double', { get, enumerable: true }));
    record(state);
    state.n = 4;
    expect(get).not.toHaveBeenCalled();
    expect(Reflect.get(state, 'double')).toBe(8);
    expect(Reflect.set(state, 'double', 1)).toBe(false);
  });

  it('hears what its setters and methods write, one commit per assignment', () => {
    const state = observe({
      a: 0,
      b: 0,
      set both(value: number) {
        this.a = this.b = value;
      },
      bump() {
        this.a++;
      },
    });
    const heard = record(state);
    state.both = 1;
    state.bump();
    expect(heard.commits).toMatchObject([[{ key: 'b' }, { key: 'a' }], [{ key: 'a' }]]);
  });

  it('lets go of a child that an accessor replaces', () => {
    const state = observe({ child: { n: 0 } });
    const { child } = state;
    const heard = record(state);
    Object.defineProperty(state, 'child', { get: () => 1 });
    child.n++;
    expect(heard.records).toMatchObject([{ path: [], key: 'child', method: 'define' }]);
  });

  it('leaves a write to an heir on the heir', () => {
    const state = observe({ n: 0 });
    const heard = record(state);
    const heir = Object.create(state);
    heir.n = 1;
    expect([heir.n, state.n, heard.records]).toEqual([1, 0, []]);
  });

  it('can be frozen, silently, and still hears its children', () => {
    const state = observe({ n: 0, child: { n: 0 } });
    const heard = record(state);
    Object.freeze(state);
    expect(() => state.n++).toThrow(TypeError);
    state.child.n++;
    expect(Object.isFrozen(state)).toBe(true);
    expect(heard.paths).toEqual([['child']]);
  });

  it('does not adopt the value of a non-configurable property', () => {
    const [early, late, item] = [new Map(), {}, {}];
    const state = observe(Object.defineProperty<Fields>({}, 'early', { value: early }));
    Object.defineProperty(state, 'late', { value: late });
    const list = Object.defineProperty(observe<object[]>([]), 0, { value: item });
    expect([state.late === late, list[0] === item, isObserved(early)]).toEqual([true, true, false]);
  });

  it.each([
    ['object', () => ({ a: 1, 0: 1 })],
    ['array', () => [1, 2]],
  ])('answers reflection as a plain %s does', (_, create) => {
    const key = fc.constantFrom('a', 'b', '0', '1', '3', 'length', Symbol.for('key'));
    const value = fc.constantFrom(1, 2, undefined);
    const flag = fc.boolean();
    const flags = { enumerable: flag, configurable: flag };
    const descriptor = fc.oneof(
      fc.record({ value, writable: flag, ...flags }, { requiredKeys: [] }),
      fc.record({ get: fc.constant(() => 7), ...flags }, { requiredKeys: ['get'] }),
    );
    const step = fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constant('set'), key, value) },
      { weight: 4, arbitrary: fc.tuple(fc.constant('defineProperty'), key, descriptor) },
      { weight: 3, arbitrary: fc.tuple(fc.constant('deleteProperty'), key) },
      fc.tuple(fc.constant('preventExtensions')),
    );
    check(
      fc.property(fc.array(step), (steps) => {
        const run = (target: object) => [
          steps.map(([name, ...args]) =>
            outcome(() => Reflect.apply(Reflect[name], null, [target, ...args])),
          ),
          Reflect.ownKeys(target).map((key) => [key, Object.getOwnPropertyDescriptor(target, key)]),
        ];
        const state = observe(create());
        record(state);
        expect(run(state)).toEqual(run(create()));
      }),
      600,
    );
  });
});

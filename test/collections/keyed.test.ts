import fc from 'fast-check';
import { NotifyingDate, NotifyingMap, NotifyingSet, isObserved, observe } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { shapeOf } from '../support/graph';
import { mirrorOf } from '../support/mirror';
import { check } from '../support/property';
import { outcome, record } from '../support/recorder';

const value = fc.constantFrom<unknown>(0, -0, 1, '1', NaN, undefined, null, '__proto__');
const callsOf = (names: string[], argument: fc.Arbitrary<unknown>, maxLength: number) =>
  fc.array(fc.tuple(fc.constantFrom(...names), fc.array(argument, { maxLength })), { size: '+1' });

function compare(native: object, subject: object, calls: [string, unknown[]][]) {
  const mirror = mirrorOf(subject);
  const heard = record(subject);
  for (const [name, args] of calls.slice(0, 20)) {
    const run = (target: object) =>
      outcome(() => {
        const result = Reflect.apply(Reflect.get(target, name), target, args);
        return result === target ? 'itself' : result;
      });
    const before = fc.stringify(shapeOf(native));
    expect(run(subject)).toEqual(run(native));
    expect([shapeOf(subject), shapeOf(mirror)]).toEqual([shapeOf(native), shapeOf(native)]);
    expect(heard.commits.length).toBe(fc.stringify(shapeOf(native)) === before ? 0 : 1);
    for (const change of heard.take()) expect(change.method).toBe(name);
  }
}

describe('beside the native types', () => {
  it('a Map has the same results and contents, and exact records', () => {
    const calls = callsOf(['set', 'set', 'set', 'delete', 'clear', 'get', 'has'], value, 3);
    check(
      fc.property(fc.array(fc.tuple(value, value)), calls, (entries, calls) => {
        compare(new Map(entries), new NotifyingMap(entries), calls);
        compare(new Map(entries), observe(new Map(entries)), calls);
      }),
      60,
    );
  });

  it('a Set has the same results and contents, and exact records', () => {
    const calls = callsOf(['add', 'add', 'add', 'delete', 'clear', 'has'], value, 2);
    check(
      fc.property(fc.array(value), calls, (members, calls) => {
        compare(new Set(members), new NotifyingSet(members), calls);
        compare(new Set(members), observe(new Set(members)), calls);
      }),
      60,
    );
  });

  it('a Date has the same results and time, and exact records', () => {
    const setters = Object.getOwnPropertyNames(Date.prototype).filter((n) => n.startsWith('set'));
    const part = fc.oneof(
      { weight: 5, arbitrary: fc.integer({ min: -2, max: 40 }) },
      fc.constantFrom<unknown>(NaN, undefined, null, '3', 1.5, 9e15, 1n, { valueOf: () => 2 }),
    );
    check(
      fc.property(fc.constantFrom(0, 1e12, NaN), callsOf(setters, part, 4), (time, calls) => {
        compare(new Date(time), new NotifyingDate(time), calls);
        compare(new Date(time), observe(new Date(time)), calls);
      }),
      60,
    );
  });

  it('the constructors accept and reject the same arguments', () => {
    const inputs = [[], [null], [undefined], [5], ['ab'], [[1]], [[[1, 2]]], [2020, 1, 2]];
    for (const args of inputs) {
      const build = (type: new () => object) =>
        outcome(() => shapeOf(Reflect.construct(type, args)));
      expect(build(NotifyingMap)).toEqual(build(Map));
      expect(build(NotifyingSet)).toEqual(build(Set));
      if (args.length > 0) expect(build(NotifyingDate)).toEqual(build(Date));
    }
    expect(NotifyingDate.UTC(2020, 0)).toBe(Date.UTC(2020, 0));
  });

  it('instances carry the native brand and no enumerable keys', () => {
    const map = new NotifyingMap([[1, 2]]);
    const set = new NotifyingSet([1]);
    const date = new NotifyingDate(5);
    for (const instance of [map, set, date]) {
      record(instance);
      expect(Reflect.ownKeys({ ...instance })).toEqual([]);
      for (const key in instance) expect.unreachable(`${key} is enumerable`);
    }
    expect(Map.prototype.get.call(map, 1)).toBe(2);
    expect(structuredClone([map, set, date])).toStrictEqual([
      new Map([[1, 2]]),
      new Set([1]),
      new Date(5),
    ]);
    expect(JSON.stringify(date)).toBe(JSON.stringify(new Date(5)));
  });

  it('forEach passes the collection itself and sees writes made on the way', () => {
    const set = new NotifyingSet([1]);
    const seen: unknown[] = [];
    set.forEach((member, _, self) => {
      seen.push([member, self === set]);
      self.add(2);
    });
    expect(seen).toEqual([
      [1, true],
      [2, true],
    ]);
  });
});

describe('records', () => {
  it('of a Map tell absent from undefined, and clear() is one delete per entry', () => {
    const map = new NotifyingMap<string, unknown>([['z', 0]]);
    const heard = record(map);
    map.set('a', undefined).set('a', 1).clear();
    expect(heard.briefs).toStrictEqual([
      { type: 'add', path: [], method: 'set', key: 'a', value: undefined },
      { type: 'update', path: [], method: 'set', key: 'a', value: 1, oldValue: undefined },
      { type: 'delete', path: [], method: 'clear', key: 'z', oldValue: 0 },
      { type: 'delete', path: [], method: 'clear', key: 'a', oldValue: 1 },
    ]);
    expect(heard.commits).toHaveLength(3);
  });

  it('of a Set have the member as key', () => {
    const set = new NotifyingSet<string>();
    const heard = record(set);
    set.add('a').delete('a');
    expect(heard.briefs).toStrictEqual([
      { type: 'add', path: [], method: 'add', key: 'a', value: 'a' },
      { type: 'delete', path: [], method: 'delete', key: 'a', oldValue: 'a' },
    ]);
  });

  it('of a Set take -0 for 0', () => {
    const set = new NotifyingSet([0]);
    const heard = record(set);
    set.add(-0).delete(-0);
    expect(heard.records).toMatchObject([{ type: 'delete', key: 0, oldValue: 0 }]);
  });

  it('of a Date update its time in milliseconds', () => {
    const date = new NotifyingDate(0);
    const heard = record(date);
    date.setUTCSeconds(2);
    expect(heard.briefs).toStrictEqual([
      { type: 'update', path: [], method: 'setUTCSeconds', key: 'time', value: 2000, oldValue: 0 },
    ]);
  });

  it('reach the listener given to withListener, but not for construction', () => {
    const listener = vi.fn();
    NotifyingMap.withListener(listener, [['a', 1]]).set('a', 2);
    NotifyingSet.withListener(listener, [1]).delete(1);
    NotifyingDate.withListener(listener, 7).setTime(8);
    expect(listener.mock.calls.flat(2)).toMatchObject([1, 1, 7].map((oldValue) => ({ oldValue })));
  });

  it('are not made by native methods borrowed from the prototype', () => {
    const map = new NotifyingMap();
    const heard = record(map);
    Map.prototype.set.call(map, 'a', 1);
    expect([map.get('a'), heard.records]).toEqual([1, []]);
  });
});

describe('children', () => {
  it('of a shallow Map stay untouched', () => {
    const plain = { n: 0 };
    const map = new NotifyingMap([['a', plain]]).set('b', plain);
    expect(map.get('a')).toBe(plain);
    expect(map.get('b')).toBe(plain);
    expect(isObserved(plain)).toBe(false);
  });

  it('that are observed report with the Map key or Set member itself in the path', () => {
    const child = observe({ n: 0 });
    const key = {};
    const map = new NotifyingMap([[key, child]]);
    const set = new NotifyingSet([child]);
    const [byMap, bySet] = [record(map), record(set)];
    child.n++;
    map.clear();
    set.delete(child);
    child.n++;
    expect(byMap.paths[0][0]).toBe(key);
    expect(bySet.paths[0][0]).toBe(child);
    expect([byMap.records.length, bySet.records.length]).toEqual([2, 2]);
  });

  it.each([undefined, NaN, null, 0])('report from under the Map key %s', (key) => {
    const map = observe(new Map([[key, { n: 0 }]]));
    const heard = record(map);
    map.get(key)!.n++;
    expect(heard.paths).toStrictEqual([[key]]);
  });

  it('do not include Map keys', () => {
    const key = observe({ n: 0 });
    const heard = record(new NotifyingMap([[key, 1]]));
    key.n++;
    expect(heard.records).toEqual([]);
  });
});

import { hookMethods, hookSetters, isObserved, observe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { fail, record } from '../support/recorder';
import { RingBuffer, ringState } from '../support/ring-buffer';

describe('hookMethods', () => {
  it('makes one live instance report its calls', () => {
    const [ring, other] = [new RingBuffer(2, [1]), new RingBuffer(2)];
    expect(hookMethods(ring, ['write', 'writeAll'])).toBe(ring);
    const heard = record(ring);
    ring.writeAll([2, 3]);
    other.write(1);
    expect(heard.briefs).toEqual([{ type: 'call', path: [], method: 'writeAll', args: [[2, 3]] }]);
    expect([ring.toArray(), Object.keys(ring), isObserved(other)]).toEqual([[2, 3], [], false]);
    expect(ring).toBeInstanceOf(RingBuffer);
  });

  it('wraps only the methods named for each instance, once however often they are named', () => {
    const [first, second] = [new RingBuffer(2), new RingBuffer(2)];
    hookMethods(hookMethods(first, ['write']), ['write', 'load']);
    hookMethods(second, ['load']);
    const heard = record(observe([first, second]));
    for (const ring of [first, second]) ring.load([ring.write(1)]);
    expect(heard.records.map(({ path, method }) => `${path} ${method}`)).toEqual([
      '0 write',
      '0 load',
      '1 load',
    ]);
  });

  it('rolls back with save and restore', () => {
    const ring = hookMethods(new RingBuffer<unknown>(2, [1]), 'all', ringState);
    expect(() => transaction(() => (ring.write(2), fail()))).toThrow('refused');
    expect([...ring]).toEqual([1]);
  });

  it("hears a URL's own searchParams", () => {
    const url = new URL('https://example.com/?a=1');
    const heard = record(hookMethods(url.searchParams, ['set']));
    url.searchParams.set('a', '2');
    expect([url.search, heard.records.length]).toEqual(['?a=2', 1]);
  });

  it('gives exact records for a Map, Set or Date, and stays shallow', () => {
    const plain = {};
    const map = hookMethods(new Map([[0, plain]]));
    const [set, date] = [hookMethods(new Set()), hookMethods(new Date(0))];
    const heard = record(observe([map, set, date]));
    map.set(1, plain);
    set.add(1);
    date.setTime(1);
    expect(heard.records.map((change) => change.type)).toEqual(['add', 'add', 'update']);
    expect([map.get(0) === plain, map.get(1) === plain]).toEqual([true, true]);
  });

  it.each([
    ['after', <T extends object>(owner: T) => hookMethods(hookSetters(owner), 'all')],
    ['before', <T extends object>(owner: T) => hookSetters(hookMethods(owner, 'all'))],
  ])('combines with hookSetters, %s it', (_, hook) => {
    class Labelled extends RingBuffer<number> {
      label = '';
      declare later: number;
    }
    const ring = hook(new Labelled(2));
    const heard = record(ring);
    ring.label = 'a';
    ring.write(1);
    ring.later = 1;
    expect(heard.records.map((change) => change.type)).toEqual(['update', 'call', 'add']);
  });

  it('refuses an array and points to observe', () => {
    expect(() => hookMethods([1], ['push'])).toThrow(TypeError);
    expect(() => hookMethods([1])).toThrow(/observe/);
  });

  it('refuses missing or unknown methods and leaves the instance as it was', () => {
    const ring = new RingBuffer(1);
    expect(() => hookMethods(ring)).toThrow(TypeError);
    expect(() => hookMethods(ring, ['write', 'nope' as never])).toThrow(/nope/);
    expect(Object.getPrototypeOf(ring)).toBe(RingBuffer.prototype);
    expect(isObserved(ring)).toBe(false);
    expect(() => hookMethods(Object.freeze(ring), 'all')).toThrow(TypeError);
  });
});

describe("observe of a Map subclass's instance", () => {
  class Registry extends Map<string, unknown> {
    meta = { n: 0 };
  }

  it('hears its fields and its entries', () => {
    const registry = new Registry();
    expect(observe(registry)).toBe(registry);
    const heard = record(registry);
    registry.set('a', 1);
    registry.meta.n++;
    registry.meta = { n: 5 };
    expect(registry.constructor).toBe(Registry);
    expect(heard.records).toMatchObject([
      { type: 'add', key: 'a' },
      { path: ['meta'], key: 'n' },
      { type: 'update', key: 'meta' },
    ]);
  });

  it('rolls back a field and an entry of the same name separately', () => {
    const registry = observe(new Registry([['meta', 'entry']]));
    const { meta } = registry;
    const attempt = () => ((registry.meta = { n: 1 }), registry.delete('meta'), fail());
    expect(() => transaction(attempt)).toThrow('refused');
    expect([registry.meta === meta, ...registry]).toEqual([true, ['meta', 'entry']]);
  });
});

import { intercept, isObserved, notifyingType, observe, subscribe, transaction } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { fail, record } from '../support/recorder';
import { RingBuffer, ringState } from '../support/ring-buffer';

const Ring = notifyingType(RingBuffer, ['write', 'writeAll']);

describe('notifyingType of a class with private storage', () => {
  it('is a subclass with the same arguments and results', () => {
    const ring = new Ring(2, [1, 2]);
    expect(ring).toBeInstanceOf(RingBuffer);
    expect(ring.write(3)).toBe(2);
    expect(ring.writeAll([4])).toBe(ring);
    expect(RingBuffer.prototype.toArray.call(ring)).toEqual([3, 4]);
    expect(Reflect.ownKeys({ ...ring })).toEqual([]);
    expect([isObserved(ring), isObserved(new RingBuffer(1))]).toEqual([true, false]);
  });

  it('yields one call when a listed method has ended, and none for others', () => {
    const ring = new Ring(2);
    const heard = record(ring);
    const sizes: number[] = [];
    subscribe(ring, () => sizes.push(ring.size));
    ring.write('a');
    ring.toArray();
    expect(heard.briefs).toStrictEqual([{ type: 'call', path: [], method: 'write', args: ['a'] }]);
    expect(heard.records[0].target).toBe(ring);
    expect(sizes).toEqual([1]);
  });

  it('yields only the outermost call, and nothing for construction', () => {
    const listener = vi.fn();
    Ring.withListener(listener, 3, [1]).writeAll([2, 3]);
    expect(listener.mock.calls).toMatchObject([[[{ method: 'writeAll', args: [[2, 3]] }]]]);
  });

  it('yields the call when the method throws, and later ones too', () => {
    const ring = new Ring(3);
    const heard = record(ring);
    expect(() => ring.writeAll([1, undefined])).toThrow(RangeError);
    ring.write(2);
    expect(ring.toArray()).toEqual([1, 2]);
    expect(heard.records.map((change) => change.method)).toEqual(['writeAll', 'write']);
  });

  it('hears a call that one instance makes on another, in the same commit', () => {
    const state = observe({ a: new Ring(2), b: new Ring(2) });
    const heard = record(state);
    function* copying() {
      yield state.b.write(1);
    }
    state.a.writeAll(copying());
    expect(heard.paths).toEqual([['b'], ['a']]);
    expect(heard.commits).toHaveLength(1);
  });

  it('is refused by a guard before the method runs', () => {
    const ring = new Ring(2);
    intercept(ring, (change) => fail(new Error(change.type)));
    expect(() => ring.write(1)).toThrow('call');
    expect(ring.size).toBe(0);
  });

  it("wraps inherited methods for 'all', but not symbols, getters or Object's methods", () => {
    class Peekable extends RingBuffer<number> {
      peek() {
        return this.toArray()[0];
      }
    }
    const ring = new (notifyingType(Peekable, 'all'))(2);
    const heard = record(ring);
    ring.write(1);
    ring.peek();
    expect([ring.size, ring.toString(), ...ring]).toEqual([1, '[object Object]', 1]);
    expect(heard.records.map((change) => change.method)).toEqual(['write', 'peek']);
  });

  it('can be wrapped again, and still yields one record per call', () => {
    const ring = new (notifyingType(Ring, ['write', 'load']))(2);
    const heard = record(ring);
    ring.write(1);
    ring.load([]);
    ring.writeAll([1]);
    expect(heard.records.map((change) => change.method)).toEqual(['write', 'load', 'writeAll']);
  });

  it('accepts a class whose constructor freezes the instance', () => {
    class Frozen extends RingBuffer<number> {
      constructor() {
        super(2);
        Object.freeze(this);
      }
    }
    const ring = new (notifyingType(Frozen, ['write']))();
    const heard = record(ring);
    ring.write(1);
    expect(heard.records).toHaveLength(1);
  });
});

describe('bad arguments to notifyingType', () => {
  it('ask for methods when the class is unknown', () => {
    expect(() => notifyingType(RingBuffer)).toThrow(TypeError);
    expect(() => notifyingType(RingBuffer)).toThrow(/methods/);
  });

  it.each(['wirte', 'size'])('name %s as no method, at once', (name) => {
    expect(() => notifyingType(RingBuffer, [name as never])).toThrow(TypeError);
    expect(() => notifyingType(RingBuffer, [name as never])).toThrow(name);
  });

  it('are TypeErrors', () => {
    expect(() => notifyingType({} as never, 'all')).toThrow(TypeError);
    expect(() => notifyingType(RingBuffer, 'write' as never)).toThrow(TypeError);
    expect(() => notifyingType(Map, ['nope' as never])).toThrow(TypeError);
  });
});

describe('calls in a transaction', () => {
  it.each([[['write', 'load']], ['all']] as const)(
    'roll back through silent save and restore, with methods %j',
    (methods) => {
      const ring = new (notifyingType(RingBuffer, methods, ringState))(2, [1]);
      const heard = record(ring);
      transaction(() => {
        ring.write(2);
        expect(() => transaction(() => (ring.write(3), ring.write(4), fail()))).toThrow('refused');
      });
      expect([...ring]).toEqual([1, 2]);
      expect(heard.records).toMatchObject([{ method: 'write', args: [2] }]);
    },
  );

  it('roll back the half that a throwing method did', () => {
    const ring = new (notifyingType(RingBuffer, ['writeAll'], ringState))(3);
    expect(() => transaction(() => ring.writeAll([1, undefined]))).toThrow(RangeError);
    expect(ring.size).toBe(0);
  });

  it('are refused before they run without save and restore', () => {
    const ring = new Ring(2);
    const heard = record(ring);
    expect(() => transaction(() => ring.write(1))).toThrow(/save/);
    expect([ring.size, heard.records]).toEqual([0, []]);
    ring.write(2);
    expect(heard.records).toHaveLength(1);
  });
});

describe('notifyingType of platform classes', () => {
  it('works for URLSearchParams', () => {
    const Params = notifyingType(URLSearchParams, ['append', 'set', 'delete', 'sort']);
    const state = observe({ query: new Params('b=1') });
    const heard = record(state);
    state.query.append('a', '2');
    state.query.sort();
    expect(String(state.query)).toBe('a=2&b=1');
    expect(heard.records).toMatchObject([
      { type: 'call', path: ['query'], method: 'append', args: ['a', '2'] },
      { type: 'call', path: ['query'], method: 'sort', args: [] },
    ]);
  });

  it('works for a typed array, whose index writes stay unheard', () => {
    const Bytes = notifyingType(Uint8Array, ['fill', 'set', 'sort'], {
      save: (bytes) => [...bytes],
      restore: (bytes, saved) => bytes.set(saved),
    });
    const bytes = new Bytes(3);
    const heard = record(bytes);
    bytes.fill(7, 1);
    bytes[0] = 1;
    bytes.slice().fill(0);
    expect(() => transaction(() => (bytes.set([9, 9]), fail()))).toThrow('refused');
    expect(ArrayBuffer.isView(bytes)).toBe(true);
    expect([...bytes]).toEqual([1, 7, 7]);
    expect(heard.records).toMatchObject([{ type: 'call', method: 'fill', args: [7, 1] }]);
  });
});

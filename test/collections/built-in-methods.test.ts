import { NotifyingArray, NotifyingDate, NotifyingMap, NotifyingSet, observe } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { shapeOf } from '../support/graph';
import { mirrorOf } from '../support/mirror';
import { fail, record } from '../support/recorder';

type Calls = Record<string, unknown[]>;
const each = (names: string, ...args: unknown[]): Calls =>
  Object.fromEntries(names.split(' ').map((name) => [name, args]));
const units = 'FullYear Month Date Hours Minutes Seconds Milliseconds';
const dateMethods = (verb: string) => units.replace(/\w+/g, `${verb}$& ${verb}UTC$&`);

const builtIns = [
  {
    type: Array,
    native: () => [3, 1, 2],
    notifying: () => NotifyingArray.of(3, 1, 2),
    writes: {
      ...each('pop shift reverse sort'),
      ...each('push unshift splice fill copyWithin', 1),
    },
    reads: {
      ...each('entries keys values flat toReversed toSorted toString toLocaleString'),
      ...each('at concat includes indexOf lastIndexOf join slice toSpliced with', 1),
      ...each('every some filter map flatMap forEach reduce reduceRight', Boolean),
      ...each('find findIndex findLast findLastIndex', Boolean),
    },
  },
  {
    type: Map,
    native: () => new Map([['a', 1]]),
    notifying: () => new NotifyingMap([['a', 1]]),
    writes: {
      ...each('clear delete', 'a'),
      ...each('set getOrInsert', 'b', 2),
      getOrInsertComputed: ['b', String],
    },
    reads: { ...each('entries keys values get has', 'a'), forEach: [Boolean] },
  },
  {
    type: Set,
    native: () => new Set([1, 2]),
    notifying: () => new NotifyingSet([1, 2]),
    writes: { ...each('clear delete', 1), add: [3] },
    reads: {
      ...each('entries keys values has', 1),
      ...each('union intersection difference symmetricDifference', new Set([2, 3])),
      ...each('isSubsetOf isSupersetOf isDisjointFrom', new Set([2, 3])),
      forEach: [Boolean],
    },
  },
  {
    type: Date,
    native: () => new Date(1e12),
    notifying: () => new NotifyingDate(1e12),
    writes: each(`${dateMethods('set')} setTime setYear`, -7),
    reads: {
      ...each(`${dateMethods('get')} getDay getUTCDay getTime getYear getTimezoneOffset valueOf`),
      ...each('toString toDateString toTimeString toISOString toUTCString toGMTString toJSON'),
      ...each('toLocaleString toLocaleDateString toLocaleTimeString toTemporalInstant'),
    },
  },
];

function call(target: object, name: string, args: unknown[]) {
  const result = Reflect.apply(Reflect.get(target, name), target, args);
  if (result === target) return 'itself';
  return shapeOf(result?.next ? [...result] : result);
}

describe.each(builtIns)('$type.name', ({ type, native, notifying, reads, writes }) => {
  const present = (calls: Calls) => Object.entries(calls).filter(([n]) => n in type.prototype);
  const subjects = () => [notifying(), observe(native())];

  it('has no method that is classed neither read nor write', () => {
    const known: PropertyKey[] = ['constructor', Symbol.iterator, Symbol.toPrimitive];
    known.push(...Object.keys({ ...reads, ...writes }));
    const methods = Reflect.ownKeys(type.prototype).filter(
      (key) => typeof Object.getOwnPropertyDescriptor(type.prototype, key)?.value === 'function',
    );
    expect(methods.filter((key) => !known.includes(key))).toEqual([]);
  });

  it('gains no method that this engine lacks', () => {
    const missing = Object.keys({ ...reads, ...writes }).filter((n) => !(n in type.prototype));
    expect(missing.filter((name) => name in notifying())).toEqual([]);
  });

  it.each(present(writes))('%s is heard', (name, args) => {
    for (const subject of subjects()) {
      const mirror = mirrorOf(subject);
      const heard = record(subject);
      const plain = native();
      expect(call(subject, name, args)).toEqual(call(plain, name, args));
      expect(heard.commits).toHaveLength(1);
      expect(heard.records[0].method).toBe(name);
      expect(shapeOf(mirror)).toEqual(shapeOf(plain));
    }
  });

  it.each(present(reads))('%s is silent', (name, args) => {
    for (const subject of subjects()) {
      const heard = record(subject);
      expect(call(subject, name, args)).toEqual(call(native(), name, args));
      expect(heard.records).toEqual([]);
      expect(shapeOf(subject)).toEqual(shapeOf(native()));
    }
  });
});

describe.skipIf(!('getOrInsert' in Map.prototype))('getOrInsert and getOrInsertComputed', () => {
  type Upserting = Map<unknown, unknown> & {
    getOrInsert<V>(key: unknown, value: V): V;
    getOrInsertComputed<V>(key: unknown, compute: (key: unknown) => V): V;
  };
  const create = () => observe(new Map()) as Upserting;

  it('yield one record on a miss and none on a hit', () => {
    const map = create();
    const heard = record(map);
    const compute = vi.fn();
    expect(map.getOrInsert('k', undefined)).toBe(undefined);
    expect(map.getOrInsert('k', 2)).toBe(undefined);
    map.getOrInsertComputed('k', compute);
    expect(compute).not.toHaveBeenCalled();
    expect(heard.records).toMatchObject([{ type: 'add', key: 'k' }]);
  });

  it('return the observed form of what they stored', () => {
    const map = create();
    expect(map.getOrInsert('a', {})).toBe(map.get('a'));
    expect(map.getOrInsertComputed('b', () => [])).toBe(map.get('b'));
  });

  it('overwrite what the callback stored under the same key', () => {
    const map = create();
    const mirror = mirrorOf(map);
    map.getOrInsertComputed('k', (key) => (map.set(key, 1), 2));
    expect([...mirror]).toEqual([['k', 2]]);
  });

  it('store nothing if the callback throws, and check it even on a hit', () => {
    const map = create().set('hit', 1);
    expect(() => map.getOrInsertComputed('k', () => fail())).toThrow('refused');
    expect(() => map.getOrInsertComputed('hit', 1 as never)).toThrow(TypeError);
    expect(map.size).toBe(1);
  });
});

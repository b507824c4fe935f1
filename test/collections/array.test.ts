import lodash from 'lodash';
import { NotifyingArray, insertAll, intercept, isObserved, observe, transaction } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { shapeOf } from '../support/graph';
import { mirrorOf } from '../support/mirror';
import { fail, outcome, record } from '../support/recorder';

const range = (length: number) => Array.from({ length }, (_, i) => i);
type Write = (list: number[]) => unknown;

describe('constructing a NotifyingArray', () => {
  it('takes the native arguments', () => {
    for (const args of [[], [3], ['3'], [1, 2], [undefined], [[1]], [-1], [1.5]]) {
      const build = (type: typeof Array) => outcome(() => shapeOf(Reflect.construct(type, args)));
      expect(build(NotifyingArray as never)).toEqual(build(Array));
    }
  });

  it('gives an array that serialises and enumerates like one', () => {
    const list = new NotifyingArray(1, 2);
    record(list);
    expect(Array.isArray(list)).toBe(true);
    expect(list).toBeInstanceOf(NotifyingArray);
    expect(list).toBeInstanceOf(Array);
    expect(list.constructor).toBe(NotifyingArray);
    expect(JSON.stringify(list)).toBe('[1,2]');
    expect(Reflect.ownKeys({ ...list })).toEqual(['0', '1']);
    expect(lodash.keysIn(list)).toEqual(['0', '1']);
    expect([0].concat(list)).toStrictEqual([0, 1, 2]);
  });

  it('gives the notifying type from `from` and `of`', () => {
    const made = [
      NotifyingArray.of(3),
      NotifyingArray.from(new Set([3])),
      NotifyingArray.from({ length: 1 }, (_, i) => i + 3),
    ];
    for (const list of made) {
      expect(list).toBeInstanceOf(NotifyingArray);
      const heard = record(list);
      list[1] = 4;
      expect([...list]).toEqual([3, 4]);
      expect(heard.records).toHaveLength(1);
    }
  });

  it('is no write with `from` and `of`: a guard may do it, and a rollback leaves it', () => {
    const made: number[][] = [];
    const make = () => made.push(NotifyingArray.of(1, 2), NotifyingArray.from([3]));
    expect(() => transaction(() => (make(), fail()))).toThrow('refused');
    const state = observe({ n: 0 });
    intercept(state, make);
    state.n++;
    expect(made.join(' ')).toBe('1,2 3 1,2 3');
  });

  it('subscribes after constructing in withListener', () => {
    const listener = vi.fn();
    const list = NotifyingArray.withListener(listener, 1, 2);
    expect(listener).not.toHaveBeenCalled();
    list.push(3);
    expect(listener.mock.calls).toMatchObject([[[{ type: 'splice', index: 2, added: [3] }]]]);
  });

  it('holds plain items untouched, and passes up the changes of observed ones', () => {
    const plain = { n: 0 };
    const map = new Map();
    const live = observe({ n: 0 });
    const list = new NotifyingArray<object>(plain, live);
    list.push(map);
    const heard = record(list);
    expect(list[0]).toBe(plain);
    expect(Object.getPrototypeOf(map)).toBe(Map.prototype);
    plain.n++;
    live.n++;
    expect(heard.paths).toEqual([[1]]);
  });
});

describe('array records', () => {
  it.each<[string, Write, number, number[], number[]]>([
    ['push', (l) => l.push(5, 6), 4, [], [5, 6]],
    ['pop', (l) => l.pop(), 3, [4], []],
    ['shift', (l) => l.shift(), 0, [1], []],
    ['unshift', (l) => l.unshift(0), 0, [], [0]],
    ['splice', (l) => l.splice(-3, 1, 7, 8), 1, [3], [7, 8]],
    ['splice', (l) => l.splice(99, 1, 7), 4, [], [7]],
    ['sort', (l) => l.sort(), 1, [3, 2], [2, 3]],
    ['reverse', (l) => l.reverse(), 0, [1, 3, 2, 4], [4, 2, 3, 1]],
    ['fill', (l) => l.fill(0, 1, -1), 1, [3, 2], [0, 0]],
    ['copyWithin', (l) => l.copyWithin(0, 3), 0, [1], [4]],
    ['assign', (l) => (l[1] = 9), 1, [3], [9]],
    ['assign', (l) => (l.length = 2), 2, [2, 4], []],
    ['assign', (l) => (l.length = 6), 4, [], new Array(2)],
    ['delete', (l) => delete l[1], 1, [3], new Array(1)],
    ['define', (l) => Object.defineProperty(l, 0, { value: 9 }), 0, [1], [9]],
  ])('%s: %s', (method, write, index, removed, added) => {
    const list = NotifyingArray.of(1, 3, 2, 4);
    const heard = record(list);
    write(list);
    expect(heard.briefs).toStrictEqual([
      { type: 'splice', path: [], method, index, removed, added },
    ]);
    expect(heard.records[0].target).toBe(list);
  });

  it('are not altered through the array that splice returns, or by later writes', () => {
    const list = NotifyingArray.of(1, 2, 3);
    const heard = record(list);
    list.splice(0, 2, 7).length = 0;
    list.fill(0);
    expect(heard.records[0]).toMatchObject({ removed: [1, 2], added: [7] });
  });

  it('roll back even if the array that splice returned was emptied', () => {
    const list = NotifyingArray.of(1, 2, 3);
    expect(() => transaction(() => (list.splice(0, 2).splice(0), fail()))).toThrow('refused');
    expect([...list]).toEqual([1, 2, 3]);
  });

  it.each(['label', '-1', '1.5', '01', '4294967295'])('treat %j as a property', (key) => {
    const list = NotifyingArray.of(1);
    const heard = record(list);
    Reflect.set(list, key, 'a');
    Reflect.set(list, key, 'b');
    Reflect.deleteProperty(list, key);
    expect(heard.records).toMatchObject(['add', 'update', 'delete'].map((type) => ({ type, key })));
    expect(list).toHaveLength(1);
  });

  it('come one commit per step from a borrowed method, or as one inside a transaction', () => {
    const list = NotifyingArray.of(1, 2, 3, 4);
    const heard = record(list);
    Array.prototype.splice.call(list, 0, 1);
    expect(heard.commits.length).toBeGreaterThan(1);
    heard.take();
    transaction(() => Array.prototype.splice.call(list, 0, 1));
    expect(heard.commits).toHaveLength(1);
  });

  it('replay the writes of lodash, which skips the methods', () => {
    const list = NotifyingArray.from(range(10));
    const mirror = mirrorOf(list);
    lodash.remove(list, (n: number) => n % 3 === 0);
    lodash.pull(list, 4);
    lodash.reverse(list);
    lodash.pullAt(list, [0]);
    expect(mirror).toEqual([7, 5, 2, 1]);
    expect([...list]).toEqual(mirror);
  });
});

describe('array methods', () => {
  it('return plain arrays that are not tied to the owner', () => {
    const state = observe({ nums: [1, 2, 3] });
    const { nums } = state;
    const copies = [nums.splice(0, 1), nums.map((n) => n), nums.filter(Boolean), nums.slice()];
    copies.push(nums.concat(), nums.flat(), nums.flatMap(Number), nums.toSorted(), nums.with(0, 1));
    copies.push(Array.prototype.slice.call(nums));
    const heard = record(state);
    for (const copy of copies) {
      expect(Object.getPrototypeOf(copy)).toBe(Array.prototype);
      expect(isObserved(copy)).toBe(false);
      copy.splice(0);
    }
    expect(heard.records).toEqual([]);
    expect([...nums]).toEqual([2, 3]);
  });

  it('work on a plain array or array-like when borrowed', () => {
    const { push, map } = NotifyingArray.prototype;
    const plain = [1];
    expect(push.call(plain, 2)).toBe(2);
    expect(plain).toEqual([1, 2]);
    expect(map.call({ length: 1, 0: 'a' }, (x) => x)).toEqual(['a']);
  });

  it('leave the list as it was when a comparer throws', () => {
    const list = NotifyingArray.of(4, 3, 2, 1);
    const heard = record(list);
    let calls = 0;
    expect(() => list.sort((a, b) => (++calls > 2 ? fail() : a - b))).toThrow('refused');
    expect([...list]).toEqual([4, 3, 2, 1]);
    expect(heard.records).toEqual([]);
  });

  it.each<Write>([(l) => l.push(9), (l) => l.pop()])('report what a comparer does: %s', (write) => {
    const sort = (list: number[]) => {
      let calls = 0;
      return [...list.sort((a, b) => (calls++ || write(list), a - b))];
    };
    const list = NotifyingArray.of(3, 2, 1);
    const mirror = mirrorOf(list);
    expect(sort(list)).toEqual(sort([3, 2, 1]));
    expect(mirror).toEqual([...list]);
  });

  it('do not hold back the writes of a callback when the list is frozen', () => {
    const list = Object.freeze(NotifyingArray.of(1, 2));
    const state = observe({ n: 0 });
    const heard = record(state);
    expect(list.map((n) => ((state.n = n), heard.commits.length))).toEqual([1, 2]);
  });

  it.each([
    ['item', 1],
    ['length', 'length'],
  ])('report what they did before failing on a read-only %s from before adoption', (_, key) => {
    const list = observe(Object.defineProperty([1, 2, 3], key, { writable: false }));
    const mirror = mirrorOf(list);
    expect(() => list.shift()).toThrow(TypeError);
    expect(shapeOf(mirror)).toEqual(shapeOf(list));
  });

  it('join a list that contains itself', () => {
    const list = observe<unknown[]>([1]);
    list.push(list);
    expect(list.join()).toBe('1,');
  });

  it('ignore a write to an object that inherits from the list', () => {
    const list = NotifyingArray.of(1);
    const heard = record(list);
    const heir = Object.create(list);
    heir[0] = 2;
    expect([heir[0], list[0], heard.records]).toEqual([2, 1, []]);
  });
});

describe('large arrays', () => {
  it.each<[string, (list: number[], rows: number[]) => unknown]>([
    ['push', (list, rows) => list.push(...rows)],
    ['unshift', (list, rows) => list.unshift(...rows)],
    ['splice', (list, rows) => list.splice(1, 0, ...rows)],
  ])('%s takes 100,000 arguments', (_, insert) => {
    const list = observe([-1, -2]);
    const heard = record(list);
    insert(list, range(100_000));
    expect(list.length).toBe(100_002);
    expect(heard.records.length).toBe(1);
  });

  it.each<Write>([
    (l) => (l.length = 2 ** 32 - 1),
    (l) => (l[1e9] = 1),
    (l) => Object.defineProperty(l, 1e9, { value: 1 }),
    (l) => Object.defineProperty(l, 'length', { value: 1e9 }),
  ])('refuses to grow by a huge run of holes: %s', (write) => {
    const list = NotifyingArray.of(1);
    const heard = record(list);
    expect(() => write(list)).toThrow(RangeError);
    expect([list.length, heard.records]).toEqual([1, []]);
  });

  it('adopts and truncates an array that is already huge and sparse', () => {
    const source: { n: number }[] = [];
    source[4e9] = { n: 0 };
    const list = observe(source);
    const heard = record(list);
    list[4e9].n++;
    expect(heard.paths).toEqual([[4e9]]);
    const { error } = outcome(() => (list.length = 0));
    expect([error, list.length]).toEqual(error ? ['RangeError', 4e9 + 1] : [undefined, 0]);
  });
});

describe('insertAll', () => {
  it('appends any iterable as one splice', () => {
    const list = NotifyingArray.of(1);
    const heard = record(list);
    insertAll(list, new Set([2, 3]).values());
    expect(heard.records).toMatchObject([{ type: 'splice', index: 1, removed: [], added: [2, 3] }]);
  });

  it.each([0, 1, 3, 99, -1, -99, 1.5, NaN])('resolves the index %d as splice does', (index) => {
    const list = NotifyingArray.of(1, 2, 3);
    const mirror = mirrorOf(list);
    insertAll(list, [8, 9], index);
    expect([...list]).toEqual([1, 2, 3].toSpliced(index, 0, 8, 9));
    expect(mirror).toEqual([...list]);
  });

  it('inserts and rolls back more items than a call can take as arguments', () => {
    const list = observe([-1, -2]);
    insertAll(list, range(300_000), 1);
    expect(() => transaction(() => ((list.length = 0), fail()))).toThrow('refused');
    expect([list.length, list[1], list.at(-2), list.at(-1)]).toEqual([300_002, 0, 299_999, -2]);
  });

  it('adopts the items, and neither alters nor keeps the array it was given', () => {
    const row = { n: 0 };
    const rows = [row];
    const list = observe<typeof rows>([]);
    const heard = record(list);
    insertAll(list, rows);
    expect(rows.pop()).toBe(row);
    list[0].n++;
    expect(heard.records).toMatchObject([{ added: [{ n: 1 }] }, { path: [0] }]);
  });

  it('inserts a list into itself', () => {
    const list = NotifyingArray.of(1, 2);
    insertAll(list, list, 1);
    expect([...list]).toEqual([1, 1, 2, 2]);
  });

  it('changes nothing when the iterable is empty, throws or is not one', () => {
    const list = NotifyingArray.of(1);
    const heard = record(list);
    function* broken() {
      yield 2;
      fail();
    }
    insertAll(list, []);
    expect(() => insertAll(list, broken())).toThrow('refused');
    expect(() => insertAll(list, 5 as never)).toThrow(TypeError);
    expect([[...list], heard.records]).toEqual([[1], []]);
  });
});

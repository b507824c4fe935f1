import { batch, intercept, observe } from 'notifying';
import { describe, expect, it } from 'vitest';
import { fail, record } from '../../support/recorder';

describe('the path option', () => {
  it('hears changes at and below the path, with paths from the target, and no others', () => {
    const state = observe({ items: [{ n: 0 }], other: [0], n: 0 });
    const heard = record(state, { path: ['items'] });
    batch(() => (state.items.push({ n: 1 }), state.other.push(1), state.items[0].n++));
    state.n++;
    expect(heard.paths).toEqual([['items'], ['items', 0]]);
    expect(heard.commits).toHaveLength(1);
  });

  it('follows a replaced value and forgets the old one', () => {
    const state = observe({ items: [0] });
    const old = state.items;
    const heard = record(state, { path: ['items'] });
    state.items = [];
    state.items.push(1);
    old.push(2);
    expect(heard.records.map((change) => change.type)).toEqual(['update', 'splice']);
  });

  it('hears a change above only if it puts another value there', () => {
    const state = observe({ user: { name: 'a', age: 1 } });
    const heard = record(state, { path: ['user', 'name'] });
    state.user = { name: 'a', age: 2 };
    state.user.age++;
    expect(heard.records).toEqual([]);
    state.user = { name: 'b', age: 2 };
    expect(heard.records).toHaveLength(1);
  });

  it('waits for a path that does not exist yet, and tells absent from undefined', () => {
    const state = observe<{ a?: { b?: unknown } }>({});
    const heard = record(state, { path: ['a', 'b'] });
    state.a = {};
    expect(heard.take()).toEqual([]);
    state.a.b = undefined;
    delete state.a;
    expect(heard.take().map((change) => change.type)).toEqual(['add', 'delete']);
  });

  it.each<[boolean, (list: string[]) => unknown]>([
    [true, (list) => list.shift()],
    [true, (list) => list.unshift('x')],
    [true, (list) => (list[1] = 'x')],
    [true, (list) => (list.length = 1)],
    [true, (list) => delete list[1]],
    [true, (list) => list.splice(0, 1, 'x', 'y', 'z')],
    [false, (list) => list.push('x')],
    [false, (list) => list.pop()],
    [false, (list) => (list[0] = 'x')],
    [false, (list) => list.reverse()],
    [false, (list) => list.splice(1, 0, 'b')],
  ])('on an index, hearing is %s for %s', (expected, write) => {
    const list = observe(['a', 'b', 'c']);
    const heard = record(list, { path: [1] });
    let asked = false;
    intercept(list, () => (asked = true), { path: [1] });
    write(list);
    expect([heard.records.length > 0, asked]).toEqual([expected, expected]);
  });

  it('hears a shared child by a route that is not the shortest', () => {
    const item = { tags: ['a'] };
    const state = observe({ selected: item, lists: { all: [item] } });
    const heard = record(state, { path: ['lists', 'all'] });
    state.selected.tags.push('b');
    expect(heard.records).toHaveLength(1);
  });

  it('hears a replacement in a shared parent by a route that is not the shortest', () => {
    const item = { n: 0, other: 0 };
    const state = observe({ selected: item, items: [item, item] });
    const heard = record(state, { path: ['items', 1, 'n'] });
    state.selected.n++;
    state.selected.other++;
    expect(heard.records).toMatchObject([{ key: 'n' }]);
  });

  it('judges each change of a batch by the state of its moment', () => {
    const rows = observe([{ n: 0 }, { n: 10 }]);
    const [first, second] = rows;
    const heard = record(rows, { path: [0] });
    batch(() => (first.n++, second.n++, rows.shift(), first.n++, second.n++));
    expect(heard.records).toMatchObject([{ value: 1 }, { type: 'splice' }, { value: 12 }]);
  });

  it('matches Map keys and Set members as the collections do', () => {
    const key = {};
    const state = observe({ map: new Map<unknown, number>(), set: new Set<unknown>() });
    const paths = [key, NaN, 1].map((last) => ['map', last]).concat([['set', 'a']]);
    const heard = paths.map((path) => record(state, { path }));
    state.map.set({}, 0).set(key, 0).set(NaN, 0).set('1', 0);
    state.set.add('a').add('b');
    expect(heard.map(({ records }) => records.length)).toEqual([1, 1, 0, 1]);
  });

  it('hears a Date at the path, and its time', () => {
    const state = observe({ due: new Date(0) });
    const heard = [record(state, { path: ['due'] }), record(state, { path: ['due', 'time'] })];
    state.due.setTime(1);
    expect(heard.map(({ records }) => records.length)).toEqual([1, 1]);
  });

  it('hears everything when empty, and is not altered through the array given', () => {
    const state = observe({ a: { n: 0 }, b: 0 });
    const path = ['a'];
    const [all, one] = [record(state, { path: [] }), record(state, { path })];
    path[0] = 'b';
    state.a.n++;
    state.b++;
    expect([all.paths, one.paths]).toEqual([[['a'], []], [['a']]]);
  });

  it('limits a guard', () => {
    const state = observe({ locked: { n: 0 }, free: 0 });
    intercept(state, () => fail(), { path: ['locked'] });
    state.free++;
    expect(() => state.locked.n++).toThrow('refused');
    expect(() => (state.locked = { n: 5 })).toThrow('refused');
    expect([state.free, state.locked.n]).toEqual([1, 0]);
  });
});

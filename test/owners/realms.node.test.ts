import { runInNewContext } from 'node:vm';
import { clone, isObserved, observe, reconcile } from 'notifying';
import { describe, expect, it } from 'vitest';
import { record } from '../support/recorder';

const foreign = () =>
  runInNewContext('({ list: [{ n: 0 }], map: new Map(), set: new Set(), date: new Date(0) })');

describe('data from another realm', () => {
  it.each([
    ['observe', observe],
    ['clone', clone],
  ])('is plain data to %s', (_, adopt) => {
    const state = adopt(foreign());
    const heard = record(state);
    state.list.push(1);
    state.list[0].n++;
    state.map.set(1, 1);
    state.set.add(1);
    state.date.setTime(1);
    expect(heard.paths).toEqual([['list'], ['list', 0], ['map'], ['set'], ['date']]);
  });

  it('equals the same data from this realm in reconcile', () => {
    const state = observe({ list: [{ n: 0 }], map: new Map(), set: new Set(), date: new Date(0) });
    const heard = record(state);
    reconcile(state, foreign());
    expect(heard.records).toEqual([]);
  });

  it('is left alone if it is an instance of a class, whatever its name', () => {
    const values = runInNewContext(`[
      new (class Cart {})(), new (class extends Map {})(), new (class extends Array {})(),
      new (class Map {})(), new (class Object {})(), new (class Set extends globalThis.Set {})(),
    ]`);
    expect([...observe<unknown[]>(values)].filter(isObserved)).toEqual([]);
  });
});

import { batch, createHistory, observe, subscribe, toJson, transaction } from 'notifying';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { fail } from '../../support/recorder';
import { travelAll } from './support';

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());

const wait = (ms) => vi.setSystemTime(Date.now() + ms);

describe.each([false, true])('mergeWithin, with rebase %s', (rebase) => {
  function start(options = {}) {
    const state = observe({ a: '', b: '', rows: [{ a: '' }], picked: new Set(), edits: 0 });
    const history = createHistory(state, { mergeWithin: 500, rebase, ...options });
    return { state, history, steps: () => travelAll(history.undo) };
  }

  it('makes typing one step, until a pause', () => {
    const { state, history } = start();
    for (const [letter, pause] of [
      ['a', 400],
      ['b', 500],
      ['c', 501],
      ['d', 0],
    ] as const) {
      state.a += letter;
      wait(pause);
    }
    expect([history.undo(), state.a, history.undo(), state.a]).toEqual([true, 'abc', true, '']);
    expect([history.redo(), state.a]).toEqual([true, 'abc']);
  });

  it.each<[string, number, ((s) => unknown)[]]>([
    ['the same two keys', 1, [(s) => (s.a = s.b = '1'), (s) => (s.b = s.a = '2')]],
    ['another key', 2, [(s) => (s.a = '1'), (s) => (s.b = '1')]],
    ['one key more', 2, [(s) => (s.a = '1'), (s) => (s.a = s.b = '2')]],
    ['the same key of another object', 2, [(s) => (s.a = '1'), (s) => (s.rows[0].a = '1')]],
    ['two pushes', 2, [(s) => s.rows.push({}), (s) => s.rows.push({})]],
    ['one index', 1, [(s) => (s.rows[0] = 1), (s) => (s.rows[0] = 2)]],
    ['two members', 2, [(s) => s.picked.add(s.rows), (s) => s.picked.add(s.rows[0])]],
  ])('for %s there are %i', (_, count, writes) => {
    const { state, steps } = start();
    const before = toJson(state);
    for (const write of writes) batch(() => write(state));
    expect([steps(), toJson(state)]).toEqual([count, before]);
  });

  it('does not join a step across an undo, a redo or a group', () => {
    const { state, history, steps } = start();
    state.a = '1';
    history.undo();
    history.redo();
    state.a = '2';
    const end = history.beginGroup();
    state.a = '3';
    end();
    state.a = '4';
    expect(steps()).toBe(4);
  });

  it('goes by the commit’s own keys, and keeps what listeners add', () => {
    const { state, steps } = start();
    subscribe(state, () => state.a && state.edits++, { path: ['a'] });
    state.a = '1';
    expect(() => transaction(() => [(state.b = '1'), fail()])).toThrow('refused');
    state.a = '2';
    expect([state.edits, steps(), state.edits]).toEqual([2, 1, 0]);
  });

  it('costs no older step when the history is full', () => {
    const { state, steps } = start({ limit: 2 });
    state.b = '1';
    for (const letter of 'abc') state.a += letter;
    expect([steps(), state.a, state.b]).toEqual([2, '', '']);
  });
});

it('mergeWithin is off by default, and has to be a number of milliseconds', () => {
  const state = observe({ n: 0 });
  const history = createHistory(state);
  state.n++;
  state.n++;
  expect([history.undo(), state.n]).toEqual([true, 1]);
  expect(() => createHistory(state, { mergeWithin: -1 })).toThrow('mergeWithin of 0 or more');
});

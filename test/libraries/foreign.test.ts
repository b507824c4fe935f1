import lodash from 'lodash';
import { clone, hookSetters, isObserved, observe, snapshot } from 'notifying';
import { createElement, memo } from 'react';
import { renderToString } from 'react-dom/server';
import { proxy as svelteState } from 'svelte/internal/client';
import { describe, expect, test } from 'vitest';
import { reactive, ref } from 'vue';
import { record } from '../support/recorder';

test("React's elements and components are left alone", () => {
  const icon = createElement('b', null, createElement('i', null, 'x'));
  const Memo = memo(() => icon);
  const state = observe<any>({ icon });
  state.Memo = Memo;
  for (const each of [state, snapshot(state), clone(state)]) {
    expect([each.icon === icon, each.Memo === Memo]).toEqual([true, true]);
  }
  expect(renderToString(createElement(state.Memo))).toBe('<b><i>x</i></b>');
});

describe.each([
  ["Svelte's $state", svelteState],
  ["Vue's reactive", reactive],
])('data from %s', (_, wrap: any) => {
  test.each([
    ['an array', () => [{ tags: [] }], 0],
    ['an object', () => ({ first: { tags: [] } }), 'first'],
  ])('%s can be stored, and is heard from then on', (_, make, key) => {
    const state = observe<any>({});
    const heard = record(state);
    const theirs = wrap(make());
    state.rows = theirs;
    const before = snapshot(state);
    state.rows[key].tags.push('a');
    expect(heard.paths).toEqual([[], ['rows', key, 'tags']]);
    expect([before.rows[key].tags, snapshot(state).rows[key].tags]).toEqual([[], ['a']]);
    expect(theirs).toEqual(make());
  });
});

test('a row that has been through a Vue ref is stored as that row', () => {
  const state = observe<any>({ rows: [{ n: 0 }, hookSetters({ n: 0 }), [], new Map()] });
  for (const row of state.rows) {
    state.selected = ref(row).value;
    expect(state.selected).toBe(row);
  }
});

test('a Proxy that cannot be hooked is refused, and keeps its fields', () => {
  const theirs = svelteState({ n: 1 });
  expect(() => hookSetters(theirs)).toThrow(/another library's Proxy/);
  expect(theirs.n).toBe(1);
});

test("lodash's copy of a hooked instance is hooked when it is stored", () => {
  class Row {
    tags = [];
    constructor() {
      hookSetters(this);
    }
  }
  const state = observe({ rows: [new Row()] });
  const [original] = state.rows;
  state.rows = lodash.cloneDeep(state.rows);
  const heard = record(state);
  state.rows[0].tags.push('a');
  expect([state.rows[0] instanceof Row, isObserved(state.rows[0])]).toEqual([true, true]);
  expect([heard.paths, original.tags]).toEqual([[['rows', 0, 'tags']], []]);
});

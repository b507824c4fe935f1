/* global afterEach, expect, jest, test */
const { mkdtempSync } = require('node:fs');
const { join } = require('node:path');
const { observe, subscribe } = require('notifying');
const { persist } = require('notifying/persist');
const { fileStorage } = require('notifying/persist/node');
const scenario = require('./scenario.cjs');

afterEach(() => jest.useRealTimers());

test('the scenario', () => scenario((actual, expected) => expect(actual).toStrictEqual(expected)));

test('observed data equals plain data', () => {
  const make = () => ({ byId: new Map([[1, [new Date(0)]]]), tags: new Set(['a']) });
  expect(observe(make())).toStrictEqual(make());
});

test('Dates are heard under fake timers', () => {
  jest.useFakeTimers({ now: 5 });
  const state = observe({ due: new Date() });
  const listener = jest.fn();
  subscribe(state, listener);
  state.due.setTime(6);
  expect(listener.mock.calls).toMatchObject([[[{ oldValue: 5, value: 6 }]]]);
});

test.each([
  ['localStorage', () => localStorage],
  ['files', () => fileStorage(mkdtempSync(join(__dirname, 'saved-')))],
])('state comes back from %s', async (_, open) => {
  const options = { storage: open(), key: 'app' };
  const make = () => ({ name: 'Åsa', seen: new Map([[1, new Date(0)]]), bytes: Buffer.from('hi') });
  await persist(observe(make()), options).stop();
  const state = observe({});
  await persist(state, options).stop();
  expect(state).toStrictEqual(make());
});

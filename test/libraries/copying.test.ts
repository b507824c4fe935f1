import { addDays } from 'date-fns';
import { expect as jestExpect } from 'expect';
import lodash from 'lodash';
import { isObserved, NotifyingArray, NotifyingMap, observe, snapshot, view } from 'notifying';
import { describe, expect, test } from 'vitest';
import { record } from '../support/recorder';

const data = () => ({
  rows: [{ n: 1 }],
  byId: new Map([[1, { n: 1 }]]),
  tags: new Set(['a']),
  due: new Date(5),
});

describe.each([
  ['Jest', jestExpect],
  ['Vitest', expect],
])("%s's expect", (_, theirs: any) => {
  test.each(['toEqual', 'toStrictEqual'])('%s takes observed data for plain data', (matcher) => {
    const state = observe(data());
    theirs(state)[matcher](data());
    theirs(data())[matcher](state);
    theirs(snapshot(state))[matcher](data());
    state.byId.get(1).n++;
    theirs(state).not[matcher](data());
  });

  test("toStrictEqual takes a view's results for plain data", () => {
    const numbers = view(observe([1, 2]));
    theirs(numbers.live()).toStrictEqual([1, 2]);
    theirs(numbers.groupBy((n) => n % 2)).toStrictEqual(
      new Map([
        [1, [1]],
        [0, [2]],
      ]),
    );
  });
});

test("lodash's cloneDeep gives plain data, which is adopted when stored", () => {
  const state = observe({ data: data() });
  const copy = lodash.cloneDeep(state.data);
  expect([copy, ...Object.values(copy)].filter(isObserved)).toEqual([]);

  state.data = copy;
  const [before, heard] = [snapshot(state), record(state)];
  state.data.rows[0].n++;
  state.data.byId.get(1).n++;
  expect(heard.paths).toEqual([
    ['data', 'rows', 0],
    ['data', 'byId', 1],
  ]);
  expect(before.data).toEqual(data());
});

test('date-fns makes plain Dates from an observed one', () => {
  expect(isObserved(addDays(observe(data()).due, 1))).toBe(false);
});

test('an adopted collection is still an instance of the notifying class', () => {
  const { rows, byId } = observe(data());
  expect([rows instanceof NotifyingArray, byId instanceof NotifyingMap]).toEqual([true, true]);
});

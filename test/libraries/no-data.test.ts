import {
  BarController,
  BarElement,
  BasicPlatform,
  CategoryScale,
  Chart,
  LinearScale,
} from 'chart.js';
import { spyOn as jestSpyOn } from 'jest-mock';
import { createHistory, hookSetters, observe, trackChanges } from 'notifying';
import { persist } from 'notifying/persist';
import { describe, expect, test, vi } from 'vitest';
import { memory, tick } from '../storage/support';

Chart.register(BarController, BarElement, CategoryScale, LinearScale);

/** A chart on a canvas that draws nothing. */
function chartOf(data) {
  const canvas: any = { width: 100, height: 100, getContext: () => context };
  const context = new Proxy({ canvas }, { get: (own, key) => own[key] ?? (() => ({ width: 1 })) });
  const config = {
    type: 'bar',
    data: { labels: ['a'], datasets: [{ data }] },
    platform: BasicPlatform,
  };
  return new Chart(canvas, { ...config, options: { animation: false } } as any);
}

test("Chart.js's hidden properties are no steps, no unsaved changes and no writes", async () => {
  const state = observe({ points: [1] });
  const [history, tracker, storage] = [createHistory(state), trackChanges(state), memory()];
  persist(state, { storage, key: 'k' });
  const charts = [chartOf(state.points), chartOf(state.points)];
  await tick();
  expect(Object.getOwnPropertyNames(state.points)).toContain('_chartjs');
  expect([history.canUndo, tracker.isDirty(), storage.writes]).toEqual([false, false, []]);

  state.points.push(2);
  history.undo();
  for (const chart of charts) chart.destroy();
  expect([history.canUndo, history.redo(), state.points]).toEqual([false, true, [1, 2]]);
});

class Issue {
  column = 0;
  close = () => (this.column = 9);
  constructor() {
    hookSetters(this);
  }
  move() {
    this.column++;
  }
}

describe.each([
  ['Jest', jestSpyOn],
  ['Vitest', vi.spyOn],
])("%s's spyOn", (_, spyOn: any) => {
  test.each<any>([
    ['a method', () => new Issue(), 'move'],
    ['an arrow-function field', () => new Issue(), 'close'],
    [
      "a plain object's function",
      () => ({
        column: 0,
        move() {
          this.column++;
        },
      }),
      'move',
    ],
  ])('of %s records calls, and is no step', (_, make, name) => {
    const { issue } = observe({ issue: make() });
    const history = createHistory(issue);
    const spy = spyOn(issue, name);
    expect(history.canUndo).toBe(false);
    issue[name]();
    expect([spy.mock.calls.length, issue.column > 0]).toEqual([1, true]);
    history.undo();
    spy.mockRestore();
    expect([issue.column, history.canUndo, history.canRedo]).toEqual([0, false, true]);
    issue[name]();
    expect([spy.mock.calls.length, issue.column > 0]).toEqual([0, true]);
  });

  test('of a method is no unsaved change', () => {
    const issue = new Issue();
    const tracker = trackChanges(issue);
    spyOn(issue, 'move');
    expect([tracker.isDirty(), tracker.paths()]).toEqual([false, []]);
  });
});

test('a function that the app stores is a step like any other value', () => {
  const state = observe({ order: Math.min });
  const history = createHistory(state);
  state.order = Math.max;
  history.undo();
  expect(state.order).toBe(Math.min);
});

test.each([hookSetters, observe])('a hidden field behind a getter is data: %#', (make: any) => {
  const data = {
    get list() {
      return this._list;
    },
    set list(list) {
      this._list = list;
    },
  };
  const state = make(
    Object.defineProperty(data, '_list', { value: [], writable: true, configurable: true }),
  );
  const history = createHistory(state);
  state.list.push(1);
  state.list = [2];
  expect([history.undo(), history.undo(), state.list]).toEqual([true, true, []]);
});

import { addDays, getYear, max } from 'date-fns';
import { hookSetters, intercept, NotifyingDate, observe, subscribe, view } from 'notifying';
import { computed, effect } from 'notifying/signals';
import { describe, expect, test, vi } from 'vitest';

const date = (year = 2020) => new Date(year, 5, 1);

describe('reading a Date out of the state depends on its time', () => {
  class Task {
    due = date();
    #hidden = new NotifyingDate(date());
    constructor() {
      hookSetters(this);
    }
    get hidden() {
      return this.#hidden;
    }
  }
  const make = () =>
    observe({
      due: date(),
      list: [date()],
      map: new Map([[1, date()]]),
      set: new Set([observe(date())]),
      task: new Task(),
    });

  describe.each<any>([
    ['a key', (s) => s.due],
    ['an index', (s) => s.list[0]],
    ["an array's method", (s) => s.list.find(Boolean)],
    ['spreading', (s) => [...s.list][0]],
    ['Map#get', (s) => s.map.get(1)],
    ["a Map's values", (s) => [...s.map.values()][0]],
    ["a Set's members", (s) => [...s.set][0]],
    ['a field', (s) => s.task.due],
    ['a getter', (s) => s.task.hidden],
  ])('by %s', (_, read) => {
    test('in an effect, a computed and a view', () => {
      const state = make();
      const seen = [];
      effect(() => seen.push(getYear(read(state))));
      const year = computed(() => getYear(read(state)));
      const inside = view(observe([state]))
        .map((each) => getYear(read(each)))
        .live();
      const outside = view(observe([0]))
        .map(() => getYear(read(state)))
        .live();
      expect(year.value).toBe(2020);
      read(state).setFullYear(2040);
      expect([seen, year.value, inside[0], outside[0]]).toEqual([[2020, 2040], 2040, 2040, 2040]);
    });
  });

  test('also one that joins a list later, and no longer one that left', () => {
    const dates = observe([]);
    const run = vi.fn(() => getYear(max(dates.slice())));
    effect(run);
    dates.push(date());
    dates[0].setFullYear(2040);
    dates.pop().setFullYear(2050);
    expect(run.mock.results.map(({ value }) => value)).toEqual([NaN, 2020, 2040, NaN]);
  });

  test('but an effect that only sets it runs once', () => {
    const state = make();
    const run = vi.fn(() => [state.due.setHours(0), state.due.setHours(9)]);
    effect(run);
    expect(run).toHaveBeenCalledOnce();
  });

  test('as does being given one by a view', () => {
    const dates = observe([date(2020), date(2030)]);
    const years = view(dates)
      .sort((a, b) => getYear(a) - getYear(b))
      .map(getYear as any)
      .live();
    dates[0].setFullYear(2040);
    expect([...years]).toEqual([2030, 2040]);
  });
});

describe('values that a function makes for itself are not state', () => {
  const count = () => {
    const scratch = observe({ n: 0, dates: [new NotifyingDate(0)] });
    scratch.dates[0].setDate(scratch.dates[0].getDate() + 1);
    return ++scratch.n;
  };

  describe.each([
    ['date-fns on an adopted Date', (state) => addDays(state.due, 1)],
    ['date-fns on a NotifyingDate', (state) => addDays(state.own, 1)],
    ['observe', count],
  ])('%s', (_, work) => {
    const make = () => observe({ n: 0, due: date(), own: new NotifyingDate(0) });

    test('runs once in an effect and in a computed', () => {
      const state = make();
      const [inEffect, inComputed] = [vi.fn(() => void work(state)), vi.fn(() => work(state))];
      effect(inEffect);
      const result = computed(inComputed);
      expect(result.value).toBe(result.value);
      expect([inEffect.mock.calls.length, inComputed.mock.calls.length]).toEqual([1, 1]);
    });

    test('is allowed in a guard', () => {
      const state = make();
      intercept(state, () => void work(state));
      state.n = 1;
      expect(state.n).toBe(1);
    });

    test("does not silence a setter's record", () => {
      const state = make();
      let hidden = 0;
      const owner = observe({
        get n() {
          return hidden;
        },
        set n(value) {
          work(state);
          hidden = value;
        },
      });
      const listener = vi.fn();
      subscribe(owner, listener);
      owner.n = 1;
      expect(listener).toHaveBeenCalledExactlyOnceWith([
        expect.objectContaining({ key: 'n', value: 1 }),
      ]);
    });
  });

  test('an effect still follows a value that it made, once its run is over', () => {
    let made;
    const seen = [];
    effect(() => seen.push((made ??= observe({ n: 0 })).n));
    made.n = 1;
    expect(seen).toEqual([0, 1]);
  });
});

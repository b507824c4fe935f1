import { batch, observe, transaction, view } from 'notifying';
import { computed, effect } from 'notifying/signals';
import { expect, test } from 'vitest';
import { rolledBack, runsOf } from '../support/effects';
import { fail, thrownBy } from '../support/recorder';

test('an effect runs once for a commit that changes a result, and for no other', () => {
  const numbers = observe([1]);
  const odd = view(numbers)
    .filter((n) => n % 2)
    .live();
  const seen: string[] = [];
  effect(() => void seen.push(odd.join()));
  numbers.push(2);
  batch(() => [numbers.push(3), numbers.push(5)]);
  thrownBy(() => transaction(() => [numbers.push(7), odd.length, fail()]));
  expect(seen).toEqual(['1', '1,3,5']);
});

test('a computed over a result is current inside a batch and after a rollback', () => {
  const numbers = observe([1]);
  const total = view(numbers).sum((n) => n);
  const doubled = computed(() => total.value * 2);
  const seen = [doubled.value];
  thrownBy(() => transaction(() => [numbers.push(2), seen.push(doubled.value), fail()]));
  expect([...seen, doubled.value]).toEqual([2, 6, 2]);
});

test("a view's function may read a computed", () => {
  const ui = observe({ search: 'A' });
  const search = computed(() => ui.search.toLowerCase());
  const seen = [search.value];
  const found = view(observe(['a', 'b']))
    .filter((word) => word === search.value)
    .live();
  ui.search = 'B';
  expect([...seen, ...found]).toEqual(['a', 'b']);
});

test("an effect that makes a view does not depend on what the view's functions read", () => {
  const rows = observe([{ n: 1 }]);
  let runs = 0;
  effect(() => {
    runs++;
    return view(rows)
      .map((row) => row.n)
      .live().dispose;
  });
  rows[0].n++;
  expect(runs).toBe(1);
});

test.each([false, true])(
  'a computed is rolled back though a new view read it (watched: %s)',
  (isWatched) => {
    const ui = observe({ factor: 1 });
    const doubled = computed(() => ui.factor * 2);
    const seen = isWatched ? runsOf(() => doubled.value) : [2];
    let scaled: readonly number[] = [];
    rolledBack(() => {
      ui.factor = 5;
      scaled = view(observe([1, 2]))
        .map((n) => n * doubled.value)
        .live();
      expect([...scaled]).toEqual([10, 20]);
    });
    expect([doubled.value, [...scaled], seen]).toEqual([2, [2, 4], [2]]);
    ui.factor = 3;
    expect([...scaled]).toEqual([6, 12]);
  },
);

test('a view made in a failed transaction goes on following a computed', () => {
  const ui = observe({ factor: 1 });
  const doubled = computed(() => ui.factor * 2);
  const scaling = view(observe([1, 2])).map((n) => n * doubled.value);
  let scaled: readonly number[] = [];
  rolledBack(() => (scaled = scaling.live()));
  ui.factor = 3;
  expect([...scaled]).toEqual([6, 12]);
});

import { batch, insertAll, observe, transaction, view } from 'notifying';
import { expect, test } from 'vitest';
import { fail, thrownBy } from '../support/recorder';

test('thousands of rows equal the native chains as they grow, churn and drain', () => {
  let state = 1;
  const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const makeRows = (count: number) => Array.from({ length: count }, () => ({ n: below(700) }));
  const rows = observe(makeRows(600));
  const chains = [
    (list: any) => list.filter((row: any) => row.n % 3),
    (list: any) => list.sort((a: any, b: any) => a.n - b.n),
    (list: any) => list.sort((a: any, b: any) => b.n - a.n).slice(100, 400),
    (list: any) => list.map((row: any) => row.n % 9).slice(300, -300),
  ];
  const results = chains.map((chain) => chain(view(rows)).live());
  const groups = view(rows).groupBy((row) => row.n);

  function check() {
    const equal = (a: unknown[], b: unknown[]) =>
      a.length === b.length && a.every((item, at) => item === b[at]);
    chains.forEach((chain, at) => expect(equal(results[at], chain(rows.slice()))).toBe(true));
    expect(equal([...groups.keys()], [...new Set(rows.map((row) => row.n))])).toBe(true);
  }

  function edit(isGrowing: boolean) {
    if (isGrowing) insertAll(rows, makeRows(below(400)), below(rows.length + 1));
    rows.splice(below(rows.length + 1), below(isGrowing ? 100 : 600));
    for (let count = below(rows.length + 1) >> 3; count > 0; count--) {
      rows[below(rows.length)].n = below(700);
    }
  }

  for (let round = 0; round < 50; round++) {
    const rolledBack = () => transaction(() => (edit(true), check(), fail('back')));
    if (round % 5 === 0) expect(thrownBy(rolledBack)).toBe('back');
    batch(() => edit(round < 25));
    check();
  }
});

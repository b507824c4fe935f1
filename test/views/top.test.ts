import { observe, view } from 'notifying';
import { expect, it } from 'vitest';

it('a filter that lets many more rows into a top ten has the others compared no more', () => {
  const rows = observe(
    Array.from({ length: 4000 }, (_, id) => ({ id, score: (id * 7919) % 4001 })),
  );
  const ui = observe({ below: 2000 });
  const byScore = (a, b) => b.score - a.score;
  let calls = 0;
  const top = view(rows)
    .filter(({ id }) => id < ui.below)
    .sort((a, b) => (calls++, byScore(a, b)))
    .slice(0, 10)
    .live();
  calls = 0;
  ui.below = 3000;
  expect(calls).toBeLessThan(1500);
  expect([...top]).toEqual(rows.slice(0, 3000).sort(byScore).slice(0, 10));
});

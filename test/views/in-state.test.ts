import { observe, reconcile, snapshot, toJson, trackChanges, view } from 'notifying';
import { persist } from 'notifying/persist';
import { describe, expect, it } from 'vitest';

function stateOf(...numbers: number[]) {
  const rows = observe(numbers.map((n) => ({ n })));
  const big = view(rows).filter((row) => row.n > 2);
  return observe({ big: big.live(), rows, count: big.count(), byN: big.groupBy((row) => row.n) });
}

function expectRunning(state: ReturnType<typeof stateOf>, ...numbers: number[]) {
  expect(toJson(state)).toEqual(toJson(stateOf(...numbers)));
  state.rows.push({ n: 20 });
  expect(toJson(state)).toEqual(toJson(stateOf(...numbers, 20)));
}

describe('a result held in state follows its source', () => {
  it('through reconcile', () => {
    const state = stateOf(1, 5);
    reconcile(state, snapshot(stateOf(7, 2, 9)));
    expectRunning(state, 7, 2, 9);
  });

  it('through revert', () => {
    const state = stateOf(1, 5);
    const tracker = trackChanges(state);
    state.rows.push({ n: 9 });
    state.rows[0].n = 7;
    tracker.revert();
    expect(tracker.isDirty()).toBe(false);
    expectRunning(state, 1, 5);
  });

  it('through saving and loading', async () => {
    const texts = new Map<string, string>();
    const storage = {
      getItem: (key: string) => texts.get(key) ?? null,
      setItem: (key: string, text: string) => void texts.set(key, text),
    };
    const [before, after] = [stateOf(1), stateOf()];
    const saving = persist(before, { storage, key: 'state' });
    await saving.ready;
    before.rows.push({ n: 9 });
    await saving.stop();
    const loading = persist(after, { storage, key: 'state' });
    await loading.ready;
    expectRunning(after, 1, 9);
    await loading.stop();
  });
});

it('revert reaches items that the state holds only through a result', () => {
  const { big, rows } = stateOf(5);
  const tracker = trackChanges(observe({ big }));
  rows[0].n = 6;
  tracker.revert();
  expect(rows[0].n).toBe(5);
});

it('a result itself cannot be reconciled', () => {
  expect(() => reconcile(stateOf(5).big, [])).toThrow('read-only');
});

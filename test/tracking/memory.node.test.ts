import { createHistory, observe, onPatch, snapshot, trackChanges } from 'notifying';
import { describe, expect, it } from 'vitest';
import { survivors } from '../support/gc.node';

type State = { rows: { n: number }[] };

/** Replaces the list again and again while its items live on, and returns the dropped lists. */
function churn(state: State, after: () => unknown) {
  return Array.from({ length: 20 }, () => {
    const ref = new WeakRef(state.rows);
    state.rows = [...state.rows];
    after();
    return ref;
  });
}

describe('dropped containers are collected', () => {
  it.each<[string, (state: State) => () => unknown]>([
    ['a snapshot of their owner', (state) => () => snapshot(state)],
    ['a snapshot of themselves', (state) => () => snapshot(state.rows)],
    ['a patch listener', (state) => (onPatch(state, () => {}), () => {})],
    ['a tracker that accepts', (state) => trackChanges(state).accept],
  ])('under %s', async (_, start) => {
    const state = observe({ rows: [{ n: 0 }] });
    expect(await survivors(churn(state, start(state)))).toBe(0);
    expect(state.rows).toHaveLength(1);
  });

  it('once their step has left the history', async () => {
    const state = observe({ rows: [{ n: 0 }] });
    const history = createHistory(state, { limit: 3 });
    const refs = churn(state, () => {});
    expect(await survivors(refs)).toBe(3);
    history.dispose();
    expect(await survivors(refs)).toBe(0);
    expect(state.rows).toHaveLength(1);
  });
});

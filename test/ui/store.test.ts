import { batch, isObserved, observe, opaque, snapshot } from 'notifying';
import { effect, toStore } from 'notifying/signals';
import { from, map, take } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { rolledBack } from '../support/effects';

function valuesOf(store) {
  const values = [];
  store.subscribe((value) => values.push(value));
  return values;
}

describe('toStore of an observed value', () => {
  it('gives its snapshot at once and after each commit, until unsubscribed', () => {
    const list = observe([{ n: 0 }]);
    const store = toStore(list);
    const values = [];
    const stop = store.subscribe((value) => values.push(value));
    list[0].n++;
    rolledBack(() => list.pop());
    expect(store.get()).toBe(snapshot(list));
    stop();
    list.pop();
    expect(values).toEqual([[{ n: 0 }], [{ n: 1 }]]);
  });

  it('gives the first value at once in a transaction, and corrects it after a rollback', () => {
    const list = observe([]);
    let values;
    rolledBack(() => {
      list.push(1);
      expect((values = valuesOf(toStore(list)))).toEqual([[1]]);
    });
    expect(values).toEqual([[1], []]);
  });

  it('outlives an effect that subscribed, and tracks nothing that the subscriber reads', () => {
    const state = observe({ list: [], other: 0 });
    const lengths = [];
    const store = toStore(state.list);
    const stop = effect(
      () => void store.subscribe((list) => lengths.push(list.length + state.other)),
    );
    state.other = 10;
    stop();
    state.list.push(0);
    expect(lengths).toEqual([0, 11]);
  });

  it('refuses what is not observed', () => {
    expect(() => toStore([])).toThrow('toStore() needs an observed value');
  });
});

describe('toStore of a function', () => {
  it('emits when the result changes', () => {
    const state = observe({ n: 0 });
    const values = valuesOf(toStore(() => state.n > 1));
    for (let n = 0; n < 3; n++) state.n++;
    expect(values).toEqual([false, true]);
  });

  it('snapshots an observed result, and follows what is inside it', () => {
    const state = observe({ user: { name: 'a' } });
    const values = valuesOf(toStore(() => state.user));
    state.user.name = 'b';
    expect(values).toEqual([{ name: 'a' }, { name: 'b' }]);
    expect(values[1]).toBe(snapshot(state.user));
  });

  it('snapshots observed values inside plain arrays, objects, Maps and Sets', () => {
    const row = observe({ n: 0 });
    const values = valuesOf(toStore(() => [{ row }, new Map([[1, row]]), new Set([row])]));
    row.n++;
    const wrapped = (part) => [{ row: part }, new Map([[1, part]]), new Set([part])];
    expect(values).toEqual([wrapped({ n: 0 }), wrapped({ n: 1 })]);
    expect(isObserved(values[0][0].row)).toBe(false);
  });

  it('emits nothing for a fresh result with the same content', () => {
    const rows = observe([{ done: true }, { done: false }]);
    const values = valuesOf(toStore(() => ({ done: rows.filter((row) => row.done) })));
    rows.push({ done: false });
    expect(values).toHaveLength(1);
    // Equal, but another row, as `sourceOf` would show.
    rows[0] = { done: true };
    expect(values).toHaveLength(2);
  });

  it('keeps its last result through a rollback that read another', () => {
    const state = observe({ n: 1 });
    const store = toStore(() => ({ isBig: state.n > 5 }));
    const values = valuesOf(store);
    rolledBack(() => {
      state.n = 9;
      expect(store.get()).toEqual({ isBig: true });
    });
    state.n = 2;
    expect(values).toEqual([{ isBig: false }]);
  });

  it('passes on as they are instances, opaque values and plain data with cycles', () => {
    const loop = {};
    loop.self = loop;
    for (const value of [new URL('a:b'), opaque({ row: observe({}) }), loop]) {
      expect(toStore(() => value).get()).toBe(value);
    }
  });

  it('keeps the getters of a result, and runs none of them', () => {
    const row = observe({ n: 1 });
    let runs = 0;
    const result = toStore(() => ({
      row,
      get n() {
        return (runs++, this.row.n);
      },
    })).get();
    row.n++;
    expect([runs, result.n]).toEqual([0, 1]);
  });

  it('emits what its first subscriber call wrote', () => {
    const state = observe({ n: 0 });
    const values = [];
    toStore(() => state.n).subscribe((n) => ((state.n = 1), values.push(n)));
    expect(values).toEqual([0, 1]);
  });

  it('throws to the writer, and emits again once the cause is gone', () => {
    const state = observe({ text: '1' });
    const values = valuesOf(toStore(() => JSON.parse(state.text)));
    expect(() => (state.text = '{')).toThrow(SyntaxError);
    state.text = '2';
    expect(values).toEqual([1, 2]);
  });
});

describe("RxJS's from", () => {
  it('emits per commit, and unsubscribes', () => {
    const list = observe([]);
    const lengths = [];
    let runs = 0;
    from(toStore(() => (runs++, list)))
      .pipe(
        map(({ length }) => length),
        take(2),
      )
      .subscribe((length) => lengths.push(length));
    batch(() => [list.push(1), list.push(2)]);
    list.push(3);
    expect([lengths, runs]).toEqual([[0, 2], 2]);
  });

  it('gets errors in place of the writer', () => {
    const state = observe({ text: '1' });
    const errors = [];
    from(toStore(() => JSON.parse(state.text))).subscribe({ error: (e) => errors.push(e) });
    state.text = '{';
    expect(errors).toEqual([expect.any(SyntaxError)]);
  });
});

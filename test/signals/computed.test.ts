import fc from 'fast-check';
import { batch, observe, snapshot, subscribe, transaction, view } from 'notifying';
import { computed, effect } from 'notifying/signals';
import { describe, expect, it } from 'vitest';
import { plainCopy } from '../support/graph';
import { check } from '../support/property';
import { applyEdit, edits, states } from '../support/state';
import { counted, rolledBack, runsOf } from '../support/effects';

describe.each([
  ['alone', () => {}],
  ['under an effect', (value) => effect(() => value.value)],
])('a computed %s', (_, watch) => {
  it('runs again only after something it read has changed', () => {
    const state = observe({ a: 1, b: 1 });
    const double = counted(() => state.a * 2);
    expect(double.runs).toBe(0);
    watch(double);
    expect([double.value, state.b++, double.value, double.runs]).toEqual([2, 1, 2, 1]);
    state.a++;
    expect([double.value, double.value, double.runs]).toEqual([4, 4, 2]);
  });

  it('does not run when a computed that it read comes out the same', () => {
    const state = observe({ n: 0 });
    const isEven = computed(() => state.n % 2 === 0);
    const label = counted(() => (isEven.value ? 'even' : 'odd'));
    expect(label.value).toBe('even');
    watch(label);
    state.n = 2;
    expect([label.value, label.runs]).toEqual(['even', 1]);
  });

  it('is current inside a batch, in a listener, and after a rollback', () => {
    const state = observe({ n: 0 });
    const inner = computed(() => state.n);
    const outer = computed(() => inner.value * 10);
    const seen = [];
    subscribe(state, () => seen.push(outer.value));
    watch(outer);
    batch(() => {
      state.n = 1;
      seen.push(outer.value);
      rolledBack(() => [(state.n = 2), seen.push(outer.value)]);
      seen.push(outer.value);
      state.n = 3;
    });
    expect(seen).toEqual([10, 20, 10, 30]);
  });

  it('runs once for a transaction in which it was read last', () => {
    const state = observe({ n: 0 });
    const box = counted(() => [state.n]);
    void box.value;
    watch(box);
    const inside = transaction(() => (state.n++, box.value));
    expect(box.value).toBe(inside);
    expect(box.runs).toBe(2);
  });

  it('keeps an error until its cause is gone', () => {
    const state = observe({ text: '1' });
    const parsed = counted(() => JSON.parse(state.text));
    watch(computed(() => Promise.allSettled([(async () => parsed.value)()])));
    state.text = '{';
    expect(() => parsed.value).toThrow(SyntaxError);
    const { runs } = parsed;
    expect(() => parsed.value).toThrow(SyntaxError);
    state.text = '2';
    expect([parsed.value, parsed.runs]).toEqual([2, runs + 1]);
  });

  it('follows a view, inside a batch too', () => {
    const list = observe([1, 2]);
    const even = view(list).filter((n) => n % 2 === 0);
    const [live, count, groups] = [even.live(), even.count(), even.groupBy((n) => n > 3)];
    const text = computed(() => `${live} ${count.value} ${groups.size}`);
    watch(text);
    const seen = [text.value];
    rolledBack(() => [list.push(6), seen.push(text.value)]);
    batch(() => [seen.push(text.value), list.push(4), seen.push(text.value)]);
    expect(seen).toEqual(['2 1 1', '2,6 2 2', '2 1 1', '2,4 2 2']);
  });

  it("is a dependency of a view's function", () => {
    const { list, ui } = observe({ list: [1, 2, 3], ui: { min: '2' } });
    const parsed = computed(() => Number(ui.min));
    const min = counted(() => parsed.value);
    watch(min);
    const large = view(list)
      .filter((n) => n >= min.value)
      .live();
    ui.min = '3';
    expect([[...large], min.runs]).toEqual([[3], 2]);
  });
});

describe('a computed', () => {
  it('is right after a rollback of the transaction that first read it', () => {
    const state = observe({ n: 0 });
    const value = computed(() => state.n);
    rolledBack(() => [state.n++, value.value, state.n++]);
    expect(value.value).toBe(0);
  });

  it('wakes no effect and keeps its value when read in a failed transaction', () => {
    const state = observe({ n: 0 });
    const box = computed(() => [state.n]);
    const seen = runsOf(() => state.n + box.value[0]);
    const before = box.value;
    rolledBack(() => [state.n++, box.value]);
    expect(box.value).toBe(before);
    state.n = 2;
    expect(seen).toEqual([0, 4]);
  });

  it('is followed by an effect that reads it in a transaction', () => {
    const state = observe({ n: 0 });
    const next = computed(() => state.n + 1);
    const seen = runsOf(() => transaction(() => next.value));
    state.n++;
    expect(seen).toEqual([1, 2]);
  });

  it('reaches an effect once through a diamond', () => {
    const state = observe({ n: 1 });
    const [left, right] = [1, 10].map((factor) => computed(() => state.n * factor));
    const seen = runsOf(() => left.value + right.value);
    state.n++;
    expect(seen).toEqual([11, 22]);
  });

  it('stays right after its last effect has gone', () => {
    const state = observe({ n: 0 });
    const value = computed(() => state.n);
    effect(() => value.value)();
    state.n++;
    expect(value.value).toBe(1);
  });

  it('names a cycle, and recovers when that is broken', () => {
    const state = observe({ loop: true });
    const a = computed(() => (state.loop ? b.value : 1));
    const b = computed(() => a.value + 1);
    expect(() => a.value).toThrow(/cycle/);
    state.loop = false;
    expect(b.value).toBe(2);
  });

  it('cannot be assigned', () => {
    expect(() => (computed(() => 1).value = 2)).toThrow(TypeError);
  });
});

describe('under random edits, batches and rollbacks', () => {
  const text = (value) =>
    JSON.stringify(value, (_, part) =>
      part instanceof Map || part instanceof Set ? [...part] : part,
    );
  const { step } = fc.letrec((tie) => ({
    step: fc.oneof(
      { maxDepth: 3 },
      fc.record({ edit: edits({ links: 'shared' }) }),
      fc.record({ read: fc.nat(4) }),
      fc.record({ toggle: fc.nat(4) }),
      fc.record({
        group: fc.constantFrom(batch, transaction, rolledBack),
        steps: fc.array(tie('step'), { maxLength: 5 }),
      }),
    ),
  }));

  it('computeds and effects agree with plain calls of their functions', () => {
    check(
      fc.property(states(), fc.array(step, { maxLength: 20, size: 'max' }), (data, steps) => {
        const state = observe(plainCopy(data));
        const formulas = (at) => [
          () => text(state.a),
          () => text(snapshot(state).b),
          () => ('c' in state ? at(0) : at(1)),
          () => `${at(2)}`.length % 2,
          () => `${at(3) ? at(1) : text(state.c)}`,
        ];
        const plain = formulas((index) => plain[index]());
        const values = formulas((index) => values[index].value).map((fn) => computed(fn));
        const watchers = new Map();
        let runs = 0;

        function take({ edit, read, toggle, group, steps }) {
          if (edit) applyEdit(state, edit);
          else if (group) group(() => steps.forEach(take));
          else if (read !== undefined) expect(values[read].value).toBe(plain[read]());
          else if (watchers.has(toggle)) {
            watchers.get(toggle).stop();
            watchers.delete(toggle);
          } else {
            const watcher = { isNew: true };
            watcher.stop = effect(() => {
              if (!watcher.isNew) runs++;
              Object.assign(watcher, { isNew: false, seen: values[toggle].value });
            });
            watchers.set(toggle, watcher);
          }
        }

        for (const next of steps) {
          runs = 0;
          take(next);
          expect(runs).toBeLessThanOrEqual(next.group === rolledBack ? 0 : watchers.size);
          for (const [index, { seen }] of watchers) expect(seen).toBe(plain[index]());
        }
      }),
      400,
    );
  });
});

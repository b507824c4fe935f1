import { batch, createHistory, hookSetters, observe, snapshot, subscribe } from 'notifying';
import { toStore } from 'notifying/signals';
import { useComputed, useSnapshot } from 'notifying/vue';
import { derived } from 'svelte/store';
import { describe, expect, test } from 'vitest';
import { computed, createSSRApp, h, onServerPrefetch, ref } from 'vue';
import { renderToString } from 'vue/server-renderer';

describe('Vue', () => {
  test('a server renders what onServerPrefetch has loaded', async () => {
    const state = observe({ name: '' });
    const app = createSSRApp({
      setup() {
        const [taken, name] = [useSnapshot(state), useComputed(() => state.name)];
        onServerPrefetch(async () => {
          if (!taken.value.name && !name.value) state.name = await 'Ada';
        });
        return () => h('p', `${taken.value.name} ${name.value}`);
      },
    });
    expect(await renderToString(app)).toBe('<p>Ada Ada</p>');
  });

  test.each([
    ['plain', () => ({ n: 0 })],
    ['hooked', () => hookSetters({ n: 0 })],
  ])('a %s row in a ref is followed', (_, make) => {
    const rows = observe([make(), make()]);
    const selected = ref(rows[0]);
    const [row, wrapped] = [useComputed(() => selected.value), useComputed(() => [selected.value])];
    const first = useSnapshot(selected.value);
    const read = () => [row.value.n, wrapped.value[0].n, first.value.n];
    expect(read()).toEqual([0, 0, 0]);
    rows[0].n = 1;
    expect(read()).toEqual([1, 1, 1]);
    selected.value = rows[1];
    selected.value.n = 2;
    expect(read()).toEqual([2, 2, 1]);
    expect(row.value).toBe(snapshot(rows[1]));
  });

  test.each([['splice', 0, 1], ['shift'], ['unshift', 'x'], ['reverse'], ['sort']])(
    '%s through a ref is one step to undo, and Vue sees it',
    (method, ...args) => {
      const row = observe({ list: ['c', 'a', 'b'] });
      const history = createHistory(row);
      const selected = ref(row);
      const text = computed(() => selected.value.list.join());
      expect(text.value).toBe('c,a,b');
      const plain = ['c', 'a', 'b'];
      for (const list of [plain, selected.value.list]) list[method](...args);
      expect(text.value).toBe(plain.join());
      history.undo();
      expect([row.list, history.canUndo]).toEqual([['c', 'a', 'b'], false]);
    },
  );

  test('a list finds the row that a ref holds', () => {
    const rows = observe([{}, {}]);
    const { value } = ref(rows[1]);
    expect([rows.indexOf(value), rows.includes(value)]).toEqual([1, true]);
  });
});

describe("Svelte's derived", () => {
  function sums() {
    const [a, b] = [observe({ n: 5 }), observe({ n: 5 })];
    const seen = [];
    const stores: any = [toStore(a), toStore(() => b.n)];
    const stop = derived(stores, ([left, right]: any) => `${left.n}+${right}`).subscribe((sum) =>
      seen.push(sum),
    );
    return { a, b, seen, stop };
  }

  test('sees a batch whole, and each later change', () => {
    const { a, b, seen, stop } = sums();
    batch(() => [a.n--, b.n++]);
    a.n = 0;
    b.n = 0;
    stop();
    a.n = 1;
    expect(seen).toEqual(['5+5', '4+6', '0+6', '0+0']);
  });

  test('is not left waiting when a listener takes a change back', () => {
    const { a, b, seen } = sums();
    subscribe(b, () => (b.n = 5));
    b.n = 6;
    a.n = 1;
    expect(seen).toEqual(['5+5', '1+5']);
  });
});

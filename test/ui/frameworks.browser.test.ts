import { createHistory, observe, reconcile, view } from 'notifying';
import { useComputed, useSnapshot } from 'notifying/vue';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { render } from 'solid-js/web';
import { mount, unmount } from 'svelte';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createApp, effectScope, h, isReadonly, ref, watch } from 'vue';
import VueEditor from './components/Editor.vue';
import { Todos as ObservedTodos } from './components/Observed.compiled.jsx';
import VueSearch from './components/Search.vue';
import SvelteSelected from './components/Selected.svelte';
import { Todos as ReactTodos } from './components/Todos.compiled.jsx';
import { todos } from './components/todos.js';
import { Todos as SolidTodos } from './components/Todos.solid.jsx';
import SvelteTodos from './components/Todos.svelte';
import VueTodos from './components/Todos.vue';
import { Totals } from './components/Totals.compiled.jsx';
import { container } from './page';
import { rolledBack } from '../support/effects';
import { tapCount } from '../support/taps';

const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });

function mountReact(target, element) {
  const root = createRoot(target);
  root.render(element);
  return () => root.unmount();
}

const mounters = {
  React: (target) => mountReact(target, createElement(ReactTodos)),
  "React's observer": (target) => mountReact(target, createElement(ObservedTodos)),
  Solid: (target) => render(SolidTodos, target),
  Svelte(target) {
    const component = mount(SvelteTodos, { target });
    return () => unmount(component);
  },
  Vue(target) {
    const app = createApp(VueTodos);
    app.mount(target);
    return () => app.unmount();
  },
};

it.each(Object.keys(mounters))('%s shows state, edits it, and lets go of it', async (name) => {
  reconcile(todos, [{ title: 'a', done: false }]);
  const target = container();
  const texts = () => [...target.children].map((child) => child.textContent);
  const remove = mounters[name](target);
  await until(() => expect(texts()).toEqual(['a', '1 left']));
  todos.push({ title: '<b>', done: false });
  todos[0].title = 'c';
  await until(() => expect(texts()).toEqual(['c', '<b>', '2 left']));
  target.querySelector('button').click();
  await until(() => expect(texts()).toEqual(['c', '<b>', '1 left']));
  await remove();
  expect(tapCount(todos, ...todos)).toBe(0);
});

const type = (input, text) => {
  input.value = text;
  input.dispatchEvent(new Event('input', { bubbles: true }));
};

const editors = {
  Svelte(target, first) {
    const component = mount(SvelteSelected, { target, props: { first } });
    return [component.select, () => unmount(component)];
  },
  Vue(target, first) {
    const selected = ref(first);
    const app = createApp(() => h(VueEditor, { todo: selected.value }));
    app.mount(target);
    return [(todo) => (selected.value = todo), () => app.unmount()];
  },
};

it.each(Object.keys(editors))('%s binds an input to a prop, through undo', async (name) => {
  const rows = observe(['a', 'b'].map((title) => ({ title, done: false })));
  const history = createHistory(rows);
  const target = container();
  const [select, remove] = editors[name](target, rows[0]);
  onTestFinished(remove);
  const input = target.querySelector('input');
  await until(() => expect(input.value).toBe('a'));
  type(input, 'typed');
  expect(rows[0].title).toBe('typed');
  await Promise.resolve();
  history.undo();
  await until(() => expect(input.value).toBe('a'));
  select(rows[1]);
  await until(() => expect(input.value).toBe('b'));
  rows[1].done = true;
  await until(() => expect(input.disabled).toBe(true));
});

it('Vue searches a view by a ref, and disposes of it', async () => {
  reconcile(todos, [{ title: 'ab' }, { title: 'b' }]);
  const target = container();
  const app = createApp(VueSearch);
  app.mount(target);
  type(target.querySelector('input'), 'a');
  await until(() => expect(target.textContent).toBe('ab'));
  todos[1].title = 'ba';
  await until(() => expect(target.textContent).toBe('ab,ba'));
  app.unmount();
  expect(tapCount(todos)).toBe(0);
});

it('React Compiler memoises no stale value', async () => {
  expect(String(Totals)).toMatch(/\$\[\d+\] !== all/);
  const lines = observe([{ price: 1 }]);
  const target = container();
  onTestFinished(mountReact(target, createElement(Totals, { lines, limit: 15 })));
  await until(() => expect(target.textContent).toBe('1 1 1'));
  lines.push({ price: 10 }, { price: 20 });
  await until(() => expect(target.textContent).toBe('31 11 30'));
  lines[1].price = 12;
  await until(() => expect(target.textContent).toBe('33 13 32'));
});

describe('a Vue ref', () => {
  function inScope(fn) {
    const scope = effectScope();
    onTestFinished(() => scope.stop());
    return scope.run(fn);
  }

  it("follows Vue's own refs as well", () => {
    const list = observe([1, 2, 3]);
    const min = ref(2);
    const large = inScope(() => useComputed(() => list.filter((n) => n >= min.value)));
    expect(large.value).toEqual([2, 3]);
    min.value = 3;
    expect(large.value).toEqual([3]);
    list.push(4);
    expect([large.value, isReadonly(large)]).toEqual([[3, 4], true]);
  });

  it('wakes watchers only when its content changes', () => {
    const list = observe([1, 2]);
    const seen = [];
    inScope(() => {
      const even = useComputed(() => list.filter((n) => n % 2 === 0));
      watch(even, (value) => seen.push(value), { flush: 'sync' });
    });
    list.push(3);
    list.push(4);
    expect(seen).toEqual([[2, 4]]);
  });

  it('keeps nothing from a transaction that failed', () => {
    const list = observe([]);
    const all = inScope(() => useSnapshot(list));
    rolledBack(() => [list.push(1), all.value]);
    expect(all.value).toEqual([]);
  });

  it('throws to its reader and not to the writer, and recovers', () => {
    const state = observe({ text: '1' });
    const parsed = inScope(() => useComputed(() => JSON.parse(state.text)));
    expect(parsed.value).toBe(1);
    state.text = '{';
    expect(() => parsed.value).toThrow(SyntaxError);
    state.text = '2';
    expect(parsed.value).toBe(2);
  });

  it('follows a source in a ref, which may be empty', () => {
    const row = observe({ n: 0 });
    const selected = ref(null);
    const shown = inScope(() => useSnapshot(selected));
    expect(shown.value).toBe(null);
    selected.value = row;
    expect(shown.value).toEqual({ n: 0 });
    row.n++;
    expect(shown.value).toEqual({ n: 1 });
  });

  it('refuses what is not observed', () => {
    expect(() => useSnapshot(view(observe([])))).toThrow('End it with live()');
    expect(() => useSnapshot({})).toThrow('useSnapshot() needs an observed value');
  });
});

import { hookSetters, observe, snapshot, view } from 'notifying';
import { computed, effect, toStore } from 'notifying/signals';
import { useComputed, useSnapshot } from 'notifying/vue';
import * as hooks from 'notifying/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { createSSRApp, h } from 'vue';
import * as vueServer from 'vue/server-renderer';
import { collect, survivors } from '../support/gc.node';
import { tapCount } from '../support/taps';

const untilUntapped = (...values) =>
  vi.waitFor(async () => (await collect(), expect(tapCount(...values)).toBe(0)), 20_000);

it('a tap goes with its last reader', () => {
  const state = observe({ a: 0, part: { b: 0 } });
  const inner = computed(() => snapshot(state.part));
  const stops = [effect(() => 'a' in state), effect(() => inner.value)];
  stops.push(toStore(() => state.a).subscribe(() => {}));
  expect(tapCount(state, state.part)).toBe(2);
  for (const stop of stops) stop();
  expect(tapCount(state, state.part)).toBe(0);
});

it('an effect lets go of what it no longer reads', async () => {
  const state = observe({ key: {}, map: new Map() });
  effect(() => state.map.get(state.key));
  const old = new WeakRef(state.key);
  state.key = {};
  expect(await survivors([old])).toBe(0);
});

it('a computed that nothing watches is collected, and its taps with it', async () => {
  const state = observe({ n: 0, part: {} });
  const refs = [false, true].map((wasWatched) => {
    const inner = computed(() => [state.n, snapshot(state.part)]);
    const outer = computed(() => inner.value);
    if (wasWatched) effect(() => outer.value)();
    return new WeakRef(outer.value);
  });
  expect(await survivors(refs)).toBe(0);
  await untilUntapped(state, state.part);
});

it('so is an owner whose computed reads both the owner and lasting state', async () => {
  const settings = observe({ rate: 2 });
  class Price {
    net = 1;
    gross = computed(() => this.net * settings.rate);
  }
  const ref = new WeakRef(hookSetters(new Price()));
  expect(ref.deref().gross.value).toBe(2);
  expect(await survivors([ref])).toBe(0);
  await untilUntapped(settings);
});

it('an effect is collected with the state that it reads', async () => {
  const ref = (() => {
    const state = observe({ n: 0 });
    effect(() => state.n);
    state.n++;
    return new WeakRef(state);
  })();
  expect(await survivors([ref])).toBe(0);
});

it('rendering React on a server leaves no subscription', async () => {
  const list = observe([1, 2]);
  function Page() {
    const all = hooks.useSnapshot(list);
    const first = hooks.useComputed(() => list[0]);
    const count = hooks.useView(() => view(list).count(), []);
    return `${all} ${first} ${count.value}`;
  }
  expect(renderToString(createElement(Page))).toBe('1,2 1 2');
  await untilUntapped(list);
});

it('nor does rendering Vue', async () => {
  const list = observe([1, 2]);
  const app = createSSRApp({
    setup() {
      const [all, first] = [useSnapshot(list), useComputed(() => list[0])];
      return () => h('p', `${all.value} ${first.value}`);
    },
  });
  expect(await vueServer.renderToString(app)).toBe('<p>1,2 1</p>');
  expect(tapCount(list)).toBe(0);
});

import { act } from 'react';
import { createRoot } from 'react-dom/client';
import { beforeEach, onTestFinished, vi } from 'vitest';
import { container } from './page';

export const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });
export const withoutAct = () => (globalThis.IS_REACT_ACT_ENVIRONMENT = false);
beforeEach(() => void (globalThis.IS_REACT_ACT_ENVIRONMENT = true));

export async function show(element) {
  const target = container();
  const root = createRoot(target);
  const render = (next) => act(async () => root.render(next));
  const unmount = () => act(async () => root.unmount());
  onTestFinished(() => (withoutAct(), root.unmount()));
  await render(element);
  return { target, root, render, unmount };
}

export const edit = (fn) => act(async () => void fn());

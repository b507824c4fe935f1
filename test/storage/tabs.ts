import { IDBFactory } from 'fake-indexeddb';
import { observe } from 'notifying';
import { indexedDbStorage, persist } from 'notifying/persist';
import { onTestFinished, vi } from 'vitest';
import { memory } from './support';

let keys = 0;

/** A storage that answers after `delay` milliseconds. */
export function slow(storage, delay = 0): any {
  const later =
    (name) =>
    (...args) =>
      new Promise((resolve) => setTimeout(resolve, delay)).then(() => storage[name](...args));
  return { getItem: later('getItem'), setItem: later('setItem'), removeItem: later('removeItem') };
}

export function database() {
  vi.stubGlobal('indexedDB', new IDBFactory());
  onTestFinished(() => void vi.unstubAllGlobals());
  return indexedDbStorage();
}

/**
 * Returns a function that opens a following tab on one key. By default a tab writes only when it is
 * flushed, so a test decides whose edits are unsaved.
 */
export function browserWith(storage: any = memory()) {
  const key = `tabs ${keys++}`;
  async function open(defaults, options = {}) {
    const [state, errors]: any[] = [observe(defaults), []];
    const onError = (error) => errors.push(error);
    const saver = persist(state, {
      storage,
      key,
      follow: true,
      throttle: 1e6,
      onError,
      ...options,
    });
    onTestFinished(() => saver.stop().catch(() => {}));
    await saver.ready;
    await saver.flush();
    const dropped = () => errors.flatMap(({ patches }) => patches);
    return { state, saver, errors, dropped, flush: saver.flush };
  }
  return Object.assign(open, { key, storage });
}

export const until = (check) => vi.waitFor(check, { timeout: 5000, interval: 2 });

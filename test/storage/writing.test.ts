import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { observe, subscribe, transaction } from 'notifying';
import { persist } from 'notifying/persist';
import { fail, thrownBy } from '../support/recorder';
import { memory } from './support';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const wait = (ms = 1000) => vi.advanceTimersByTimeAsync(ms);
const numberIn = (text) => JSON.parse(text).data[1];

function start(storage = memory(), options = {}) {
  const [state, onError] = [observe({ n: 0 }), vi.fn()];
  const saver = persist(state, { storage, key: 'k', onError, ...options });
  return { state, saver, storage, onError, written: () => storage.writes.map(numberIn) };
}

test('10,000 edits in one tick cause one write, and none causes none', async () => {
  const { state, written } = start();
  await wait();
  for (let n = 1; n <= 10_000; n++) state.n = n;
  await wait();
  expect(written()).toEqual([10_000]);
});

test('a transaction that rolls back is never stored, even if it flushes', async () => {
  const { state, saver, written } = start();
  await saver.flush();
  let flushed;
  thrownBy(() => transaction(() => fail([(state.n = 1), (flushed = saver.flush())])));
  await Promise.all([flushed, wait()]);
  state.n = 2;
  await wait();
  expect(written()).toEqual([0, 2]);
});

test('a flush from an earlier listener stores the commit that it heard', () => {
  const [state, storage] = [observe({ n: 0 }), memory()];
  subscribe(state, () => saver.flush());
  const saver = persist(state, { storage, key: 'k' });
  state.n = 1;
  expect(storage.writes.map(numberIn)).toEqual([1]);
});

/** Each write is quicker than the last, so that two at once would land out of order. */
function slow(delay = 5000) {
  const storage = memory();
  const { setItem } = storage;
  storage.setItem = (key, text) =>
    new Promise((resolve) => setTimeout(() => resolve(setItem(key, text)), (delay /= 2)));
  return storage;
}

test('slow writes land in order, and flush waits for its own', async () => {
  const { state, saver, written } = start(slow());
  state.n = 1;
  await wait(10);
  state.n = 2;
  await wait(10);
  state.n = 3;
  const flushed = saver.flush().then(written);
  state.n = 4;
  await wait(10_000);
  expect([await flushed, written()]).toEqual([
    [1, 3],
    [1, 3, 4],
  ]);
});

test('stop stores the state as it is, and no later edit', async () => {
  const { state, saver, written } = start(slow());
  state.n = 1;
  await wait(10);
  state.n = 2;
  const stopped = saver.stop().then(written);
  state.n = 3;
  await wait(10_000);
  expect([await stopped, written(), vi.getTimerCount()]).toEqual([[1, 2], [1, 2], 0]);
});

test.each([
  ['throws', () => fail('full')],
  ['rejects', async () => fail('full')],
])('a write that %s goes to onError, rejects flush and is tried again', async (_, broken) => {
  const { state, saver, storage, onError, written } = start();
  const { setItem } = storage;
  storage.setItem = broken;
  state.n = 1;
  await expect(saver.flush()).rejects.toBe('full');
  expect(onError.mock.calls).toEqual([['full']]);
  await wait(60_000);
  expect(onError.mock.calls.length).toBeGreaterThan(2);
  expect(onError.mock.calls.length).toBeLessThan(12);
  storage.setItem = setItem;
  await wait(60_000);
  expect([written(), vi.getTimerCount()]).toEqual([[1], 0]);
});

test('after a failed stop, flush can still store what was left', async () => {
  const { state, saver, storage, written } = start();
  const { setItem } = storage;
  storage.setItem = () => fail('full');
  state.n = 1;
  await expect(saver.stop()).rejects.toBe('full');
  expect(vi.getTimerCount()).toBe(0);
  storage.setItem = setItem;
  state.n = 2;
  await saver.flush();
  expect(written()).toEqual([1]);
});

test('after a stop that could not encode the state, flush does not claim success', async () => {
  const { state, saver } = start();
  state.n = [fail] as any;
  await expect(saver.stop()).rejects.toThrow(/a function/);
  await expect(saver.flush()).rejects.toThrow(/a function/);
});

test('onError may write to the state', async () => {
  const [state, storage] = [observe({ n: 0, failures: 0 }), memory()];
  const saver = persist(state, { storage, key: 'k', onError: () => state.failures++ });
  storage.setItem = () => fail('full');
  state.n = 1;
  await wait(2000);
  expect(state.failures).toBeGreaterThan(1);
  expect(state.failures).toBeLessThan(12);
  await expect(saver.stop()).rejects.toBe('full');
});

describe('throttle', () => {
  function timed(throttle) {
    const [storage, times, from] = [memory(), [], Date.now()];
    const { setItem } = storage;
    storage.setItem = (key, text) => [times.push(Date.now() - from), setItem(key, text)] as any;
    return { ...start(storage, { throttle }), times };
  }

  test('a drag is written at once, then that often, and at its end', async () => {
    const { state, times, written } = timed(500);
    for (let frame = 1; frame <= 70; frame++) {
      state.n = frame;
      await wait(16);
    }
    await wait(5000);
    expect([times, written().at(-1)]).toEqual([[0, 500, 1000, 1500], 70]);
  });

  test('flush and stop do not wait, and the next write counts from theirs', async () => {
    const { state, saver, times } = timed(500);
    for (const step of [() => wait(100), saver.flush, () => wait(600), saver.stop]) {
      state.n++;
      await step();
    }
    expect([times, vi.getTimerCount()]).toEqual([[0, 100, 600, 700], 0]);
  });

  test('a clock that is set back does not hold writes up', async () => {
    const { state, saver, written } = timed(500);
    await saver.flush();
    vi.setSystemTime(0);
    state.n = 1;
    await wait(500);
    expect(written()).toEqual([0, 1]);
  });

  test.each([-1, NaN, Infinity, '5'])('%s is refused', (throttle) => {
    expect(() => timed(throttle)).toThrow(/a throttle of 0 to/);
  });
});

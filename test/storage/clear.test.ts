import { observe, transaction } from 'notifying';
import { indexedDbStorage, persist } from 'notifying/persist';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fail } from '../support/recorder';
import { loaded, memory, textOf, tick } from './support';
import { browserWith, database, slow, until } from './tabs';

describe.each([false, true])('with follow: %s', (follow) => {
  function start(wrap = (storage) => storage, text = null) {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const [storage, state, onError] = [memory(text), observe({ n: 0 }), vi.fn()];
    const saver = persist(state, { storage: wrap(storage), key: 'clear', follow, onError });
    /** Clears, edits again, and lets any write that is left land. */
    async function clearAndWait() {
      const cleared = saver.clear().then(() => storage.text);
      state.n += 10;
      await vi.advanceTimersByTimeAsync(100_000);
      await Promise.all([saver.flush(), saver.stop()]);
      expect([await cleared, storage.text, vi.getTimerCount()]).toEqual([null, null, 0]);
    }
    return { storage, state, saver, onError, clearAndWait };
  }

  test('clear wins over a write that waits, and leaves the state alone', async () => {
    const { state, saver, storage, clearAndWait } = start();
    await saver.flush();
    state.n = 1;
    await clearAndWait();
    expect([state.n, storage.writes.length]).toEqual([11, 1]);
  });

  test('clear wins over a write that is under way, and over the flush behind it', async () => {
    const setItem = vi.fn();
    const { state, saver, storage, clearAndWait } = start((inner) => ({
      ...inner,
      setItem: setItem.mockImplementation(slow(inner, 500).setItem),
    }));
    state.n = 1;
    const flushes = [saver.flush(), (state.n++, saver.flush())];
    while (setItem.mock.calls.length === 0) await vi.advanceTimersByTimeAsync(0);
    await clearAndWait();
    await Promise.all(flushes);
    expect(storage.writes).toHaveLength(1);
  });

  test('clear wins over a write that is to be tried again', async () => {
    const { state, saver, storage, onError, clearAndWait } = start();
    await saver.flush();
    vi.spyOn(storage, 'setItem').mockImplementationOnce(() => fail('full'));
    state.n = 1;
    await expect(saver.flush()).rejects.toBe('full');
    await clearAndWait();
    expect([storage.writes.length, onError.mock.calls]).toEqual([1, [['full']]]);
  });

  test('clear before ready loads nothing', async () => {
    const text = await textOf({ n: 5 });
    const { state, saver, clearAndWait } = start((inner) => ({
      ...inner,
      getItem: async () => text,
    }));
    await clearAndWait();
    await saver.ready;
    expect(state.n).toBe(10);
  });

  test('clear removes a text that could not be loaded', async () => {
    const { saver, clearAndWait } = start(undefined, '{"damaged');
    await expect(saver.ready).rejects.toThrow(/damaged/);
    await clearAndWait();
  });

  test('clear works after stop, and inside a transaction that has flushed', async () => {
    const stopped = start();
    await stopped.saver.stop();
    await stopped.clearAndWait();
    const { state, saver, storage } = start();
    await Promise.all(transaction(() => [state.n++, saver.flush(), saver.clear()]));
    expect(storage.writes).toEqual([]);
  });
});

test('without removeItem, clear says so and saving goes on', async () => {
  const { getItem, setItem, writes } = memory();
  const saver = persist(observe({}), { storage: { getItem, setItem }, key: 'k' });
  await expect(saver.clear()).rejects.toThrow(/clear\(\) needs a storage with a removeItem/);
  await saver.stop();
  expect(writes).toHaveLength(1);
});

test('a removal that fails can be tried again', async () => {
  const storage = memory(await textOf({}));
  vi.spyOn(storage, 'removeItem').mockImplementationOnce(() => fail('busy'));
  const saver = persist(observe({}), { storage, key: 'k' });
  await expect(saver.clear()).rejects.toBe('busy');
  await saver.clear();
  expect(storage.text).toBe(null);
});

describe.each([
  ['a synchronous storage', memory],
  ['IndexedDB', database],
])('a following tab on %s does not bring the data back', (_, makeStorage) => {
  test.each(['has heard', 'has not heard yet'])('if it %s', async (when) => {
    const open = browserWith(makeStorage());
    const [a, b] = [await open({ secret: 1, n: 0 }), await open({ secret: 1, n: 0 })];
    b.state.n++;
    const cleared = a.saver.clear();
    if (when === 'has heard') await until(() => expect(b.errors).toHaveLength(1));
    else await cleared;
    await b.flush();
    b.state.n++;
    await Promise.all([b.saver.stop(), tick()]);
    expect((await open.storage.getItem(open.key)) ?? null).toBe(null);
    expect(b.errors.map(({ message }) => message)).toEqual([expect.stringMatching(/cleared/)]);
  });
});

test("a following tab's unsaved edits do not reach the next user's text in IndexedDB", async () => {
  const open = browserWith(database());
  const [a, b] = [await open({ notes: [] }), await open({ notes: [] })];
  const elsewhere = await open({ notes: [] }, { storage: indexedDbStorage('another') });
  b.state.notes.push('secret');
  void a.saver.clear();
  const guest = await open({ notes: ['guest'] });
  await until(() => expect(`${b.errors}`).toMatch(/cleared/));
  await b.flush();
  expect(await loaded(await open.storage.getItem(open.key))).toEqual({ notes: ['guest'] });
  expect([guest.errors, elsewhere.errors]).toEqual([[], []]);
});

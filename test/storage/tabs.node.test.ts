// Real tabs of one browser, which share its storage.
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { siteWith } from './site.node';
import { loaded } from './support';

declare const state: any, saver: any, storage: any, errors: any[], writes: any, edit: any;

vi.setConfig({ testTimeout: 120_000 });

const newProfile = siteWith(`
  import { observe } from 'notifying';
  import { indexedDbStorage, persist } from 'notifying/persist';

  window.writes = 0;
  for (const [Type, name] of [[Storage, 'setItem'], [IDBObjectStore, 'put']]) {
    const write = Type.prototype[name];
    Type.prototype[name] = function (...args) { writes++; return write.apply(this, args); };
  }
  const { where, lag, ...options } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
  const rows = () => Array.from({ length: 6 }, (_, id) => ({ id }));
  window.errors = [];
  window.storage = where === 'localStorage' ? localStorage : indexedDbStorage();
  if (lag) {
    // Other tabs' writes reach this one late, as they do on a busy machine.
    let text = localStorage.getItem('app');
    addEventListener('storage', ({ isTrusted, newValue }) => isTrusted && setTimeout(() => {
      text = newValue;
      dispatchEvent(new StorageEvent('storage'));
    }, lag));
    window.storage = {
      getItem: () => text,
      setItem: (key, next) => localStorage.setItem(key, (text = next)),
      removeItem: (key) => ((text = null), localStorage.removeItem(key)),
    };
  }
  window.state = observe({ log: [], byKey: {}, rows: rows(), plain: rows().map(({ id }) => ({ n: id })) });
  const onError = ({ message, patches }) => errors.push({ message, patches: JSON.stringify(patches) });
  const migrate = (data) => data;
  window.saver = persist(state, { storage, key: 'app', follow: true, migrate, onError, ...options });

  // No edit takes another's mark away, so each must be found afterwards. A mark on a row names it.
  window.edit = (kind, at, mark) => {
    const list = kind % 2 ? state.rows : state.plain;
    const row = list[at % list.length];
    if (kind === 0) state.log.push(mark);
    else if (kind === 1) state.byKey[mark] = true;
    else if (kind < 4) row[mark] = row.id ?? row.n;
    else if (kind < 6) list.unshift({ [kind % 2 ? 'id' : 'n']: mark, [mark]: mark });
    else if (kind === 7) state.rows = [...list, { id: mark, [mark]: mark }];
    else state.log.unshift(mark);
    if (kind === 8) state.rows.reverse();
  };`);

const soon = (read) => expect.poll(read, { timeout: 30_000 });
const textIn = (tab) => tab.evaluate(async () => (await storage.getItem('app')) ?? null);
const stateIn = (tab) => tab.evaluate(() => JSON.parse(JSON.stringify(state)));
const save = (tab, item) => tab.evaluate((item) => (state.log.push(item), saver.flush()), item);
const writesIn = (tab) => tab.evaluate(() => writes);
const messagesIn = (tab) => tab.evaluate(() => errors.map(({ message }) => message));

/** A script that reloads its page may be gone before Playwright hears that it has ended. */
function unlessPageWent(error) {
  if (!error.message.includes('Execution context was destroyed')) throw error;
}

describe.each(['localStorage', 'IndexedDB'])('%s', (where) => {
  async function openTabs(...allOptions) {
    const [open, tabs] = [await newProfile(), []];
    for (const options of allOptions) {
      tabs.push(await open({ where, ...options }));
      await tabs.at(-1).evaluate(() => saver.ready.then(saver.flush));
    }
    return tabs;
  }

  /** Each step is `[kind, at, mark, pause]`. */
  const stepsFor = (name, count, seed) =>
    fc
      .sample(fc.noBias(fc.tuple(fc.nat(8), fc.nat(99), fc.nat(25))), { numRuns: count, seed })
      .map(([kind, at, pause], n) => [kind, at, `${name}-${n}!`, pause]);

  /** Returns how many of the edits were reported. */
  async function expectAlike(tabs, steps) {
    await Promise.all(tabs.map((tab) => tab.evaluate(() => saver.flush())));
    await soon(async () => {
      const states = await Promise.all(tabs.map(stateIn));
      const stored = JSON.parse(JSON.stringify(await loaded(await textIn(tabs[0]))));
      states.forEach((each) => expect(each).toEqual(stored));
      return true;
    }).toBe(true);
    const final = await stateIn(tabs[0]);
    const reports = JSON.stringify(
      await Promise.all(tabs.map((tab) => tab.evaluate(() => errors))),
    );
    const missing = steps.filter(([, , mark]) => !JSON.stringify(final).includes(mark));
    expect(missing.filter(([, , mark]) => !reports.includes(mark))).toEqual([]);
    expect(missing.filter(([kind]) => kind < 2)).toEqual([]);
    expect(new Set(final.log).size).toBe(final.log.length);
    for (const row of [...final.rows, ...final.plain])
      expect(new Set(Object.values(row)).size).toBe(1);

    const before = await Promise.all(tabs.map(writesIn));
    await tabs[0].waitForTimeout(300);
    expect(await Promise.all(tabs.map(writesIn))).toEqual(before);
    return missing.length;
  }

  test('edits in turns are all kept, by one write each', async () => {
    const [tabs, steps] = [await openTabs({}, {}, {}), stepsFor('turn', 45, 1)];
    for (const step of steps) {
      const tab = tabs[step[3] % 3];
      const text = await tab.evaluate(async (args) => {
        edit(...args);
        await saver.flush();
        return JSON.stringify(state);
      }, step);
      for (const other of tabs) await soon(() => stateIn(other)).toEqual(JSON.parse(text));
    }
    expect(await expectAlike(tabs, steps)).toBe(0);
    const counts = await Promise.all(tabs.map(writesIn));
    expect(counts.reduce((a, b) => a + b)).toBe(1 + steps.length);
  });

  test.each([0, 100])(
    'edits in bursts are kept or reported, with throttle %i',
    async (throttle) => {
      const tabs = await openTabs({ throttle }, { throttle }, { throttle });
      const bursts = tabs.map((_, at) => stepsFor(`tab${at}`, 100, at));
      async function run(steps) {
        for (const [kind, at, mark, pause] of steps) {
          edit(kind, at, mark);
          await new Promise((resolve) => setTimeout(resolve, pause));
        }
      }
      await Promise.all(tabs.map((tab, at) => tab.evaluate(run, bursts[at])));
      await expectAlike(tabs, bursts.flat());
    },
  );

  test('a newer version is never overwritten, by busy tabs or as they leave', async () => {
    const [newer, ...old] = await openTabs({}, {}, {});
    for (const tab of old) await tab.evaluate(() => void setInterval(() => state.log.push(1), 5));
    await newer.goto(newer.url().replace('%7D', encodeURIComponent(',"version":1}')));
    await newer.reload();
    await newer.evaluate(() => saver.ready.then(() => (state.log.push('newer'), saver.flush())));
    const text = await textIn(newer);
    expect(text).toMatch(/"version":1.*newer/);
    for (const tab of old) {
      await soon(() => messagesIn(tab)).toEqual([expect.stringMatching(/newer version 1/)]);
      await tab.goto('about:blank');
    }
    expect(await textIn(newer)).toBe(text);
  });

  test('clear stays cleared, though the other tabs are busy', async () => {
    const [leaving, ...others] = await openTabs({}, {}, {});
    for (const tab of others)
      await tab.evaluate(() => void setInterval(() => state.log.push(1), 5));
    await soon(() => leaving.evaluate(() => state.log.length)).toBeGreaterThan(20);
    await leaving.evaluate(() => (state.log.push(2), saver.flush(), saver.clear()));
    for (const tab of others) {
      await soon(() => messagesIn(tab)).toEqual([expect.stringMatching(/cleared/)]);
      await tab.goto('about:blank');
    }
    expect(await textIn(leaving)).toBe(null);
  });

  test('leaving the page does not wait for the throttle', async () => {
    const [tab, other] = await openTabs({ throttle: 1e6 }, {});
    const log = [];
    for (let n = 0; n < 20; n++) {
      const edits = async (n) => {
        await saver.flush();
        state.log.push(2 * n);
        // Half the time, a write is under way too.
        if (n % 2) saver.flush();
        state.log.push(2 * n + 1);
        location.reload();
      };
      await Promise.all([tab.waitForEvent('load'), tab.evaluate(edits, n).catch(unlessPageWent)]);
      log.push(2 * n, 2 * n + 1);
      await soon(() => other.evaluate(() => [...state.log])).toEqual(log);
    }
  });

  test('a page that was about to leave, and stays, stores each edit once', async () => {
    const [tab] = await openTabs({ throttle: 1e6 });
    const log = await tab.evaluate(async () => {
      for (let n = 0; n < 6; n++) {
        state.log.push(n);
        if (n % 3 === 0) saver.flush();
        else dispatchEvent(new Event('beforeunload'));
        if (n % 2) await saver.flush();
      }
      return [...state.log];
    });
    const stored = await loaded(await textIn(tab));
    expect([log, stored.log]).toEqual(Array(2).fill([0, 1, 2, 3, 4, 5]));
  });
});

describe('a tab that localStorage reaches late', () => {
  async function openTabs() {
    const open = await newProfile();
    const prompt = await open({ where: 'localStorage' });
    await prompt.evaluate(() => saver.flush());
    const late = await open({ where: 'localStorage', lag: 300 });
    await soon(() => textIn(late)).not.toBe(null);
    return [prompt, late];
  }

  test("waits for the other's text before it writes", async () => {
    const [prompt, late] = await openTabs();
    await save(prompt, 1);
    await save(prompt, 2);
    await save(late, 3);
    expect((await stateIn(late)).log).toEqual([1, 2, 3]);
    await soon(async () => (await stateIn(prompt)).log).toEqual([1, 2, 3]);
  });

  test('does not bring back what the other has cleared', async () => {
    const [prompt, late] = await openTabs();
    await prompt.evaluate(() => saver.clear());
    await save(late, 1);
    expect([await writesIn(late), await textIn(prompt)]).toEqual([0, null]);
  });

  test('stops waiting for a text that other code has replaced', async () => {
    const [prompt, late] = await openTabs();
    await late.evaluate(
      () =>
        void (storage.getItem = (
          (text) => () =>
            text
        )(storage.getItem())),
    );
    await save(prompt, 1);
    await save(late, 2);
    expect(await writesIn(late)).toBe(1);
  });
});

describe("a writer's notice", () => {
  async function openTabs() {
    const open = await newProfile();
    return [await open({ where: 'localStorage' }), await open({ where: 'localStorage' })];
  }
  /** Makes a tab keep its notice, and makes a wait of its own endless. */
  const stopTimers = (tab) => tab.evaluate(() => void (window.setTimeout = (() => 0) as any));

  test('is not waited for by a page that was loaded after it', async () => {
    const [first, second] = await openTabs();
    await save(first, 1);
    await save(second, 2);
    await second.reload();
    await stopTimers(second);
    await save(second, 3);
    expect((await stateIn(second)).log).toEqual([1, 2, 3]);
  });

  test("of a paused tab neither hangs clear(), nor makes it remove the next user's text", async () => {
    const [leaving, paused] = await openTabs();
    await leaving.evaluate(() => saver.stop());
    await stopTimers(paused);
    await save(paused, 1);
    const savedAt = Date.now();
    await soon(() => textIn(leaving)).toBe(await textIn(paused));
    await leaving.evaluate(async (savedAt) => {
      // However slow the machine, the notice is fresh when the clearing starts.
      const [now, start] = [Date.now, Date.now()];
      Date.now = () => savedAt + now() - start;
      const cleared = saver.clear();
      localStorage.setItem('app', 'next');
      await cleared;
    }, savedAt);
    expect(await textIn(leaving)).toBe('next');
  });
});

test('a page that goes holds no lock, which would keep it out of the back/forward cache', async () => {
  const tab = await (await newProfile())({ where: 'localStorage' });
  await tab.evaluate(async () => {
    window.setTimeout = (() => 0) as any;
    await saver.flush();
  });
  const held = () => tab.evaluate(async () => (await navigator.locks.query()).held.length);
  await soon(held).toBe(1);
  await tab.evaluate(() => dispatchEvent(new PageTransitionEvent('pagehide')));
  await soon(held).toBe(0);
});

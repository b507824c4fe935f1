// A browser drops an IndexedDB write that is unfinished when its page goes. Here it always is.
import { describe, expect, test } from 'vitest';
import { siteWith } from './site.node';

declare const state: any, saver: any, storage: any, errors: string[], holdUpWrites: any;

const newProfile = siteWith(`
  import { observe } from 'notifying';
  import { indexedDbStorage, persist } from 'notifying/persist';

  const options = JSON.parse(decodeURIComponent(location.hash.slice(1)));
  window.errors = [];
  window.storage = indexedDbStorage();
  window.state = observe({ log: [] });
  const onError = ({ name }) => errors.push(name);
  window.saver = persist(state, { storage, key: 'app', onError, ...options });

  // Later transactions wait for this one, which goes on for as long as the page does.
  window.holdUpWrites = () => new Promise((resolve) => {
    indexedDB.open('notifying').onsuccess = ({ target }) => {
      const store = target.result.transaction('state', 'readwrite').objectStore('state');
      const goOn = () => resolve(void (store.get('nothing').onsuccess = goOn));
      store.get('nothing').onsuccess = goOn;
    };
  });`);

const logIn = (tab) => tab.evaluate(() => saver.ready.then(() => [...state.log]));
const backupsIn = (tab) => tab.evaluate(() => Object.values(localStorage));
const save = (tab, item) => tab.evaluate((item) => (state.log.push(item), saver.flush()), item);

async function reloadAfter(tab, edit) {
  await tab.evaluate(() => saver.ready.then(holdUpWrites));
  await tab.evaluate(edit);
  await tab.reload();
  return logIn(tab);
}

describe.each([false, true])('follow: %s', (follow) => {
  const openTab = async () => (await newProfile())({ follow, throttle: 1e6 });

  test.each([
    ['waits', () => void state.log.push('last')],
    ['is being written', () => void (state.log.push('last'), saver.flush())],
    ['is made in pagehide', () => addEventListener('pagehide', () => state.log.push('last'))],
  ])('an edit that %s outlasts the page', async (_, edit) => {
    const tab = await openTab();
    expect(await reloadAfter(tab, edit)).toEqual(['last']);
    expect(await reloadAfter(tab, edit)).toEqual(['last', 'last']);
    await save(tab, 'saved');
    expect(await reloadAfter(tab, edit)).toEqual(['last', 'last', 'saved', 'last']);
    expect([await backupsIn(tab), await tab.evaluate(() => errors)]).toEqual([[], []]);
  });

  test('the newest of several unfinished writes wins', async () => {
    const log = await reloadAfter(await openTab(), () => {
      state.log.push(1);
      saver.flush();
      state.log.push(2);
      addEventListener('pagehide', () => state.log.push(3));
    });
    expect(log).toEqual([1, 2, 3]);
  });

  test('an unfinished clear() outlasts the page, and leaves no text behind', async () => {
    const tab = await openTab();
    await save(tab, 'secret');
    await tab.evaluate(() => holdUpWrites());
    await tab.evaluate(() => void (state.log.push('secret'), saver.flush(), saver.clear()));
    await tab.addInitScript(() => ((window as any).atStart = JSON.stringify(localStorage)));
    await tab.reload();
    expect(await tab.evaluate('atStart')).not.toContain('secret');
    expect([await logIn(tab), await backupsIn(tab)]).toEqual([[], []]);
  });

  test('backups are loaded and kept while the disk is full', async () => {
    const tab = await openTab();
    const session = await tab.context().newCDPSession(tab);
    const { origin } = new URL(tab.url());
    await logIn(tab);
    await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
    expect(await reloadAfter(tab, () => void state.log.push(1))).toEqual([1]);
    expect(await reloadAfter(tab, () => void state.log.push(2))).toEqual([1, 2]);
    expect(await backupsIn(tab)).toHaveLength(1);
  });

  test('a page that comes back removes its backup once the write is through', async () => {
    const tab = await openTab();
    await save(tab, 1);
    const counts = await tab.evaluate(async () => {
      state.log.push(2);
      dispatchEvent(new PageTransitionEvent('pagehide'));
      const whileAway = localStorage.length;
      await saver.flush();
      return [whileAway, localStorage.length];
    });
    expect(counts).toEqual([1, 0]);
  });
});

/** Returns a tab that was open when another closed with `['first', 'last']` unwritten. */
async function tabBesideClosed(options = {}) {
  const open = await newProfile();
  const closing = await open();
  await save(closing, 'first');
  const tab = await open(options);
  await logIn(tab);
  await closing.evaluate(() => holdUpWrites());
  await closing.evaluate(() => void state.log.push('last'));
  await closing.close({ runBeforeUnload: true });
  return tab;
}

async function tabBesideBackup() {
  const tab = await tabBesideClosed();
  await expect.poll(() => backupsIn(tab)).toHaveLength(1);
  return tab;
}

test("a following tab takes in a closed tab's backup", async () => {
  const tab = await tabBesideClosed({ follow: true });
  await expect.poll(() => logIn(tab)).toEqual(['first', 'last']);
  await save(tab, 'mine');
  expect([await logIn(tab), await backupsIn(tab)]).toEqual([['first', 'last', 'mine'], []]);
});

test('a backup never replaces a text that was stored after it', async () => {
  const tab = await tabBesideBackup();
  await save(tab, 'later');
  await tab.reload();
  expect([await logIn(tab), await backupsIn(tab)]).toEqual([['first', 'later'], []]);
});

test("clear() removes a closed tab's backup", async () => {
  const tab = await tabBesideBackup();
  await tab.evaluate(() => saver.clear());
  expect(await backupsIn(tab)).toEqual([]);
});

test('a backup is spent once another tab has written, even if the old text returns', async () => {
  const tab = await tabBesideBackup();
  await save(tab, 'later');
  await tab.evaluate(() => (state.log.pop(), saver.flush()));
  await tab.reload();
  expect(await logIn(tab)).toEqual(['first']);
});

test('a page that uses another key moves the backup into the database too', async () => {
  const open = await newProfile();
  const tab = await open();
  await tab.evaluate(() => saver.ready.then(holdUpWrites));
  await tab.evaluate(() => void storage.setItem('other', 'text'));
  await tab.reload();
  await expect.poll(() => backupsIn(tab)).toEqual([]);
  expect(await tab.evaluate(() => storage.getItem('other'))).toBe('text');
});

test('a backup does not bring back a database that was deleted', async () => {
  const tab = await (await newProfile())();
  const app = tab.url();
  await tab.evaluate(() => saver.ready.then(holdUpWrites));
  await tab.evaluate(() => void state.log.push('secret'));
  await tab.goto(new URL('/app.js', app).href);
  expect(await backupsIn(tab)).toHaveLength(1);
  await tab.evaluate(
    () => new Promise((done) => (indexedDB.deleteDatabase('notifying').onsuccess = () => done(0))),
  );
  await tab.goto(app);
  expect([await logIn(tab), await backupsIn(tab)]).toEqual([[], []]);
});

test('the backup of an earlier write does not replace a later one that had none', async () => {
  const tab = await (await newProfile())();
  const length = await tab.evaluate(async () => {
    await saver.ready;
    const writes = [storage.setItem('k', 'small'), storage.setItem('k', 'x'.repeat(2e6))];
    dispatchEvent(new PageTransitionEvent('pagehide'));
    // A page that had really gone would not have removed it.
    const [[name, backup]] = Object.entries(localStorage);
    await Promise.all(writes);
    localStorage.setItem(name, backup);
    return (await storage.getItem('k')).length;
  });
  expect(length).toBe(2e6);
});

test('a backup in the documented form is read, and a damaged one is passed over', async () => {
  const tab = await (await newProfile())();
  const texts = await tab.evaluate(async () => {
    await Promise.all([storage.setItem('a', 'old'), storage.setItem('b', 'old')]);
    localStorage.setItem('notifying:"notifying":a', '["new","3:3173751766"]');
    localStorage.setItem('notifying:"notifying":b', '["new","3:3173751766');
    return Promise.all([storage.getItem('a'), storage.getItem('b')]);
  });
  expect(texts).toEqual(['new', 'old']);
});

test.each([
  ['a large text', () => void storage.setItem('k', 'x'.repeat(1e6 + 1))],
  ["a wrapper's bytes", () => void storage.setItem('k', new Uint8Array(3))],
])('there is no backup of %s', async (_, write) => {
  const tab = await (await newProfile())();
  await tab.evaluate(() => saver.ready.then(holdUpWrites));
  await tab.evaluate(write);
  await tab.evaluate(() => dispatchEvent(new PageTransitionEvent('pagehide')));
  expect(await backupsIn(tab)).toEqual([]);
});

test('IndexedDB works where localStorage is forbidden', async () => {
  const tab = await (await newProfile())();
  const text = await tab.evaluate(async () => {
    await saver.ready;
    Object.defineProperty(window, 'localStorage', {
      get() {
        throw new DOMException('Access is denied.', 'SecurityError');
      },
    });
    state.log.push('last');
    dispatchEvent(new PageTransitionEvent('pagehide'));
    await saver.flush();
    return storage.getItem('app');
  });
  expect([text, await tab.evaluate(() => errors)]).toEqual([expect.stringContaining('last'), []]);
});

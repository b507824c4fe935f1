// These reload and open pages, which a test that runs inside one cannot do.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { chromium } from 'playwright';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../examples/shared-list/serve.js';
import { launchOptions } from '../support/chromium';
import { bundle } from './build.node';

declare const state: any, saver: any, errors: string[];

const script = bundle(
  `import { observe } from 'notifying';
  import { indexedDbStorage, persist } from 'notifying/persist';
  const storage = location.hash === '#localStorage' ? localStorage : indexedDbStorage();
  window.errors = [];
  window.storage = storage;
  addEventListener('pageshow', ({ persisted }) => (window.isRestored = persisted));
  window.state = observe({ n: 0, tags: new Set() });
  window.saver = persist(state, { storage, key: 'app', onError: (error) => errors.push(error.name) });`,
  'browser',
);
const server = createServer(({ url }, response) => {
  response.setHeader(
    'content-type',
    `text/${url === '/app.js' ? 'javascript' : 'html'}; charset=utf-8`,
  );
  response.end(url === '/app.js' ? script : '<script src="/app.js"></script>');
});

let browser;
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const ignoreDefaultArgs = ['--disable-back-forward-cache'];
  browser = await chromium.launch({ ...(await launchOptions()), ignoreDefaultArgs });
}, 60_000);
afterAll(async () => {
  await browser?.close();
  server.close();
});

async function visit(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

const read = (page) => page.evaluate(() => saver.ready.then(() => [state.n, ...state.tags]));

async function open(storage) {
  const page = await visit(`http://127.0.0.1:${(server.address() as any).port}/#${storage}`);
  await read(page);
  return page;
}

/** Runs `edit` in a page whose timers never fire, and reloads it. */
async function editAndReload(page, edit) {
  await page.evaluate(() => void (window.setTimeout = (() => 0) as any));
  await page.evaluate(edit);
  await page.reload();
  return read(page);
}

describe.each(['localStorage', 'IndexedDB'])('%s', (storage) => {
  test('keeps flushed state across a reload', async () => {
    const page = await open(storage);
    expect(await editAndReload(page, () => [state.tags.add(2), saver.flush()][1])).toEqual([0, 2]);
  });

  test('keeps an edit that was still waiting when the page went', async () => {
    expect(await editAndReload(await open(storage), () => void (state.n = 1))).toEqual([1]);
  });

  /** Edits in one page and then in another, and goes back. Playwright does not follow that far. */
  async function backFrom(skip, inSecond, onReturn = '') {
    const page = await open(storage);
    const session = await page.context().newCDPSession(page);
    const run = async (expression) =>
      (
        await session.send('Runtime.evaluate', {
          expression,
          awaitPromise: true,
          returnByValue: true,
        })
      ).result.value;
    await run(`state.tags.add('first'); saver.flush()`);
    await run(
      `document.addEventListener('visibilitychange', () => { if (!document.hidden) { ${onReturn} } })`,
    );
    await page.goto(page.url().replace('/#', '/second#'));
    await run(`saver.ready.then(() => { ${inSecond}; return saver.flush(); })`);
    let reasons = [];
    await session.send('Page.enable');
    session.on(
      'Page.backForwardCacheNotUsed',
      (event) => (reasons = event.notRestoredExplanations),
    );
    // The browser goes back, as a script that did so could be gone before it had answered.
    const { entries, currentIndex } = await session.send('Page.getNavigationHistory');
    await session.send('Page.navigateToHistoryEntry', { entryId: entries[currentIndex - 1].id });
    const isBack = async () => reasons.length > 0 || run('window.isRestored').catch(() => false);
    await expect.poll(isBack).toBe(true);
    const hasNoCache = reasons.some(
      ({ reason }) => reason === 'BackForwardCacheDisabledForDelegate',
    );
    skip(hasNoCache, "Chromium's headless shell has no back/forward cache.");
    expect(reasons).toEqual([]);
    const stored = () => run(`saver.flush().then(() => storage.getItem('app'))`);
    return { run, stored };
  }

  test("the Back button keeps the later page's edits", async ({ skip }) => {
    const { run, stored } = await backFrom(skip, `state.tags.add('second')`, 'state.n = 77');
    await run(`state.tags.add('third')`);
    expect(await stored()).toMatch(/77.*"first","second","third"/);
    expect(await run('[[...state.tags], errors]')).toEqual([['first', 'second', 'third'], []]);
  });

  test('the Back button does not overwrite a newer version', async ({ skip }) => {
    const newer = '{"notifying":1,"version":1,"data":[{}]}';
    const { run } = await backFrom(skip, `saver.stop(); storage.setItem('app', '${newer}')`);
    expect(await run(`state.n = 1; saver.flush().catch(({ message }) => message)`)).toMatch(
      /newer version/,
    );
    expect([await run(`storage.getItem('app')`), await run('errors')]).toEqual([newer, ['Error']]);
  });
});

test('a page that returns with a failed write reports it, if another has written since', async () => {
  const page = await open('localStorage');
  const outcome = await page.evaluate(async () => {
    state.tags.add('x'.repeat(12e6));
    await saver.flush().catch(() => {});
    localStorage.setItem('app', '{"notifying":1,"version":0,"data":[{"n":1},5]}');
    dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
    await saver.flush();
    return [JSON.stringify(state), errors, localStorage.getItem('app').length < 100];
  });
  expect(outcome).toEqual(['{"n":5}', ['QuotaExceededError', 'Error'], true]);
});

test('beforeunload is listened for only while a write waits', async () => {
  const page = await open('localStorage');
  const session = await page.context().newCDPSession(page);
  const expression = `[() => {}, () => state.n++, () => saver.flush()].map((step) => {
    step();
    return getEventListeners(window).beforeunload?.length ?? 0;
  })`;
  const { result } = await session.send('Runtime.evaluate', {
    expression,
    includeCommandLineAPI: true,
    returnByValue: true,
  });
  expect(result.value).toEqual([0, 1, 0]);
});

test("localStorage keeps an edit from the page's own pagehide listener", async () => {
  const edit = () => addEventListener('pagehide', () => (state.n = 3));
  expect(await editAndReload(await open('localStorage'), edit)).toEqual([3]);
});

test.each(['visibilitychange', 'pagehide', 'beforeunload'])('%s writes at once', async (event) => {
  const page = await open('localStorage');
  const text = await page.evaluate((type) => {
    state.n = 42;
    Object.defineProperty(document, 'visibilityState', { value: 'hidden' });
    document.dispatchEvent(new Event(type));
    return localStorage.getItem('app');
  }, event);
  expect(text).toContain('42');
});

test('a full localStorage is reported, and keeps the last text', async () => {
  const page = await open('localStorage');
  const outcome = await page.evaluate(async () => {
    state.n = 1;
    await saver.flush();
    state.tags.add('x'.repeat(12e6));
    return [await saver.flush().catch((error) => error.name), errors[0]];
  });
  expect(outcome).toEqual(['QuotaExceededError', 'QuotaExceededError']);
  await page.reload();
  expect(await read(page)).toEqual([1]);
});

test('the shared list example keeps two windows equal, also after one was offline', async () => {
  const example = await serve(0, { tsconfig: 'tsconfig.json' });
  onTestFinished(example.close);
  const [left, right] = [await visit(example.url), await visit(example.url)];
  const shown = (page) => expect.poll(() => page.locator('li span').allTextContents());
  async function add(page, text) {
    await page.getByLabel('New item').fill(text);
    await page.keyboard.press('Enter');
  }

  await add(left, 'Milk');
  await shown(right).toEqual(['Milk']);
  await right.getByLabel('Online').uncheck();
  await right.getByLabel('Milk', { exact: true }).check();
  await add(left, 'Bread');
  await shown(right).toEqual(['Milk']);
  await right.getByLabel('Online').check();
  await shown(right).toEqual(['Milk', 'Bread']);
  await expect.poll(() => left.getByLabel('Milk', { exact: true }).isChecked()).toBe(true);
  await right.getByLabel('Remove Milk').click();
  await shown(left).toEqual(['Bread']);
}, 60_000);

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
  browser = await chromium.launch(await launchOptions());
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
  const shown = (page) =>
    expect.poll(() => page.locator('li span').allTextContents(), { timeout: 15_000 });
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
  await expect
    .poll(() => left.getByLabel('Milk', { exact: true }).isChecked(), { timeout: 15_000 })
    .toBe(true);
  await right.getByLabel('Remove Milk').click();
  await shown(left).toEqual(['Bread']);
}, 60_000);

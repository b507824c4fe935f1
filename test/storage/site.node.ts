import { chromium } from 'playwright';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { serveRoutes } from '../../examples/loopback.js';
import { launchOptions } from '../support/chromium';
import { bundle } from './build.node';

/** Serves one script, and returns a function that starts a browser profile for a test. */
export function siteWith(source) {
  let site, browser;
  beforeAll(async () => {
    const routes = new Map([
      ['/', ['text/html', '<body><script src="/app.js"></script>']],
      ['/app.js', ['text/javascript', bundle(source, 'browser')]],
    ]);
    [site, browser] = [await serveRoutes(routes, 0), await chromium.launch(await launchOptions())];
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    site?.close();
  });

  /** The function that it resolves with opens a tab, which finds `settings` in its address. */
  return async function newProfile() {
    const context = await browser.newContext();
    onTestFinished(() => context.close());
    return async (settings = {}) => {
      const page = await context.newPage();
      await page.goto(`${site.url}#${encodeURIComponent(JSON.stringify(settings))}`);
      return page;
    };
  };
}

// Times the demo's start, and its edits from the key press or click until the DOM has changed and is laid out.
import { cpus } from 'node:os';
import { serve } from '../examples/demo/serve.js';
import { launch } from './browser.js';
import { median } from './harness/measure.js';

const FRAME = 16;
const RUNS = 60;
const LOADS = 7;

/** Runs in the page before its own code. Notes the frame that first shows each stage. */
function watchStart() {
  const reached = (window.reached = {});
  const stages = { 'first rows': 'tbody tr', 'side panels': '.countries li' };
  new MutationObserver(() => {
    if (document.querySelector('[role=status]')?.textContent.startsWith('Observing'))
      reached['data parsed'] ??= performance.now();
    for (const [stage, selector] of Object.entries(stages)) {
      if (!document.querySelector(selector)) continue;
      delete stages[stage];
      requestAnimationFrame(() => (reached[stage] = performance.now()));
    }
  }).observe(document, { subtree: true, childList: true });
}

/** Runs in the page. Returns the milliseconds that each edit took. */
async function timeEdits({ action, runs }) {
  const nextFrame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const click = (selector) => () => document.querySelector(selector).click();
  const newestPatch = () => document.querySelector('.patches li');

  function type(column, text) {
    const input = document.querySelector(`tbody tr:nth-child(5) .${column} input`);
    input.focus();
    input.select();
    document.execCommand('insertText', false, text);
    return () => input.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }));
  }

  const prepare = {
    rename: (run) => type('name', `Place ${run} ${Date.now()}`),
    country: (run) => type('country', run % 2 ? 'US' : 'FR'),
    add: () => click('button.add'),
    delete: () => click('tbody tr:nth-child(5) .delete'),
    undo: () => click('button.undo'),
  }[action];

  const times = [];
  for (let run = 0; run < runs; run++) {
    const edit = prepare(run);
    await nextFrame();
    const before = newestPatch();
    const start = performance.now();
    edit();
    // React renders in a microtask, and reading a size makes the browser lay out.
    await Promise.resolve();
    void document.body.offsetHeight;
    times.push(performance.now() - start);
    if (newestPatch() === before) throw new Error(`The page did not show the ${action}.`);
  }
  return times;
}

const [server, browser] = await Promise.all([serve(), launch()]);
try {
  console.log(`Chromium ${browser.version()}, ${cpus().length} x ${cpus()[0].model}`);
  const starts = [];
  let page;
  for (let load = 0; load < LOADS; load++) {
    await page?.close();
    page = await browser.newPage();
    await page.addInitScript(watchStart);
    await page.goto(server.url);
    await page.waitForFunction(() => window.reached['side panels']);
    starts.push(await page.evaluate(() => window.reached));
  }
  console.log(`Milliseconds from the request for the page, as the median of ${LOADS} loads:`);
  for (const stage of Object.keys(starts[0]))
    console.log(`  ${stage}: ${median(starts.map((start) => start[stage])).toFixed(0)}`);

  console.log(`Milliseconds per edit, over ${RUNS} edits:`);
  const rows = {};
  async function measure(title, action) {
    const times = (await page.evaluate(timeEdits, { action, runs: RUNS })).sort((a, b) => a - b);
    const at = (share) => +times[Math.ceil(share * RUNS) - 1].toFixed(1);
    const late = times.filter((time) => time > FRAME).length;
    rows[title] = { median: at(0.5), p95: at(0.95), worst: at(1), [`over ${FRAME} ms`]: late };
  }
  await measure('rename a place', 'rename');
  await measure('change its country', 'country');
  await measure('delete a place', 'delete');
  await measure('undo a delete', 'undo');
  await measure('add a place', 'add');
  await page.getByRole('button', { name: 'Name', exact: true }).click();
  await measure('rename, sorted by name', 'rename');
  console.table(rows);
} finally {
  await Promise.all([server.close(), browser.close()]);
}

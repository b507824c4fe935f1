// Times edits in the demo, from the key press or click until the DOM has changed and is laid out.
import { cpus } from 'node:os';
import { serve } from '../examples/demo/serve.js';
import { launch } from './browser.js';

const FRAME = 16;
const RUNS = 60;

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
  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(server.url);
  await page.waitForSelector('tbody tr', { timeout: 120_000 });
  const loaded = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`Chromium ${browser.version()}, ${cpus().length} x ${cpus()[0].model}`);
  console.log(`171,075 places loaded in ${loaded} s. Milliseconds per edit, over ${RUNS} edits:`);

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

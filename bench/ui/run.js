// Runs one React table on each library, in Chromium: `npm run bench:ui -- [rounds] [apps]`.
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { serveRoutes } from '../../examples/loopback.js';
import { launch } from '../browser.js';
import { median } from '../harness/measure.js';
import { formatNumber } from '../report/format.js';
import { operations } from './operations.js';

const APPS = ['observer', 'hooks', 'mobx', 'valtio', 'zustand'];
const [rounds = '3', ...chosen] = process.argv.slice(2);
const apps = chosen.length > 0 ? chosen : APPS;
if (!(Number(rounds) >= 1) || apps.some((app) => !APPS.includes(app))) {
  console.error(`Give a number of rounds, and then any of: ${APPS.join(' ')}.`);
  process.exit(1);
}

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function bundle(app) {
  const { outputFiles } = await build({
    stdin: {
      contents: `import * as app from './apps/${app}.jsx'; import { drive } from './page.jsx';
        drive(app, location.hash === '#search');`,
      resolveDir: here('.'),
    },
    // The built package, with this folder's React.
    alias: {
      notifying: here('../../dist/index.js'),
      'notifying/react': here('../../dist/react.js'),
      react: here('../node_modules/react'),
    },
    tsconfigRaw: {},
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

const routes = new Map();
for (const app of apps) {
  routes.set(`/${app}`, ['text/html', `<body><script src="/${app}.js"></script>`]);
  routes.set(`/${app}.js`, ['text/javascript', await bundle(app)]);
}
const [site, browser] = [await serveRoutes(routes, 0), await launch()];
// A page that is isolated has a clock of 5 µs, and others one of 100.
site.server.prependListener('request', (_, response) => {
  response.setHeader('cross-origin-opener-policy', 'same-origin');
  response.setHeader('cross-origin-embedder-policy', 'require-corp');
});

/** For each measure, each row and each app, the figures of all runs. */
const figures = { script: {}, total: {}, memory: {} };
const note = (measure, row, app, value) => ((figures[measure][row] ??= {})[app] ??= []).push(value);

/** Each page is in a process of its own. */
async function open(app, isSearch) {
  const page = await browser.newPage();
  const session = await page.context().newCDPSession(page);
  await page.goto(`${site.url}${app}${isSearch ? '#search' : ''}`);
  return { app, page, session, collect: () => session.send('HeapProfiler.collectGarbage') };
}

/** The apps take turns at every run, so that a slow spell of the machine falls on all alike. */
async function runInTurns(tabs, index) {
  const { name, warmUps, runs } = operations[index];
  for (const { page, collect } of tabs) {
    await page.evaluate((at) => window.startOperation(at), index);
    await collect();
  }
  for (let run = 0; run < warmUps + runs; run++) {
    for (const { app, page } of tabs) {
      const times = await page.evaluate((at) => window.runOperation(at), [index, run]);
      if (run < warmUps) continue;
      for (const [measure, time] of Object.entries(times)) note(measure, name, app, time);
    }
  }
}

async function runPages(order, isSearch) {
  const tabs = [];
  for (const app of order) tabs.push(await open(app, isSearch));
  for (const [index, operation] of operations.entries())
    if (operation.isSearch === isSearch) await runInTurns(tabs, index);
  for (const { app, page, session, collect } of tabs) {
    if (!isSearch) await page.evaluate(() => window.showRows(1000));
    await collect();
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    note('memory', isSearch ? '50,000 rows, filtered' : '1,000 rows', app, usedSize / 1e6);
    await page.close();
  }
}

function print(title, rows, hasMean) {
  const table = Object.entries(rows).map(([name, cells]) => [
    name,
    apps.map((app) => median(cells[app])),
  ]);
  const meanAt = (at) =>
    Math.exp(table.reduce((sum, [, cells]) => sum + Math.log(cells[at]), 0) / table.length);
  const lines = hasMean ? [...table, ['geometric mean', apps.map((_, at) => meanAt(at))]] : table;
  const line = (name, cells) =>
    console.log(name.padEnd(30) + cells.map((cell) => cell.padStart(10)).join(''));
  console.log();
  line(title, apps);
  for (const [name, cells] of lines) line(name, cells.map(formatNumber));
}

try {
  for (let round = 1; round <= Number(rounds); round++) {
    console.error(`Round ${round} of ${rounds}`);
    for (const isSearch of [false, true])
      await runPages(round % 2 ? apps : apps.toReversed(), isSearch);
  }
  console.log(`Chromium ${browser.version()}, ${cpus().length} cores of ${cpus()[0].model}`);
  print('script, ms', figures.script, true);
  print('total, ms', figures.total, true);
  print('heap, MB', figures.memory);
} finally {
  await browser.close();
  site.close();
}

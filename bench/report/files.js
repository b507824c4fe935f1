// Reads and writes the saved results, and the page and chart that are made from them.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rows } from '../rows/index.js';
import { renderChart } from './chart.js';
import { renderTables } from './tables.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

export const RESULTS = pathOf('../results.json');
const PAGE = pathOf('../README.md');
const CHART = pathOf('../../docs/benchmarks.svg');
const BETWEEN_MARKERS = /(?<=<!-- results:start -->)[^]*(?=<!-- results:end -->)/;

export const readSaved = (file) => (existsSync(file) ? readJson(file) : { results: {} });

export const describeMachine = (trace) => ({
  date: new Date().toISOString().slice(0, 10),
  cpu: os.cpus()[0].model.trim(),
  cores: os.availableParallelism(),
  memory: Math.round(os.totalmem() / 2 ** 30),
  platform: `${os.type()} ${os.arch()}`,
  node: process.versions.node,
  trace: trace && basename(trace),
  versions: readJson(pathOf('../package.json')).dependencies,
});

// Formatted, so that what is written passes the project's lint.
async function writeFormatted(file, text, parser) {
  const { format, resolveConfig } = await import('prettier');
  writeFileSync(file, await format(text, { ...(await resolveConfig(file)), parser }));
}

export function writeResults(file, { machine, results }) {
  const current = Object.fromEntries(rows.map(({ name }) => [name, results[name]]));
  const rounded = (_key, value) => (typeof value === 'number' ? +value.toPrecision(5) : value);
  return writeFormatted(file, JSON.stringify({ machine, results: current }, rounded), 'json');
}

export async function writeDocs() {
  const saved = readSaved(RESULTS);
  const measured = rows.filter(({ name }) => saved.results[name]);
  if (measured.length === 0) throw new Error('No results are saved yet. Run with --save first.');
  const page = readFileSync(PAGE, 'utf8');
  if (!BETWEEN_MARKERS.test(page)) {
    throw new Error(
      `${PAGE} needs <!-- results:start --> and <!-- results:end --> for the tables.`,
    );
  }
  const filled = page.replace(BETWEEN_MARKERS, () => `\n\n${renderTables(measured, saved)}\n\n`);
  await writeFormatted(PAGE, filled, 'markdown');
  writeFileSync(CHART, renderChart(measured, saved));
}

// Decides which cells run, in what order and how often.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { OURS } from '../libraries/index.js';
import { fastestPeer, rivalOf } from '../report/verdicts.js';
import { median } from './measure.js';

const CELL = fileURLToPath(new URL('cell.js', import.meta.url));
// Bytecode dropped between two readings of the heap would be credited to the library.
const NODE_FLAGS = ['--expose-gc', '--no-flush-bytecode', '--max-old-space-size=4096'];
const TIMEOUT_S = 25;
// A cell gets no further round once its processes have taken this long in all.
const ALLOWANCE_S = { base: 5, tenfold: 3 };
// A peer this many times behind the fastest decides nothing, so one round is enough.
const FAR_BEHIND = 5;

function runProcess(row, library, scale, options) {
  const timeout = (scale === 'base' && row.timeout) || TIMEOUT_S;
  const cell = {
    row: row.name,
    library,
    size: scale === 'base' ? row.size : row.size * 10,
    budget: options.budget * (row.slow ? 3 : 1),
    trace: options.trace,
  };
  const { error, stdout, stderr, status, signal } = spawnSync(
    process.execPath,
    [...NODE_FLAGS, CELL, JSON.stringify(cell)],
    {
      env: { ...process.env, NODE_ENV: 'production' },
      encoding: 'utf8',
      timeout: timeout * 1000,
      killSignal: 'SIGKILL',
    },
  );
  if (error?.code === 'ETIMEDOUT') return { timeout };
  if (status !== 0) return { error: `The process ended with ${signal ?? status}.\n${stderr}` };
  return JSON.parse(stdout.split('\n').at(-1));
}

/** At ten times the size, only the columns that a target or the growth table needs. */
function librariesAt(scale, row, result, options) {
  if (scale === 'tenfold' && !(row.size && options.tenfold)) return [];
  const needed = [OURS, 'native', ...row.targets.map((aim) => rivalOf(row, aim, result.base))];
  return row.libraries
    .filter((library) => options.libraries?.includes(library) ?? true)
    .filter((library) => scale === 'base' || options.libraries || needed.includes(library));
}

function wantsAnotherRound(row, library, scale, cells, seconds) {
  const { value } = cells[library];
  // Counts of bytes and writes barely differ between runs.
  if (value === undefined || row.unit !== 'ns') return false;
  if (seconds > (row.allowance ?? ALLOWANCE_S[scale])) return false;
  if (library === OURS || row.targets.some((aim) => rivalOf(row, aim, cells) === library)) {
    return true;
  }
  return !(value > FAR_BEHIND * cells[fastestPeer(row, cells)]?.value);
}

/** The median of a cell's rounds, and of each of its parts if it has any. */
function summarise(outcomes) {
  const last = outcomes.at(-1);
  const rounds = outcomes.map(({ value }) => value);
  const medianOf = (name) => [name, median(outcomes.map(({ parts }) => parts[name]))];
  const parts = last.parts && Object.fromEntries(Object.keys(last.parts).map(medianOf));
  return { ...last, value: median(rounds), rounds, parts };
}

/**
 * Measures `rows` into `results`, as `results[row][scale][library]`, replacing the cells it runs.
 * Each round visits every row, so a slow spell of the machine cannot take all of a row's rounds.
 */
export function measureAll(rows, results, options, onProgress) {
  const deadline = performance.now() + options.minutes * 60_000;
  const history = new Map();

  function visit(row, library, scale, round) {
    const cells = (results[row.name][scale] ??= {});
    const key = `${row.name} ${scale} ${library}`;
    const past = history.get(key) ?? { outcomes: [], seconds: 0 };
    if (history.has(key) && !wantsAnotherRound(row, library, scale, cells, past.seconds)) return;
    history.set(key, past);

    onProgress({ round, row, library, scale });
    const start = performance.now();
    const outcome = runProcess(row, library, scale, options);
    past.seconds += (performance.now() - start) / 1000;
    if (outcome.value === undefined) {
      cells[library] = outcome;
    } else {
      past.outcomes.push(outcome);
      cells[library] = summarise(past.outcomes);
    }
  }

  for (let round = 1; round <= options.rounds; round++) {
    for (const row of rows) {
      if (round > 1 && performance.now() > deadline) return;
      results[row.name] ??= {};
      for (const scale of ['base', 'tenfold']) {
        const order = librariesAt(scale, row, results[row.name], options);
        if (round % 2 === 0) order.reverse();
        for (const library of order) visit(row, library, scale, round);
      }
    }
  }
}

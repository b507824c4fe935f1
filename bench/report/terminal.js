import { libraries } from '../libraries/index.js';
import { formatCell, formatNumber, titleOf } from './format.js';
import { growthOf, verdictsOf } from './verdicts.js';
import { writeLines } from './writes.js';

function spreadOf({ rounds = [], value }) {
  if (rounds.length < 2) return '';
  const half = (Math.max(...rounds) - Math.min(...rounds)) / 2;
  return `±${Math.round((100 * half) / value)}% of ${rounds.length}`;
}

function lineOf(row, result, library) {
  const cell = result.base[library];
  const tenfold = result.tenfold?.[library];
  const growth = growthOf(result, library);
  return [
    `  ${libraries[library].title.padEnd(16)}`,
    formatCell(cell, row.unit).padStart(10),
    spreadOf(cell).padEnd(11),
    (cell.calls ? `${formatNumber(cell.calls)} calls` : '').padEnd(13),
    tenfold ? `10× size: ${formatCell(tenfold, row.unit)}` : '',
    Number.isFinite(growth) ? `(×${formatNumber(growth)})` : '',
  ]
    .join(' ')
    .trimEnd();
}

export function printResults(rows, results) {
  const missed = new Set();
  for (const row of rows) {
    const result = results[row.name];
    console.log(`\n${row.name}: ${titleOf(row)}`);
    for (const library of row.libraries) {
      if (result.base[library]) console.log(lineOf(row, result, library));
    }
    for (const { measure, figure, goal, met } of verdictsOf(row, result)) {
      console.log(`  ${met ? 'met   ' : 'MISSED'} ${measure}: ${formatNumber(figure)} (${goal})`);
      if (!met) missed.add(row.name);
    }
  }
  if (rows.some((row) => row.group === 'writes')) {
    console.log();
    for (const [title, ...cells] of writeLines(results))
      console.log(title.padEnd(32), ...cells.map((cell) => cell.padEnd(12)));
  }
  if (missed.size > 0) console.log(`\nRows with a missed target: ${[...missed].join(' ')}`);
}

/** Describes each cell that threw or gave a wrong result. */
export const failuresOf = (rows, results) =>
  rows.flatMap(({ name }) =>
    Object.entries(results[name]).flatMap(([scale, cells]) =>
      Object.entries(cells)
        .filter(([, cell]) => cell.error)
        .map(([library, { error }]) => {
          const head = error.split('\n').slice(0, 12).join('\n');
          return `${name} failed for ${library} at the ${scale} size:\n${head}`;
        }),
    ),
  );

/** Rewrites one line on a terminal; in a log, prints a line per row and round. */
export function progressPrinter(rows, rounds) {
  let last;
  return ({ round, row, library, scale }) => {
    const place = `round ${round}/${rounds}, row ${rows.indexOf(row) + 1}/${rows.length}`;
    const line = `${Math.round(process.uptime())} s, ${place}: ${row.name}`;
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}, ${library}, ${scale} size `);
    else if (place !== last) console.error(line);
    last = place;
  };
}

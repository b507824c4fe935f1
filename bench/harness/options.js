import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { libraries } from '../libraries/index.js';
import { readTrace } from '../rows/data.js';
import { groups, rows } from '../rows/index.js';

const listOfRows = Object.entries(groups)
  .map(([group, members]) => `  ${group}: ${members.map(({ name }) => name).join(' ')}`)
  .join('\n');

export const USAGE = `Usage: npm run bench -- [rows or groups] [options]

  --trace FILE    an editing trace (.json or .json.gz); the trace rows are skipped without one
  --libs A,B      run only these libraries
  --quick         for tuning: one short round, at the base size only
  --tenfold       with --quick, run ten times the size too
  --rounds N      processes per cell, at most (default 5)
  --minutes N     start no further rounds of a row after this long (default 8.5)
  --merge         take the cells that are not run from the saved results
  --save          merge into bench/results.json, and rewrite the tables and the chart
  --results FILE  merge and save with this file instead, and leave those alone
  --report        measure nothing; rewrite the tables and chart from bench/results.json

Rows, by group:
${listOfRows}

Libraries: ${Object.keys(libraries).join(' ')}

Set NOTIFYING_DIST to measure a build in another folder than dist/.`;

const flag = { type: 'boolean' };
const text = { type: 'string' };

function checkNames(kind, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not a ${kind}. --help lists them.`);
}

function positive(name, value) {
  if (!(Number(value) > 0)) throw new Error(`--${name} needs a positive number, not "${value}".`);
  return Number(value);
}

export function readOptions() {
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      ...{ trace: text, libs: text, rounds: text, minutes: text, results: text },
      ...{ quick: flag, tenfold: flag, merge: flag, save: flag, report: flag, help: flag },
    },
  });
  // npm runs scripts in the project's root, wherever the command was typed.
  const fromCaller = (file) => file && resolve(process.env.INIT_CWD ?? '.', file);
  const trace = fromCaller(values.trace);
  const chosen = values.libs?.split(',');

  checkNames('row or group', names, [...rows.map(({ name }) => name), ...Object.keys(groups)]);
  checkNames('library', chosen ?? [], Object.keys(libraries));
  if (trace) readTrace(trace);
  if (values.quick && values.save && !values.results) {
    throw new Error('--quick is too rough for the docs. Drop it, or add --results FILE.');
  }

  return {
    ...values,
    trace,
    results: fromCaller(values.results),
    libraries: chosen,
    rows: rows
      .filter((row) => names.length === 0 || names.includes(row.name) || names.includes(row.group))
      .filter((row) => chosen?.some((library) => row.libraries.includes(library)) ?? true),
    rounds: Math.ceil(positive('rounds', values.rounds ?? (values.quick ? 1 : 5))),
    minutes: positive('minutes', values.minutes ?? 8.5),
    tenfold: values.tenfold || !values.quick,
    /** Milliseconds of warm-up and sampling in each process. */
    budget: values.quick ? 100 : 200,
  };
}

// The benchmark suite's command. README.md gives the method, and --help the options.
import { readOptions, USAGE } from './harness/options.js';
import { measureAll } from './harness/schedule.js';
import { describeMachine, readSaved, RESULTS, writeDocs, writeResults } from './report/files.js';
import { failuresOf, printResults, progressPrinter } from './report/terminal.js';

async function main() {
  const options = readOptions();
  if (options.help) return console.log(USAGE);
  if (options.report) return writeDocs();

  const rows = options.rows.filter((row) => {
    if (!row.needsTrace || options.trace) return true;
    console.error(`Skipping ${row.name}: give an editing trace with --trace FILE.`);
    return false;
  });
  if (rows.length === 0) throw new Error('The chosen rows and libraries leave nothing to run.');

  const file = options.results ?? RESULTS;
  const { results, machine } = options.merge || options.save ? readSaved(file) : { results: {} };
  // Saved cells go at both sizes, so that no growth is worked out between two different runs.
  for (const row of rows) {
    for (const cells of Object.values(results[row.name] ?? {})) {
      for (const library of options.libraries ?? row.libraries) delete cells[library];
    }
  }

  measureAll(rows, results, options, progressPrinter(rows, options.rounds));
  console.error(`\nMeasured in ${Math.round(process.uptime())} s.`);
  printResults(rows, results);

  const failures = failuresOf(rows, results);
  if (options.save) {
    await writeResults(file, {
      machine: describeMachine(options.trace ?? machine?.trace),
      results,
    });
    if (file === RESULTS) await writeDocs();
  }
  if (failures.length > 0) throw new Error(`\n${failures.join('\n\n')}`);
}

try {
  await main();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

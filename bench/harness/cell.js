// Measures one library on one row at one size, in a process of its own, and prints the result.
import { rows } from '../rows/index.js';

// A bundler would inline NODE_ENV. Node's own process.env makes each test of it a slow native call.
process.env = { ...process.env };

const cell = JSON.parse(process.argv[2]);
const row = rows.find(({ name }) => name === cell.row);

let result;
try {
  result = await row.measure(await import(`../libraries/${cell.library}.js`), cell);
} catch (error) {
  result = { error: error.stack ?? String(error) };
}
// Some peers leave timers running.
process.stdout.write(`\n${JSON.stringify(result)}`, () => process.exit());

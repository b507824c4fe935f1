// Each view is a filter that keeps half the rows, a sort by score, and the first 20.
import assert from 'node:assert/strict';
import { listener, retained, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { makeState, scatter, scoresOf, topOf } from './data.js';

const size = 50_000;
const nearNative = { against: 'native', ratio: 1 / 5 };
const TO_TOP_EVERY = 16;

/** Compares a live list with the native chain, after `applyEdits` has run on plain rows. */
function checkTop(top, size, { applyEdits, done = false } = {}) {
  const { rows } = makeState(size);
  applyEdits?.((index, score) => (rows[index].score = score));
  assert.deepEqual(scoresOf(top.read()), scoresOf(topOf(rows, (row) => row.done === done)));
}

// Every edit moves a row that passes the filter, and some move it to the first place.
function moveRows(edit, size, from, to) {
  for (let n = from; n < to; n++) {
    const index = 2 * (scatter(n) % (size / 2));
    edit(index, n % TO_TOP_EVERY === 0 ? n : -1 - scatter(size + n));
  }
}

function rescoreMostRows(edit, size, n) {
  for (let index = 0; index < size; index++) {
    if (index % 10 !== 9) edit(index, scatter(n * size + index));
  }
}

export const views = [
  {
    name: 'view-edit',
    title: 'one edit under filter, sort, top 20',
    size,
    slow: true,
    libraries: [OURS, 'native', 'mobx', 'tanstack'],
    targets: [{ ratio: 10 }],
    measure(library, cell) {
      const { edit, top: open } = library.table(makeState(cell.size));
      const top = open(listener);
      return time(cell, {
        calls: 0.9 / TO_TOP_EVERY,
        run: (from, to) => moveRows(edit, cell.size, from, to),
        check: (total) =>
          checkTop(top, cell.size, { applyEdits: (edit) => moveRows(edit, cell.size, 0, total) }),
      });
    },
  },
  {
    name: 'view-build',
    title: 'build that view',
    size,
    linear: true,
    slow: true,
    libraries: [OURS, 'native', 'mobx', 'tanstack'],
    targets: [nearNative],
    measure(library, cell) {
      const table = library.table(makeState(cell.size));
      let top;
      return time(cell, {
        maxBatch: 1,
        calls: null,
        prepare: () => top?.dispose(),
        run() {
          top = table.top(listener);
          top.read();
        },
        check: () => checkTop(top, cell.size),
      });
    },
  },
  {
    name: 'view-rerun',
    title: "flip the filter's outside input",
    size,
    linear: true,
    slow: true,
    libraries: [OURS, 'native', 'mobx'],
    targets: [nearNative],
    measure(library, cell) {
      const table = library.table(makeState(cell.size));
      const top = table.top(listener, true);
      return time(cell, {
        maxBatch: 1,
        // The worst case: every row leaves the filter or enters it.
        run: (n) => table.show(n % 2 === 0),
        check: (total) => checkTop(top, cell.size, { done: total % 2 === 1 }),
      });
    },
  },
  {
    name: 'view-batch',
    title: 'one batch that edits 90% of the rows',
    size,
    linear: true,
    slow: true,
    libraries: [OURS, 'rebuild'],
    targets: [{ against: 'rebuild', ratio: 1 }],
    measure(library, cell) {
      const table = library.table(makeState(cell.size));
      const top = table.top(listener);
      return time(cell, {
        maxBatch: 1,
        run: (n) => table.batch(() => rescoreMostRows(table.edit, cell.size, n)),
        check: (total) =>
          checkTop(top, cell.size, {
            applyEdits: (edit) => rescoreMostRows(edit, cell.size, total - 1),
          }),
      });
    },
  },
  {
    name: 'view-bytes',
    title: 'memory of that view',
    unit: 'bytes',
    size,
    linear: true,
    libraries: [OURS, 'mobx', 'tanstack'],
    targets: [{ growth: 10 }],
    async measure(library, cell) {
      const table = library.table(makeState(cell.size));
      const { bytes, result: top } = await retained(() => table.top(listener));
      // Using the table afterwards keeps it alive while the view is weighed.
      table.edit(0, 0);
      checkTop(top, cell.size, { applyEdits: (edit) => edit(0, 0) });
      return { value: bytes };
    },
  },
];

import assert from 'node:assert/strict';
import { heard, listener, retained, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { editRows, makeState, scatter, scoresAfter, scoresOf } from './data.js';

const size = 10_000;
const STEPS = 5000;

/** Libraries give a patch's path as a pointer or as an array. */
const comparable = (patches) =>
  patches.map(({ op, path, value }) => [
    op,
    Array.isArray(path) ? `/${path.join('/')}` : path,
    value,
  ]);

export const tracking = [
  {
    name: 'snapshot',
    title: 'snapshot after one edit',
    size,
    linear: true,
    libraries: [OURS, 'valtio', 'immer', 'mutative', 'keystone'],
    targets: [{ ratio: 1 }],
    measure(library, cell) {
      const edit = library.snapshots(makeState(cell.size), listener);
      return time(cell, {
        run: (from, to) => editRows(edit, cell.size, from, to),
        check(total) {
          const before = heard.last;
          edit(0, total);
          assert.deepEqual(scoresOf(before.rows), scoresAfter(cell.size, total));
          assert.equal(heard.last.rows[0].score, total);
          assert.equal(heard.last.rows[1], before.rows[1]);
        },
      });
    },
  },
  {
    name: 'patch',
    title: 'patch and inverse for one edit',
    size,
    libraries: [OURS, 'immer', 'mutative', 'keystone'],
    targets: [{ ratio: 2 }],
    measure(library, cell) {
      const edit = library.patches(makeState(cell.size), listener);
      return time(cell, {
        run: (from, to) => editRows(edit, cell.size, from, to),
        check(total) {
          const index = scatter(total - 1) % cell.size;
          const replace = (value) => [['replace', `/rows/${index}/score`, value]];
          const oldScore = scoresAfter(cell.size, total - 1)[index];
          assert.deepEqual(comparable(heard.last.patches), replace(total - 1));
          assert.deepEqual(comparable(heard.last.inverse), replace(oldScore));
        },
      });
    },
  },
  {
    name: 'history-bytes',
    title: 'memory per undo step',
    unit: 'bytes',
    size,
    libraries: [OURS, 'keystone'],
    targets: [{ growth: 1.5 }],
    async measure(library, cell) {
      const { state, edit, undo } = library.history(makeState(cell.size), 2 * STEPS);
      // The first steps also pay for compiled code and for whatever is set up lazily.
      editRows(edit, cell.size, 0, STEPS);
      const { bytes } = await retained(() => editRows(edit, cell.size, STEPS, 2 * STEPS));
      for (let step = 0; step < 100; step++) undo();
      assert.deepEqual(scoresOf(state.rows), scoresAfter(cell.size, 2 * STEPS - 100));
      return { value: bytes / STEPS };
    },
  },
  {
    name: 'is-dirty',
    title: 'one edit, then isDirty',
    size,
    libraries: [OURS],
    // Walking the state would make this 10; cache misses alone make it more than 1.
    targets: [{ growth: 3 }],
    measure({ api }, cell) {
      const state = api.observe(makeState(cell.size));
      const tracker = api.trackChanges(state);
      const saved = scoresOf(state.rows);
      let wrong = 0;
      return time(cell, {
        calls: 0,
        // Edits a row and puts it back by turns, so the answer changes every time.
        run(from, to) {
          for (let n = from; n < to; n++) {
            const index = scatter(n >> 1) % cell.size;
            const dirty = n % 2 === 0;
            state.rows[index].score = dirty ? n : saved[index];
            if (tracker.isDirty() !== dirty) wrong++;
          }
        },
        check: () => assert.equal(wrong, 0),
      });
    },
  },
];

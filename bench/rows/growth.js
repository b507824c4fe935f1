// Shapes of use in which a cost could grow faster than the job. Only we run them.
import assert from 'node:assert/strict';
import { heard, listener, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { editRows, makeRow, makeState, scatter, scoresAfter, scoresOf, times } from './data.js';
import { assertHeardRow } from './objects.js';

/** `size` rows under a listener, each with an `owner` field that can hold the one shared child. */
function family(library, size) {
  const data = { rows: times(size, (id) => ({ id, owner: null })) };
  const parents = [...library.tree(data, listener).rows];
  const child = library.api.observe({ value: -1 });
  return {
    child,
    setOwners(owner) {
      for (const parent of parents) parent.owner = owner;
    },
  };
}

function timeLinks(library, cell, linking) {
  const { child, setOwners } = family(library, cell.size);
  return time(cell, {
    maxBatch: 1,
    units: cell.size,
    calls: cell.size,
    prepare: () => setOwners(linking ? null : child),
    run: () => setOwners(linking ? child : null),
    check() {
      heard.calls = 0;
      child.value = 0;
      assert.equal(heard.calls, linking ? 1 : 0);
    },
  });
}

/** Listeners must be distinct functions to count as many. */
const subscribeMany = (api, state, count, optionsFor) =>
  times(count, (index) =>
    api.subscribe(state, (changes) => listener(changes), optionsFor?.(index)),
  );

function listenedRows(api, size) {
  const state = api.observe(makeState(size));
  api.subscribe(state, listener);
  const { rows } = state;
  return { rows, edit: (index, score) => (rows[index].score = score) };
}

const rows = [
  {
    name: 'shift-edit',
    title: 'shift, push, then edit a row',
    size: 10_000,
    // The native shift moves every item of a large array.
    linear: true,
    libraries: [OURS, 'native'],
    measure(library, cell) {
      const { rows } = library.tree(makeState(cell.size), listener);
      return time(cell, {
        calls: 3,
        run(from, to) {
          for (let n = from; n < to; n++) {
            rows.push(rows.shift());
            rows[scatter(n) % cell.size].score = n;
          }
        },
        check(total) {
          assert.equal(rows[0].id, total % cell.size);
          if (cell.library === OURS) assertHeardRow(scatter(total - 1) % cell.size);
        },
      });
    },
  },
  {
    name: 'shift-edit-all',
    title: 'edit every row after a shift, per edit',
    size: 10_000,
    measure(library, cell) {
      const { rows } = library.tree(makeState(cell.size), listener);
      return time(cell, {
        maxBatch: 1,
        units: cell.size,
        calls: cell.size,
        prepare: () => rows.push(rows.shift()),
        run(n) {
          for (let index = 0; index < cell.size; index++) rows[index].score = n;
        },
        check: () => assertHeardRow(cell.size - 1),
      });
    },
  },
  {
    name: 'parents-link',
    title: 'link a child to many parents, per link',
    size: 10_000,
    measure: (library, cell) => timeLinks(library, cell, true),
  },
  {
    name: 'parents-unlink',
    title: 'unlink it, per link',
    size: 10_000,
    measure: (library, cell) => timeLinks(library, cell, false),
  },
  {
    name: 'parents-edit',
    title: 'edit a child of many parents',
    size: 10_000,
    // Any of the parents could have a listener.
    linear: true,
    measure(library, cell) {
      const { child, setOwners } = family(library, cell.size);
      setOwners(child);
      return time(cell, {
        run(from, to) {
          for (let n = from; n < to; n++) child.value = n;
        },
        check: () => assert.match(heard.last.join(), /^rows,\d+,owner$/),
      });
    },
  },
  {
    name: 'listeners',
    title: 'one write to many listeners, per listener',
    size: 1000,
    measure({ api }, cell) {
      const state = api.observe({ value: -1 });
      subscribeMany(api, state, cell.size);
      return time(cell, {
        units: cell.size,
        calls: cell.size,
        run(from, to) {
          for (let n = from; n < to; n++) state.value = n;
        },
        check: (total) => assert.equal(heard.last[0].value, total - 1),
      });
    },
  },
  {
    name: 'listeners-path',
    title: 'edit a row, with a path listener on each',
    size: 1000,
    measure({ api }, cell) {
      const state = api.observe(makeState(cell.size));
      subscribeMany(api, state, cell.size, (index) => ({ path: ['rows', index] }));
      const edit = (index, score) => (state.rows[index].score = score);
      return time(cell, {
        run: (from, to) => editRows(edit, cell.size, from, to),
        check: (total) =>
          assert.deepEqual(heard.last[0].path, ['rows', scatter(total - 1) % cell.size]),
      });
    },
  },
  {
    name: 'listeners-churn',
    title: 'add and remove many listeners, per listener',
    size: 1000,
    measure({ api }, cell) {
      const state = api.observe({ value: -1 });
      return time(cell, {
        maxBatch: 1,
        units: cell.size,
        calls: cell.size,
        run(n) {
          const stops = subscribeMany(api, state, cell.size);
          state.value = n;
          for (const stop of stops) stop();
        },
        check: (total) => assert.equal(heard.last[0].value, total - 1),
      });
    },
  },
  {
    name: 'batch-edits',
    title: 'a large batch of edits, per edit',
    size: 10_000,
    measure({ api }, cell) {
      const { size } = cell;
      const { rows, edit } = listenedRows(api, size);
      return time(cell, {
        maxBatch: 1,
        units: size,
        run: (n) => api.batch(() => editRows(edit, size, n * size, (n + 1) * size)),
        check(total) {
          assert.equal(heard.last.length, size);
          assert.deepEqual(scoresOf(rows), scoresAfter(size, total * size));
        },
      });
    },
  },
  {
    name: 'batch-pushes',
    title: 'a large batch of pushed rows, per row',
    size: 10_000,
    measure({ api }, cell) {
      let rows, added;
      return time(cell, {
        maxBatch: 1,
        units: cell.size,
        prepare() {
          ({ rows } = listenedRows(api, 0));
          added = times(cell.size, makeRow);
        },
        run: () => api.batch(() => added.forEach((row) => rows.push(row))),
        check() {
          assert.equal(heard.last.length, cell.size);
          assert.deepEqual(scoresOf(rows), scoresAfter(cell.size, 0));
        },
      });
    },
  },
  {
    name: 'batch-rollback',
    title: 'a large transaction rolled back, per edit',
    size: 10_000,
    measure({ api }, cell) {
      const { rows, edit } = listenedRows(api, cell.size);
      function editAndFail() {
        editRows(edit, cell.size, 0, cell.size);
        throw new Error('Roll back');
      }
      return time(cell, {
        maxBatch: 1,
        units: cell.size,
        calls: 0,
        run: () => assert.throws(() => api.transaction(editAndFail), /Roll back/),
        check: () => assert.deepEqual(scoresOf(rows), scoresAfter(cell.size, 0)),
      });
    },
  },
];

// Cache misses alone can triple a cost at ten times the size; a hidden scan makes it tenfold.
export const growth = rows.map((row) => ({
  libraries: [OURS],
  targets: [{ growth: row.linear ? 30 : 3 }],
  ...row,
}));

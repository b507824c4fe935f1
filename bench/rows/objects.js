import assert from 'node:assert/strict';
import { heard, listener, retained, time } from '../harness/measure.js';
import { mutable, OURS, without } from '../libraries/index.js';
import { editRows, makeState, scatter, scoresAfter, scoresOf, times } from './data.js';
import { mirrored } from './mirrored.js';

const size = 20_000;
// object-observer copies an instance into a plain object, which loses its class.
const withClasses = without(mutable, 'object-observer');

class Point {
  x = -1;
  y = -2;
}

class Task {
  title = 'A task';
  score = 0;
  done = false;

  constructor(id) {
    this.id = id;
  }
}

// Several instances, so that the compiler cannot lift the access out of the loop.
const points = {
  make: (library) => times(8, () => library.instance(new Point(), listener)),
  contents: (list) => list.map(({ x, y }) => [x, y]),
};

/** Libraries give a path as an array, or joined by dots or slashes. */
export function assertHeardRow(index) {
  assert.deepEqual(String(heard.last).split(/[,./]/).slice(0, 2), ['rows', String(index)]);
}

// Reads each row once, because a lazy library has done nothing until then.
function load(library, data) {
  const state = (library.unheardTree ?? library.tree)(data, listener);
  const { rows } = state;
  let sum = 0;
  for (let index = 0, { length } = rows; index < length; index++) sum += rows[index].id;
  return { state, sum };
}

function checkLoaded({ state, sum }, cell) {
  assert.equal(sum, (cell.size * (cell.size - 1)) / 2);
  if (cell.library === 'native' || cell.library === 'vue') return;
  state.rows[cell.size - 1].score = 0;
  assert.equal(heard.calls, 1);
  assertHeardRow(cell.size - 1);
}

export const objects = [
  {
    name: 'field-write',
    isWrite: true,
    title: 'hooked field write',
    libraries: withClasses,
    targets: [{ ratio: 1.5 }],
    measure: mirrored({
      ...points,
      work(list, from, to) {
        for (let n = from; n < to; n++) list[n & 7].x = n;
      },
    }),
  },
  {
    name: 'field-read',
    title: 'hooked field read',
    libraries: withClasses,
    targets: [{ ratio: 5 }],
    measure: mirrored({
      ...points,
      calls: 0,
      work(list, from, to) {
        let sum = 0;
        for (let n = from; n < to; n++) sum = (sum + list[n & 7].x) | 0;
        return sum;
      },
    }),
  },
  {
    name: 'deep-write',
    isWrite: true,
    title: 'write five levels down',
    libraries: mutable,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      make: (library) => library.tree({ a: { b: { c: { d: { value: -1 } } } } }, listener),
      contents: (state) => state.a.b.c.d.value,
      work(state, from, to) {
        for (let n = from; n < to; n++) state.a.b.c.d.value = n;
      },
    }),
  },
  {
    name: 'row-edit',
    isWrite: true,
    title: 'edit one row, with its path',
    size,
    libraries: without(mutable, 'vue'),
    targets: [{ ratio: 2 }],
    measure(library, cell) {
      const { state } = load(library, makeState(cell.size));
      const edit = (index, score) => {
        state.rows[index].score = score;
      };
      return time(cell, {
        run: (from, to) => editRows(edit, cell.size, from, to),
        check(total) {
          assert.deepEqual(scoresOf(state.rows), scoresAfter(cell.size, total));
          if (cell.library !== 'native') assertHeardRow(scatter(total - 1) % cell.size);
        },
      });
    },
  },
  {
    name: 'hook',
    isWrite: true,
    title: 'hook an instance of four fields',
    libraries: [OURS, 'mobx'],
    targets: [{ ratio: 1 }],
    measure(library, cell) {
      let tasks;
      return time(cell, {
        calls: 0,
        maxBatch: 2000,
        run(from, to) {
          tasks = times(to - from, (index) => library.hooked(new Task(from + index)));
        },
        check(total) {
          const calls = heard.calls;
          const last = library.listened(tasks.at(-1), listener);
          last.done = true;
          assert.equal(heard.calls, calls + 1);
          assert.deepEqual({ ...last }, { ...new Task(total - 1), done: true });
        },
      });
    },
  },
  {
    name: 'load',
    title: 'load rows',
    size,
    linear: true,
    slow: true,
    libraries: without(mutable, 'native'),
    aside: ['vue'],
    targets: [{ ratio: 1.5 }, { against: 'mobx', ratio: 8 }],
    measure(library, cell) {
      let data, loaded;
      return time(cell, {
        maxBatch: 1,
        calls: 0,
        prepare() {
          loaded = undefined;
          data = makeState(cell.size);
        },
        run: () => (loaded = load(library, data)),
        check: () => checkLoaded(loaded, cell),
      });
    },
  },
  {
    name: 'row-bytes',
    title: 'memory per row, data included',
    unit: 'bytes',
    size,
    libraries: mutable,
    aside: ['vue'],
    targets: [{ ratio: 1.5 }, { against: 'mobx', ratio: 4 }],
    async measure(library, cell) {
      // Compiled code is not a cost of the rows.
      load(library, makeState(1000));
      const { bytes, result } = await retained(() => load(library, makeState(cell.size)));
      checkLoaded(result, cell);
      return { value: bytes / cell.size };
    },
  },
  {
    name: 'effect',
    title: 'write and re-run an effect',
    libraries: [OURS, 'mobx', 'vue'],
    targets: [{ ratio: 1 }],
    async measure(library, cell) {
      const state = await library.effect({ value: -1 }, listener);
      return time(cell, {
        run(from, to) {
          for (let n = from; n < to; n++) state.value = n;
        },
        check: (total) => assert.equal(heard.last, total - 1),
      });
    },
  },
];

// Everyday lines that touch one row of many, under each layer that has to pass them on.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as Y from 'yjs';
import { heard, listener, median, retained, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { makeRow, makeState, scatter, times } from './data.js';

const SIZE = 10_000;
const [WARM_UPS, MIN_TURNS] = [2, 5];
const MB = 1e6;
const ROWS_PER_USER = 10;

const listOf = (size) => ({ rows: times(size, (id) => ({ ...makeRow(id), score: id })) });
const entriesOf = (size) => times(size, (id) => [`row${id}`, makeRow(id)]);

/** For each line, its state, and its write for operation `n`, which concerns the row at `at`. */
const lines = {
  filter: {
    make: listOf,
    write(state, n, at) {
      const { id } = state.rows[at];
      state.rows = state.rows.filter((row) => row.id !== id);
    },
  },
  spread: { make: listOf, write: (state, n) => (state.rows = [...state.rows, makeRow(-1 - n)]) },
  map: {
    make: listOf,
    write: (state, n, at) =>
      (state.rows = state.rows.map((row) => (row.id === at ? { ...row, score: -1 - n } : row))),
  },
  sort: {
    make: listOf,
    write(state) {
      state.rows[0].score = state.rows.at(-1).score + 1;
      state.rows.sort((a, b) => a.score - b.score);
    },
  },
  'object spread': {
    make: (size) => ({ byId: Object.fromEntries(entriesOf(size)) }),
    write: (state, n) => (state.byId = { ...state.byId, [`new${n}`]: makeRow(n) }),
  },
  'new Map': {
    make: (size) => ({ byId: new Map(entriesOf(size)) }),
    write: (state, n) => (state.byId = new Map(state.byId).set(`new${n}`, makeRow(n))),
  },
};

/** Each attaches a layer that calls `send` with the number of bytes that a commit takes. */
const channels = {
  patches: ({ api }, state, send) =>
    api.onPatch(state, (patches, inverse) => send(JSON.stringify([patches, inverse]).length)),
  async Yjs({ entry }, state, send) {
    const doc = new Y.Doc();
    (await entry('yjs')).bindYjs(state, doc.getMap('state'));
    doc.on('update', (update) => send(update.byteLength));
  },
};

/** The line's time under a channel, divided by that under a plain listener. They take turns. */
async function slowdown(library, cell, { make, write }, attach) {
  const { api } = library;
  const states = times(2, () => api.observe(make(cell.size)));
  api.subscribe(states[0], listener);
  await attach(library, states[1], listener);
  const samples = [[], []];
  const end = performance.now() + cell.budget;
  for (let n = 0; n < WARM_UPS + MIN_TURNS || performance.now() < end; n++) {
    for (const [side, state] of states.entries()) {
      await nextTurn();
      const start = performance.now();
      api.batch(() => write(state, n, scatter(n) % (cell.size / 2)));
      if (n >= WARM_UPS) samples[side].push(performance.now() - start);
    }
    assert.equal(heard.calls, 2 * (n + 1));
  }
  return { value: median(samples[1]) / median(samples[0]) };
}

const channelRows = Object.entries(channels).flatMap(([channel, attach]) => [
  {
    name: `sent-${channel.toLowerCase()}`,
    title: `${channel}: most sent for one of these lines`,
    unit: 'bytes',
    targets: [{ atMost: 999, atBothSizes: true }],
    async measure(library, cell) {
      const sizes = [];
      for (const { make, write } of Object.values(lines)) {
        const state = library.api.observe(make(cell.size));
        await attach(library, state, (bytes) => sizes.push(bytes));
        library.api.batch(() => write(state, 0, cell.size / 2));
      }
      assert.equal(sizes.length, Object.keys(lines).length);
      return { value: Math.max(...sizes) };
    },
  },
  ...Object.entries(lines).map(([name, line]) => ({
    name: `${name.replace(' ', '-')}-${channel}`.toLowerCase(),
    title: `${channel}: ${name}, times a plain listener`,
    unit: 'count',
    targets: [{ atMost: 3, atBothSizes: true }],
    measure: (library, cell) => slowdown(library, cell, line, attach),
  })),
]);

const undoRow = (rebase) => ({
  name: rebase ? 'spread-undo-rebase' : 'spread-undo',
  title: `memory of 100 undo steps of a spread${rebase ? ', with rebase' : ''}`,
  unit: 'bytes',
  linear: true,
  targets: [{ atMost: 20 * MB, atBothSizes: true }],
  async measure({ api }, cell) {
    const state = api.observe(makeState(cell.size));
    const history = api.createHistory(state, { rebase });
    const { bytes } = await retained(
      () => void times(100, (n) => void lines.spread.write(state, n)),
    );
    assert.equal(state.rows.length, cell.size + 100);
    while (history.undo());
    assert.equal(state.rows.length, cell.size);
    return { value: bytes };
  },
});

export const small = [
  ...channelRows,
  undoRow(false),
  undoRow(true),
  {
    name: 'queue-dirty',
    title: 'isDirty after a push and a shift',
    targets: [{ growth: 3 }],
    async measure({ api }, cell) {
      const { rows } = api.observe(makeState(cell.size));
      const tracker = api.trackChanges(rows);
      let [id, clean] = [cell.size, 0];
      // The shift is not timed, as the native one moves every item of a large array.
      return time(cell, {
        calls: 0,
        maxBatch: 1,
        prepare: () => [rows.push(makeRow(id++)), rows.shift()],
        run: () => (clean += !tracker.isDirty()),
        check: () => assert.equal(clean, 0),
      });
    },
  },
  {
    name: 'join-edit',
    title: `rename a user whom ${ROWS_PER_USER} rows of a view look up`,
    libraries: [OURS, 'tanstack'],
    targets: [{ against: 'tanstack', ratio: 3 }],
    measure(library, cell) {
      const count = cell.size / ROWS_PER_USER;
      const users = times(count, (id) => ({ id, name: '' }));
      const rows = times(cell.size, (id) => ({ id, userId: id % count }));
      const { rename, read } = library.join({ rows, users }, listener);
      return time(cell, {
        run(from, to) {
          for (let n = from; n < to; n++) rename(scatter(n) % count, `name ${n}`);
        },
        check(total) {
          const renamed = read().filter(({ name }) => name === `name ${total - 1}`);
          assert.deepEqual(
            renamed.map(({ id }) => id % count),
            times(ROWS_PER_USER, () => scatter(total - 1) % count),
          );
        },
      });
    },
  },
].map((row) => ({ size: SIZE, slow: true, libraries: [OURS], ...row }));

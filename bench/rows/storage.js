import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { heard, listener, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { editRows, makeState, readTrace, replay, scoresAfter, scoresOf } from './data.js';

const STORED_ROWS = 1000;
const SAVED_ROWS = 100_000;

/** An empty Y.Array. Its document gives the listener each update that a provider would send. */
async function connectedArray() {
  const { Doc } = await import('yjs');
  const doc = new Doc();
  // Ids are random, and their length is part of every update.
  doc.clientID = 2 ** 31;
  doc.on('update', listener);
  return doc.getArray('list');
}

/** Rows that are saved in a storage that takes no time. */
async function storedRows({ api, entry }) {
  const { persist } = await entry('persist');
  let text = null;
  const options = {
    storage: { getItem: () => text, setItem: (_, next) => (text = next) },
    key: 'k',
  };
  const state = api.observe(makeState(SAVED_ROWS));
  const saver = persist(state, options);
  await saver.flush();
  function load() {
    const loaded = api.observe({ rows: [] });
    return { rows: loaded.rows, saver: persist(loaded, options) };
  }
  return { rows: state.rows, saver, load };
}

const ONE_AT_A_TIME = { maxBatch: 1, calls: null };

export const storage = [
  {
    name: 'persist-save',
    title: 'persist: save 100,000 rows, beside JSON.stringify',
    allowance: 30,
    slow: true,
    libraries: [OURS, 'native'],
    targets: [{ against: 'native', ratio: 1 / 6 }],
    async measure(library, cell) {
      const ours = cell.library === OURS && (await storedRows(library));
      const { rows } = ours || makeState(SAVED_ROWS);
      let text;
      return time(
        { ...cell, budget: cell.budget * 8 },
        {
          ...ONE_AT_A_TIME,
          run(from) {
            rows[0].score = from;
            if (ours) ours.saver.flush();
            else text = JSON.stringify({ rows });
          },
          check(total) {
            const stored = ours ? ours.load().rows : JSON.parse(text).rows;
            assert.deepEqual([stored.length, stored[0].score], [SAVED_ROWS, total - 1]);
          },
        },
      );
    },
  },
  {
    name: 'persist-load',
    title: 'persist: load 100,000 rows',
    allowance: 30,
    slow: true,
    libraries: [OURS],
    targets: [],
    async measure(library, cell) {
      const { rows, saver, load } = await storedRows(library);
      await saver.stop();
      let last;
      return time(
        { ...cell, budget: cell.budget * 20 },
        {
          ...ONE_AT_A_TIME,
          async prepare() {
            await last?.saver.stop();
            last = undefined;
            await sleep(0);
            globalThis.gc();
          },
          run: () => (last = load()),
          check: () => assert.deepEqual(scoresOf(last.rows), scoresOf(rows)),
        },
      );
    },
  },
  {
    name: 'yjs-trace',
    title: 'editing trace into Yjs, per edit',
    size: 1,
    needsTrace: true,
    slow: true,
    libraries: [OURS, 'yjs'],
    targets: [{ against: 'yjs', ratio: 1 / 1.5 }],
    measure(library, cell) {
      const trace = readTrace(cell.trace);
      const units = trace.edits.length * cell.size;
      let yArray, list;
      return time(cell, {
        units,
        maxBatch: 1,
        calls: units * 0.99 - 0.5,
        async prepare() {
          yArray = await connectedArray();
          list = await library.sharedText(yArray);
        },
        run: () => replay(list, trace, cell.size),
        check: () => assert.equal(yArray.toArray().join(''), trace.text.repeat(cell.size)),
      });
    },
  },
  {
    name: 'yjs-bytes',
    title: 'sent to Yjs peers for one edit',
    unit: 'bytes',
    size: 10_000,
    libraries: [OURS, 'yjs'],
    targets: [{ growth: 1.5 }],
    async measure(library, cell) {
      const yArray = await connectedArray();
      const edit = await library.sharedRows(makeState(cell.size), yArray);
      heard.calls = 0;
      edit(cell.size / 2, 1);
      assert.equal(heard.calls, 1);
      assert.equal(yArray.get(cell.size / 2).get('score'), 1);
      return { value: heard.last.byteLength };
    },
  },
  {
    name: 'stored-writes',
    title: 'stored writes for many edits in one tick',
    unit: 'count',
    size: 10_000,
    libraries: [OURS],
    targets: [{ atMost: 1 }],
    async measure({ api, entry }, cell) {
      const { persist } = await entry('persist');
      let text = null;
      let writes = 0;
      const storage = {
        getItem: () => text,
        setItem(_key, value) {
          text = value;
          writes++;
        },
      };
      async function open() {
        const state = api.observe(makeState(STORED_ROWS));
        const saver = persist(state, { storage, key: 'bench' });
        await saver.ready;
        await saver.flush();
        return { rows: state.rows, saver };
      }

      const { rows, saver } = await open();
      writes = 0;
      editRows((index, score) => (rows[index].score = score), STORED_ROWS, 0, cell.size);
      // Stopping at once could merge writes that would otherwise have been made.
      await sleep(200);
      await saver.stop();
      const value = writes;
      assert.deepEqual(scoresOf((await open()).rows), scoresAfter(STORED_ROWS, cell.size));
      return { value };
    },
  },
];

import assert from 'node:assert/strict';
import { listener, time } from '../harness/measure.js';
import { mutable, without } from '../libraries/index.js';
import { numbers, readTrace, replay, times } from './data.js';
import { mirrored } from './mirrored.js';

const size = 10_000;
const withMaps = without(mutable, 'object-observer');
const matchMobx = { against: 'mobx', ratio: 1 };

const makeArray = (library, size) => library.array(numbers(size), listener);

function makeMap(library, size) {
  const keys = times(size, (index) => `key ${index}`);
  const entries = keys.map((key, index) => [key, -1 - index]);
  return { keys, map: library.map(entries, listener) };
}

const mapContents = ({ map }) => Array.from(map.entries());

export const collections = [
  {
    name: 'push',
    isWrite: true,
    title: 'array push',
    size,
    libraries: mutable,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      make: makeArray,
      grows: true,
      work(list, from, to) {
        for (let n = from; n < to; n++) list.push(n);
      },
    }),
  },
  {
    name: 'index-write',
    isWrite: true,
    title: 'array index write',
    size,
    libraries: mutable,
    targets: [{ ratio: 0.8 }, matchMobx],
    measure: mirrored({
      make: makeArray,
      work(list, from, to, size) {
        for (let n = from; n < to; n++) list[n % size] = n;
      },
    }),
  },
  {
    name: 'index-read',
    title: 'array index read',
    size,
    libraries: mutable,
    targets: [{ ratio: 0.6 }],
    measure: mirrored({
      make: makeArray,
      calls: 0,
      work(list, from, to, size) {
        let sum = 0;
        for (let n = from; n < to; n++) sum = (sum + list[n % size]) | 0;
        return sum;
      },
    }),
  },
  {
    name: 'splice',
    isWrite: true,
    title: 'splice in the middle',
    size,
    linear: true,
    libraries: mutable,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      // V8 moves items four times faster in storage that is still young, as no long-lived list's
      // is. So the storage grows here, and is old after the collection that comes before the
      // timing.
      make(library, size) {
        const list = makeArray(library, size);
        list.splice(0, 0, 0);
        list.splice(0, 1);
        return list;
      },
      // Inserts and removes by turns: each call moves half the items, and the length holds.
      work(list, from, to, size) {
        for (let n = from; n < to; n++) {
          if (n % 2 === 0) list.splice(size / 2, 0, n);
          else list.splice(size / 2 + 1, 1);
        }
      },
    }),
  },
  {
    name: 'for-of',
    title: 'for-of, per item',
    size,
    libraries: mutable,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      make: makeArray,
      calls: 0,
      perItem: true,
      work(list, from, to) {
        let sum = 0;
        for (let n = from; n < to; n++) sum = (sum + sumOf(list)) | 0;
        return sum;
      },
    }),
  },
  {
    name: 'trace',
    title: 'editing trace, per edit',
    size: 1,
    needsTrace: true,
    slow: true,
    timeout: 4,
    libraries: mutable,
    targets: [{ ratio: 1 }],
    measure(library, cell) {
      const trace = readTrace(cell.trace);
      const units = trace.edits.length * cell.size;
      let list;
      return time(cell, {
        units,
        maxBatch: 1,
        // A few edits replace text with the same text, which need not be reported.
        calls: units * 0.99 - 0.5,
        prepare: () => (list = library.array([], listener)),
        run: () => replay(list, trace, cell.size),
        check: () => assert.equal(Array.from(list).join(''), trace.text.repeat(cell.size)),
      });
    },
  },
  {
    name: 'map-set',
    isWrite: true,
    title: 'Map set',
    size,
    libraries: withMaps,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      make: makeMap,
      contents: mapContents,
      work({ keys, map }, from, to, size) {
        for (let n = from; n < to; n++) map.set(keys[n % size], n);
      },
    }),
  },
  {
    name: 'map-get',
    title: 'Map get',
    size,
    libraries: withMaps,
    targets: [{ ratio: 1.5 }],
    measure: mirrored({
      make: makeMap,
      contents: mapContents,
      calls: 0,
      work({ keys, map }, from, to, size) {
        let sum = 0;
        for (let n = from; n < to; n++) sum = (sum + map.get(keys[n % size])) | 0;
        return sum;
      },
    }),
  },
  {
    name: 'set-add',
    isWrite: true,
    title: 'Set add',
    size,
    libraries: withMaps,
    targets: [{ ratio: 1 }],
    measure: mirrored({
      make: (library, size) => library.set(numbers(size), listener),
      grows: true,
      work(set, from, to) {
        for (let n = from; n < to; n++) set.add(n);
      },
    }),
  },
];

function sumOf(list) {
  let sum = 0;
  for (const item of list) sum = (sum + item) | 0;
  return sum;
}

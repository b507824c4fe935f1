// The write rows once more, all in one process. An app makes every kind of write, so the engine
// cannot specialise the shared write path for one of them, as it does in a process per row.
import { OURS } from '../libraries/index.js';
import { collections } from './collections.js';
import { objects } from './objects.js';

export const writeRows = [...collections, ...objects].filter((row) => row.isWrite);

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const writes = [
  {
    name: 'one-process',
    title: 'the write rows in one process, geometric mean',
    libraries: [OURS, 'mobx'],
    targets: [{ against: 'mobx', ratio: 1 }],
    allowance: 20,
    async measure(library, cell) {
      const parts = {};
      // The first pass only shows the engine every kind of write.
      for (const budget of [cell.budget / 4, cell.budget]) {
        for (const { name, size, measure } of writeRows) {
          parts[name] = (await measure(library, { ...cell, size, budget })).value;
        }
      }
      return { value: geometricMean(Object.values(parts)), parts };
    },
  },
];

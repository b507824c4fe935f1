import assert from 'node:assert/strict';
import { time } from '../harness/measure.js';
import * as native from '../libraries/native.js';

/**
 * The `measure` of a row in which every library runs the same code. Afterwards that code runs on
 * plain data, which must end with the same `contents` and must have read the same values.
 *
 * - `make(library, size)` builds the subject.
 * - `work(subject, from, to, size)` does the operations and returns the 32-bit sum of its reads.
 * - `grows`: the work adds items, so each batch starts afresh and at most doubles the subject.
 */
export function mirrored({ make, work, contents = Array.from, grows, perItem, calls }) {
  return (library, cell) => {
    const { size } = cell;
    let subject = make(library, size);
    let sum = 0;
    let first = 0;
    return time(cell, {
      calls,
      units: perItem ? size : 1,
      // Long batches, because the first addition copies the storage and the rest must share that
      // cost.
      ...(grows && { maxBatch: size, batchMs: 60, prepare: () => (subject = make(library, size)) }),
      run(from, to) {
        if (grows) first = from;
        sum = (sum + work(subject, from, to, size)) | 0;
      },
      check(total) {
        const model = make(native, size);
        assert.equal(sum, work(model, first, total, size) | 0);
        assert.deepEqual(contents(subject), contents(model));
      },
    });
  };
}

// What a row uses, inside a cell's process, to take its figure.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { OURS } from '../libraries/index.js';

// Long enough to dwarf the clock and to include the young collections that the work causes.
const BATCH_MS = 4;
const WARM_UP_SHARE = 0.4;
const MIN_SAMPLES = 3;
// A cell may run this many times over its budget to reach MIN_SAMPLES.
const OVERRUN = 4;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The one listener of a cell counts its calls here and keeps what it was last given. */
export const heard = { calls: 0, last: undefined };

export function listener(detail) {
  heard.calls++;
  heard.last = detail;
}

// Peers may report one operation in several calls; we must be exact wherever the row is.
function checkCalls(library, calls, operations, expected) {
  if (library === 'native' || expected === null) return;
  const least = Math.floor(operations * expected);
  const exact = library === OURS && Number.isInteger(expected);
  assert.ok(
    exact ? calls === least : calls >= least,
    `Expected ${exact ? '' : 'at least '}${least} listener calls, but counted ${calls}.`,
  );
}

/**
 * Times batches of operations until the cell's budget is used, and gives the median in ns.
 *
 * - `run(from, to)` does the operations numbered from `from` up to `to`. Only this is timed.
 * - `check(total)` throws unless `total` operations left the right result.
 * - `prepare()` runs before each batch.
 * - Batches grow until they take `batchMs` or hold `maxBatch` operations.
 * - `units` divides the figure, where one operation handles that many items.
 * - `calls` is the listener calls due per operation: a fraction is a minimum, null is any number.
 */
export async function time(cell, { prepare, run, check, ...settings }) {
  const { maxBatch = 1e7, batchMs = BATCH_MS, units = 1, calls = 1 } = settings;
  let total = 0;
  let counted = 0;
  let count = 1;

  async function batch() {
    // Lets deferred clean-up run and weakly held objects go, as between an app's events.
    await nextTurn();
    await prepare?.();
    const callsBefore = heard.calls;
    const start = performance.now();
    run(total, total + count);
    const ms = performance.now() - start;
    counted += heard.calls - callsBefore;
    total += count;
    return ms;
  }

  globalThis.gc();
  const start = performance.now();
  const used = () => (performance.now() - start) / cell.budget;

  const samples = [];
  while (samples.length === 0 || used() < (samples.length < MIN_SAMPLES ? OVERRUN : 1)) {
    const warm = used() > WARM_UP_SHARE;
    const ms = await batch();
    if (ms < batchMs && count < maxBatch) {
      // Also after the warm-up: one stall must not leave the batches too short to time.
      count = Math.min(maxBatch, count * (ms < batchMs / 16 ? 8 : 2));
      samples.length = 0;
    } else if (warm || ms > cell.budget * OVERRUN) {
      // An operation that takes seconds has warmed itself up, and is too slow to repeat.
      samples.push(ms / count);
    }
  }

  checkCalls(cell.library, counted, total, calls);
  await check(total);
  return { value: (median(samples) * 1e6) / units, calls: counted / total / units };
}

async function bytesInUse() {
  for (let pass = 0; pass < 3; pass++) {
    await nextTurn();
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The bytes that stay in use after `build`, and its result. */
export async function retained(build) {
  const before = await bytesInUse();
  const result = build();
  return { bytes: (await bytesInUse()) - before, result };
}

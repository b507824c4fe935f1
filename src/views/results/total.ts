import { storeEntry } from '../../data/write';
import { readOnlyValue, type Controls } from '../../owners/read-only';
import { Measure } from '../operators/measure';
import type { ItemFunction } from '../operators/per-row';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';
import { SegmentTree } from '../structures/segment-tree';
import type { Result } from './result';

export function count(upstream: Stage, controls: Controls): Result {
  return total(upstream, () => 1, controls);
}

export function sum(upstream: Stage, amountOf: ItemFunction, controls: Controls): Result {
  const amounts = new Measure(upstream, (item) => +(amountOf(item) as number));
  return total(amounts, (row) => amounts.rowValues.get(row) as number, controls);
}

/**
 * Ends a chain in a `{ value }` that holds the sum of the rows' amounts. It adds them in pairs and
 * never subtracts, so an amount that is removed leaves no rounding error behind.
 */
function total(upstream: Stage, amountOf: (row: Row) => number, controls: Controls): Result {
  const node = readOnlyValue(controls);
  const amounts = new SegmentTree((a, b) => a + b);
  return {
    node,
    update() {
      for (const row of upstream.pull())
        amounts.set(row, upstream.has(row) ? amountOf(row) : undefined);
      // Adding 0 turns -0 into 0, as it does in `reduce`.
      storeEntry(node, 'assign', 'value', (amounts.result() ?? 0) + 0);
    },
  };
}

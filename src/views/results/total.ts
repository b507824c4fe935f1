import { storeEntry } from '../../data/write';
import { readOnlyValue, type Controls } from '../../owners/read-only';
import { Measure } from '../operators/measure';
import type { ItemFunction } from '../operators/per-row';
import type { Stage } from '../stage';
import { SegmentTree } from '../structures/segment-tree';
import type { Result } from './result';

/**
 * Ends a chain in a `{ value }` that holds the sum of the items' amounts, or without `amountOf` the
 * number of rows. It adds in pairs and never subtracts, so an amount that is removed leaves no
 * rounding error behind.
 */
export function total(upstream: Stage, controls: Controls, amountOf?: ItemFunction): Result {
  const stage = amountOf ? new Measure(upstream, (item) => +(amountOf(item) as number)) : upstream;
  const node = readOnlyValue(controls);
  const amounts = new SegmentTree((a, b) => a + b);
  return {
    node,
    update() {
      for (const row of stage.pull()) {
        const amount = amountOf ? (stage.rowValues.get(row) as number) : 1;
        amounts.set(row, stage.has(row) ? amount : undefined);
      }
      // Adding 0 turns -0 into 0, as it does in `reduce`.
      storeEntry(node, 'assign', 'value', (amounts.result() ?? 0) + 0);
    },
  };
}

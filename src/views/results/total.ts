import { writeKey } from '../../core/write';
import { Measure } from '../operators/measure';
import type { ItemFunction } from '../operators/per-row';
import type { Stage } from '../stage';
import type { Row } from '../structures/column';
import { SegmentTree } from '../structures/fold';
import { readOnlyValue, type Controls } from './read-only';
import type { Result } from './result';

export function count(upstream: Stage, controls: Controls): Result {
  return total(upstream, () => 1, controls);
}

export function sum(upstream: Stage, amountOf: ItemFunction, controls: Controls): Result {
  const amounts = new Measure(upstream, (item) => +(amountOf(item) as number));
  return total(amounts, (row) => amounts.values.get(row) as number, controls);
}

/** Adds the amounts up in pairs and never subtracts, so one that has gone leaves no error behind. */
function total(upstream: Stage, amountOf: (row: Row) => number, controls: Controls): Result {
  const node = readOnlyValue(controls);
  const amounts = new SegmentTree((a, b) => a + b);
  return {
    node,
    update() {
      for (const row of upstream.pull())
        amounts.set(row, upstream.has(row) ? amountOf(row) : undefined);
      // Adding 0 turns -0 into 0, as it does in `reduce`.
      writeKey(node, 'assign', 'value', node.read('value'), (amounts.result() ?? 0) + 0);
    },
  };
}

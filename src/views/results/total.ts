import { writeKey } from '../../core/write';
import { Fold } from '../fold';
import { followAll, type Stage } from '../stage';
import { readOnlyValue, type Controls } from './read-only';
import type { Result } from './result';

export function count(upstream: Stage, controls: Controls): Result {
  const node = readOnlyValue(controls);
  return {
    node,
    update() {
      const before = node.read('value') as number;
      let value = before;
      for (const row of followAll(upstream.pull())) {
        value += +row.input.present - +row.present;
        row.present = row.input.present;
      }
      writeKey(node, 'assign', 'value', before, value);
    },
  };
}

/** Adds the amounts up in pairs and never subtracts, so one that has gone leaves no error behind. */
export function sum(amounts: Stage, controls: Controls): Result {
  const node = readOnlyValue(controls);
  const total = new Fold<number>((a, b) => a + b);
  return {
    node,
    update() {
      for (const row of followAll(amounts.pull())) {
        // A row gets back the slot it has just freed, so a move does not alter the rounding.
        if (row.slot >= 0) total.remove(row.slot);
        row.slot = row.input.present ? total.add(row.value as number) : -1;
      }
      writeKey(node, 'assign', 'value', node.read('value'), 0 + (total.result() ?? 0));
    },
  };
}

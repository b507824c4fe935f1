import { Cells, Sequence } from '../../core/ports/taking-back';
import { readOnlyArray, type Controls } from '../../owners/read-only';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';
import type { Result } from './result';
import { ResultArray } from './result-array';

/** Ends a chain in a read-only array of the last stage's values. */
export function live(upstream: Stage, controls: Controls): Result {
  const rows = new Sequence<Row>(new Cells());
  const listing = new ResultArray(upstream, rows, readOnlyArray(controls));
  return {
    node: listing.node,
    update() {
      const changed = upstream.pull();
      if (changed.length === 0) return;
      listing.update(
        changed.filter((row) => rows.has(row)),
        changed.filter((row) => upstream.has(row)),
      );
    },
  };
}

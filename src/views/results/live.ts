import { Cells, Sequence } from '../../core/ports/taking-back';
import { readOnlyArray, type Controls } from '../../owners/read-only';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';
import { Listing } from './listing';
import type { Result } from './result';

export function live(upstream: Stage, controls: Controls): Result {
  const rows = new Sequence<Row>(new Cells());
  const listing = new Listing(upstream, rows, readOnlyArray(controls));
  return {
    node: listing.node,
    update() {
      const moved = upstream.pull();
      if (moved.length === 0) return;
      listing.update(
        moved.filter((row) => rows.has(row)),
        moved.filter((row) => upstream.has(row)),
      );
    },
  };
}

import { Sequence } from '../../collections/sequence';
import type { Stage } from '../stage';
import { Cells, type Row } from '../structures/column';
import { Listing } from './listing';
import { readOnlyArray, type Controls } from './read-only';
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

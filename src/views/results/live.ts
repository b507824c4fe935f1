import { followAll, orderOf, type Stage } from '../stage';
import { Listing } from './listing';
import { readOnlyArray, type Controls } from './read-only';
import type { Result } from './result';

export function live(upstream: Stage, controls: Controls): Result {
  const listing = new Listing(readOnlyArray(controls), orderOf(upstream));
  return {
    node: listing.node,
    update() {
      const rows = followAll(upstream.pull());
      listing.update(
        rows.filter((row) => row.chunk),
        rows.filter((row) => row.input.present),
      );
    },
  };
}

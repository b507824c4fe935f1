import { collections } from './collections.js';
import { growth } from './growth.js';
import { models } from './models.js';
import { objects } from './objects.js';
import { small } from './small-changes.js';
import { storage } from './storage.js';
import { tracking } from './tracking.js';
import { views } from './views.js';
import { writes } from './writes.js';

export const groups = {
  collections,
  objects,
  writes,
  tracking,
  views,
  models,
  storage,
  small,
  growth,
};

/**
 * A row has a `name`, a `title`, the `libraries` that run it, `targets`, and
 * `measure(library, cell)`, which gives `{ value }` in the row's `unit`: ns, bytes or count.
 *
 * A target is one of:
 * - `{ ratio, against? }`: the cost of that library, or of the fastest peer, divided by ours;
 * - `{ growth }`: the most that our cost may be multiplied by at ten times the size;
 * - `{ atMost, atBothSizes? }`: a limit on our figure itself.
 *
 * Optional:
 * - `size`: the row also runs at ten times this. `linear`: the job itself then grows tenfold.
 * - `aside`: peers that are shown, but do a smaller job and set no target.
 * - `slow`: operations take milliseconds, so cells get a larger time budget.
 * - `timeout`: seconds after which a cell at the base size is given up.
 * - `allowance`: seconds of processes after which a cell gets no further round.
 * - `isWrite`: the row also runs in one process with the other writes.
 * - `needsTrace`: the row is skipped without `--trace`.
 */
export const rows = Object.entries(groups).flatMap(([group, members]) =>
  members.map((row) => ({ unit: 'ns', group, ...row })),
);

import type { Node } from '../core/ports/graph';
import type { Cells } from '../core/ports/taking-back';
import type { Pipeline } from './pipeline';
import type { Row } from './structures/rows';

/**
 * One step of a view's chain, as the next step sees it: an ordered set of rows with a value for
 * each. Updates are pulled: the result pulls the last stage, which pulls the one before it.
 */
export interface Stage {
  readonly pipeline: Pipeline;
  /** The value of each row at this stage, or `ABSENT` for a hole in an array. */
  readonly rowValues: Cells<unknown>;
  /** The nodes of those values that are observed. */
  readonly nodes: Cells<Node>;
  /**
   * Catches up with the stage before, and returns each row that was added, was removed, got another
   * value or may have moved. No row is listed twice, and all other rows keep their relative order.
   * `limit` says that the caller needs only that many rows from the start, so a stage may leave the
   * rest out.
   */
  pull(limit?: number): readonly Row[];
  has(row: Row): boolean;
  /** All rows, in order. */
  rows(): readonly Row[];
  /** Compares two rows by their position in this stage. It never calls a user's function. */
  readonly compareRows: (a: Row, b: Row) => number;
}

import type { Node } from '../core/ports/graph';
import type { Column } from '../core/ports/taking-back';
import type { Pipeline } from './pipeline';
import type { Row } from './structures/rows';

/**
 * One step of a view's chain, as the next step sees it: an ordered set of rows with a value for
 * each. Updates are pulled: the result pulls the last stage, which pulls the one before it.
 */
export interface Stage {
  readonly pipeline: Pipeline;
  readonly sourceItems: SourceItems;
  /** The value of each row at this stage, or `ABSENT` for a hole in an array. */
  readonly rowValues: Column<unknown>;
  /** The nodes of those values that are observed. */
  readonly nodes: Column<Node>;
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

/** The items as the source holds them, before any `map` has replaced them with other values. */
export interface SourceItems {
  readonly nodes: Column<Node>;
  /** The rows whose item is `node`, as of the last pull. */
  rowsOf(node: Node): Iterable<Row>;
}

/**
 * The base of every stage but the first. By default its values and order are those of `upstream`.
 */
export abstract class Operator implements Stage {
  readonly pipeline: Pipeline;
  readonly sourceItems: SourceItems;
  readonly rowValues: Column<unknown>;
  readonly nodes: Column<Node>;
  readonly compareRows: (a: Row, b: Row) => number;

  constructor(protected readonly upstream: Stage) {
    this.pipeline = upstream.pipeline;
    this.sourceItems = upstream.sourceItems;
    this.rowValues = upstream.rowValues;
    this.nodes = upstream.nodes;
    this.compareRows = upstream.compareRows;
  }

  abstract pull(limit?: number): readonly Row[];
  abstract has(row: Row): boolean;
  abstract rows(): readonly Row[];
}

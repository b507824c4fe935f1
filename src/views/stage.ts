import type { Node } from '../core/ports/graph';
import type { Column } from '../core/ports/taking-back';
import type { Pipeline } from './pipeline';
import type { Row } from './structures/rows';

/** What each step of a chain gives to the next: rows in an order, and word of which changed. */
export interface Stage {
  readonly pipeline: Pipeline;
  readonly sourceItems: SourceItems;
  /** `ABSENT` for a hole. */
  readonly rowValues: Column<unknown>;
  /** The nodes of those values that are observed. */
  readonly nodes: Column<Node>;
  /**
   * Catches up with the stage before. Returns each row, once, that came, went, got another value or
   * may have moved; all others keep their order. Rows past the first `limit` may be withheld.
   */
  pull(limit?: number): readonly Row[];
  has(row: Row): boolean;
  /** All rows, in order. */
  rows(): readonly Row[];
  /** Orders two rows, without calling a user's function. */
  readonly order: (a: Row, b: Row) => number;
}

/** The source's own items. */
export interface SourceItems {
  readonly nodes: Column<Node>;
  /** The rows whose item is `node`, as of the last pull. */
  rowsOf(node: Node): Iterable<Row>;
}

/** A stage that is like the one before it in whatever it does not override. */
export abstract class Operator implements Stage {
  readonly pipeline: Pipeline;
  readonly sourceItems: SourceItems;
  readonly rowValues: Column<unknown>;
  readonly nodes: Column<Node>;
  readonly order: (a: Row, b: Row) => number;

  constructor(protected readonly upstream: Stage) {
    this.pipeline = upstream.pipeline;
    this.sourceItems = upstream.sourceItems;
    this.rowValues = upstream.rowValues;
    this.nodes = upstream.nodes;
    this.order = upstream.order;
  }

  abstract pull(limit?: number): readonly Row[];
  abstract has(row: Row): boolean;
  abstract rows(): readonly Row[];
}

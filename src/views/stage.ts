import type { Node } from '../core/node';
import type { Pipeline } from './pipeline';
import type { Column, Row } from './structures/column';

/** What each step of a chain gives to the next: rows in an order, and word of which changed. */
export interface Stage {
  readonly pipeline: Pipeline;
  readonly source: Items;
  /** `ABSENT` for a hole. */
  readonly values: Column<unknown>;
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
export interface Items {
  readonly nodes: Column<Node>;
  /** The rows whose item is `node`, as of the last pull. */
  rowsOf(node: Node): Iterable<Row>;
}

/** A stage that is like the one before it in whatever it does not override. */
export abstract class Operator implements Stage {
  readonly pipeline: Pipeline;
  readonly source: Items;
  readonly values: Column<unknown>;
  readonly nodes: Column<Node>;
  readonly order: (a: Row, b: Row) => number;

  constructor(protected readonly upstream: Stage) {
    this.pipeline = upstream.pipeline;
    this.source = upstream.source;
    this.values = upstream.values;
    this.nodes = upstream.nodes;
    this.order = upstream.order;
  }

  abstract pull(limit?: number): readonly Row[];
  abstract has(row: Row): boolean;
  abstract rows(): readonly Row[];
}

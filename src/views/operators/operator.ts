import type { Node } from '../../core/ports/graph';
import type { Cells } from '../../core/ports/taking-back';
import type { Pipeline } from '../pipeline';
import { RowDependencies } from '../reads/row-dependencies';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';

/**
 * The base of every stage but the first. By default its values and order are those of `upstream`.
 */
export abstract class Operator implements Stage {
  readonly pipeline: Pipeline;
  readonly rowValues: Cells<unknown>;
  readonly nodes: Cells<Node>;
  readonly compareRows: (a: Row, b: Row) => number;
  /** What the operator's own functions read. */
  protected readonly dependencies: RowDependencies;

  constructor(protected readonly upstream: Stage) {
    this.pipeline = upstream.pipeline;
    this.rowValues = upstream.rowValues;
    this.nodes = upstream.nodes;
    this.compareRows = upstream.compareRows;
    this.dependencies = new RowDependencies(upstream);
  }

  abstract pull(limit?: number): readonly Row[];
  abstract has(row: Row): boolean;
  abstract rows(): readonly Row[];
}

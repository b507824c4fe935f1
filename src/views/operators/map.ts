import { nodeOf, type Node } from '../../core/ports/graph';
import { Column } from '../../core/ports/taking-back';
import type { Row } from '../structures/rows';
import { PerRowOperator } from './per-row';

/** The stage for `map`. It passes each row on with the function's result as its value. */
export class Mapping extends PerRowOperator {
  override readonly rowValues = new Column<unknown>();
  override readonly nodes = new Column<Node>();

  protected accept(row: Row, value: unknown): boolean {
    const node = nodeOf(value);
    this.rowValues.set(row, value);
    if (node) {
      this.nodes.set(row, node);
      // Later stages depend on what is inside the value, so edits there have to be seen even if the
      // source does not hold it.
      this.pipeline.hiddenParent.add(node);
    }
    return true;
  }

  protected override discard(row: Row): void {
    const node = this.nodes.get(row);
    if (node) this.pipeline.hiddenParent.remove(node);
    this.rowValues.delete(row);
    this.nodes.delete(row);
  }
}

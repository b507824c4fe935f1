import { nodeOf, type Node } from '../../core/ports/graph';
import { Column } from '../../core/ports/taking-back';
import type { Row } from '../structures/rows';
import { PerRow } from './per-row';

export class Mapping extends PerRow {
  override readonly rowValues = new Column<unknown>();
  override readonly nodes = new Column<Node>();

  protected accept(row: Row, value: unknown): boolean {
    const node = nodeOf(value);
    this.rowValues.set(row, value);
    if (node) {
      this.nodes.set(row, node);
      // Later stages read inside the value, which the source may not hold.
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

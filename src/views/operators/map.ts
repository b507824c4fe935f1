import type { Node } from '../../core/node';
import { nodeOf } from '../../core/registry';
import { Column, type Row } from '../structures/column';
import { PerRow } from './per-row';

export class Mapping extends PerRow {
  override readonly values = new Column<unknown>();
  override readonly nodes = new Column<Node>();

  protected accept(row: Row, value: unknown): boolean {
    const node = nodeOf(value);
    this.values.set(row, value);
    if (node) {
      this.nodes.set(row, node);
      // Later stages read inside the value, which the source may not hold.
      this.pipeline.hiddenParent.hold(node);
    }
    return true;
  }

  protected override discard(row: Row): void {
    const node = this.nodes.get(row);
    if (node) this.pipeline.hiddenParent.release(node);
    this.values.delete(row);
    this.nodes.delete(row);
  }
}

import { nodeOf } from '../../core/registry';
import type { Row } from '../row';
import { PerRow } from './per-row';

export class Mapping extends PerRow {
  protected accept(row: Row, value: unknown): void {
    row.present = true;
    row.value = value;
    row.node = nodeOf(value) ?? row.input.node;
    // Later stages read inside the value, which the source may not hold.
    if (isAnchored(row)) this.pipeline.anchor.hold(row.node!);
  }

  protected override discard(row: Row): void {
    if (isAnchored(row)) this.pipeline.anchor.release(row.node!);
  }
}

function isAnchored({ present, node, value, item }: Row): boolean {
  return present && node !== undefined && node.target === value && value !== item;
}

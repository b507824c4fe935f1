import { Column } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import type { Row } from '../structures/rows';
import { PerRowOperator } from './per-row';

/**
 * Works out each row's key for `groupBy` or its amount for `sum`, and leaves holes out. It is
 * always the last stage, so unlike `Mapping` it need not watch inside the values that it produces.
 */
export class Measure extends PerRowOperator {
  override readonly rowValues = new Column<unknown>();

  protected accept(row: Row, measure: unknown): boolean {
    this.rowValues.set(row, measure);
    return measure !== ABSENT;
  }

  protected override discard(row: Row): void {
    this.rowValues.delete(row);
  }
}

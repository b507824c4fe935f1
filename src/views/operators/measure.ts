import { Column } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import type { Row } from '../structures/rows';
import { PerRow } from './per-row';

/** Gives each item the key or amount that a result goes by. No operator follows it. */
export class Measure extends PerRow {
  override readonly rowValues = new Column<unknown>();

  protected accept(row: Row, measure: unknown): boolean {
    this.rowValues.set(row, measure);
    return measure !== ABSENT;
  }

  protected override discard(row: Row): void {
    this.rowValues.delete(row);
  }
}

import { ABSENT } from '../../core/values';
import { Column, type Row } from '../structures/column';
import { PerRow } from './per-row';

/** Gives each item the key or amount that a result goes by. No operator follows it. */
export class Measure extends PerRow {
  override readonly values = new Column<unknown>();

  protected accept(row: Row, measure: unknown): boolean {
    this.values.set(row, measure);
    return measure !== ABSENT;
  }

  protected override discard(row: Row): void {
    this.values.delete(row);
  }
}

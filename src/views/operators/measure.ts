import { ABSENT } from '../../core/values';
import type { Row } from '../row';
import { PerRow } from './per-row';

/** Gives each item the key or amount that a result goes by. No stage follows it. */
export class Measure extends PerRow {
  protected accept(row: Row, measure: unknown): void {
    row.present = measure !== ABSENT;
    row.value = measure;
  }
}

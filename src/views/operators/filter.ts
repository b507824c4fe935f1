import { ABSENT } from '../../core/values';
import type { Row } from '../row';
import { PerRow } from './per-row';

export class Filter extends PerRow {
  protected accept(row: Row, passes: unknown): void {
    row.present = !!passes && passes !== ABSENT;
    row.value = row.input.value;
    row.node = row.input.node;
  }
}

import { ABSENT } from '../../core/values';
import type { Row } from '../structures/column';
import { PerRow } from './per-row';

export class Filter extends PerRow {
  protected accept(_row: Row, passes: unknown): boolean {
    return !!passes && passes !== ABSENT;
  }
}

import { ABSENT } from '../../util/values';
import type { Row } from '../structures/rows';
import { PerRow } from './per-row';

export class Filter extends PerRow {
  protected accept(_row: Row, passes: unknown): boolean {
    return !!passes && passes !== ABSENT;
  }
}

import { ABSENT } from '../../util/values';
import type { Row } from '../structures/rows';
import { PerRowOperator } from './per-row';

/** The stage for `filter`. It passes on the rows whose test is truthy, and never a hole. */
export class Filter extends PerRowOperator {
  protected accept(_row: Row, passes: unknown): boolean {
    return !!passes && passes !== ABSENT;
  }
}

import type { Node } from '../../core/ports/graph';
import { isBulk, type Sequence } from '../../core/ports/taking-back';
import { itemsOf, rawItems } from '../../data/items';
import { spliceReadOnly } from '../../owners/read-only';
import { itemAt } from '../../util/arrays';
import { gapsAround, gapsBetween, positionsIn, withHoles, type Gap } from '../../util/diff';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';

/** Each splice may shift the whole array, so more splices than this are joined into one. */
const MAX_SPLICES = 100;

/**
 * Keeps a read-only observed array equal to the values of some rows, with as few changes as it can.
 * It backs the result of `live`, and each group of `groupBy`.
 */
export class ResultArray {
  /** The current items of the observed array, for reading only. */
  readonly #shown: readonly unknown[];

  constructor(
    private readonly stage: Stage,
    readonly rows: Sequence<Row>,
    readonly node: Node,
  ) {
    this.#shown = rawItems(node.target);
  }

  /** Takes out `leaving` and puts in `entering`. A row may be in both. */
  update(leaving: readonly Row[], entering: readonly Row[]): void {
    const { rows } = this;
    const count = rows.size;
    const isMany = isBulk(leaving.length + entering.length, count);
    const from = isMany ? [] : this.#indexesOf(leaving);
    rows.rearrange(leaving, entering, this.stage.compareRows);
    const gaps: Gap[] = isMany
      ? [{ index: 0, count, end: rows.size }]
      : gapsAround(from, this.#indexesOf(entering));
    if (this.#isUnchanged(gaps)) return;
    for (const gap of joinIfMany(gaps, rows.size - count)) this.#fill(gap);
  }

  #indexesOf(rows: readonly Row[]): number[] {
    return rows.map((row) => this.rows.indexOf(row)).sort((a, b) => a - b);
  }

  /** Whether the array already has the right value at every index, although rows have changed. */
  #isUnchanged(gaps: readonly Gap[]): boolean {
    if (this.#shown.length !== this.rows.size) return false;
    let shift = 0;
    return gaps.every(({ index, count, end }, at) => {
      shift += end - index - count;
      // If the gaps so far have changed the length, the rows up to the next gap have shifted too.
      const stop = shift === 0 ? end : gaps[at + 1].index;
      for (let place = index; place < stop; place++) {
        if (!Object.is(itemAt(this.#shown, place), this.stage.rowValues.get(this.rows.at(place)!)))
          return false;
      }
      return true;
    });
  }

  /** Brings one gap of the array up to date, splicing around the values in it that can stay. */
  #fill({ index, count, end }: Gap): void {
    const values = this.rows.slice(index, end).map((row) => this.stage.rowValues.get(row));
    const parts = gapsBetween(
      positionsIn(itemsOf(this.#shown, index, index + count), values),
      count,
    );
    for (const part of joinIfMany(parts, values.length - count)) {
      const added = withHoles(values.slice(part.index, part.end));
      spliceReadOnly(this.node, index + part.index, part.count, added);
    }
  }
}

/** Replaces too many gaps with one that spans them all. `growth` is their net change in length. */
function joinIfMany(gaps: readonly Gap[], growth: number): readonly Gap[] {
  if (gaps.length <= MAX_SPLICES) return gaps;
  const { index } = gaps[0];
  const { end } = gaps.at(-1)!;
  return [{ index, count: end - index - growth, end }];
}

import type { ArrayNode } from '../../collections/array-node';
import { gapsBetween, type Gap } from '../../collections/diff';
import { spliceChange } from '../../core/edit';
import { ABSENT, copyItems } from '../../core/values';
import { write } from '../../core/write';
import type { Row } from '../row';
import { isBulk, rearrange, Sequence } from '../sequence';
import { itemAt } from '../source';

/** Each splice may move the whole array, so more than this many are joined into one. */
const MAX_SPLICES = 100;

/** Rows in order, and the observed array that shows their values. */
export class Listing {
  readonly rows = new Sequence<Row>();

  constructor(
    readonly node: ArrayNode,
    private readonly order: (a: Row, b: Row) => number,
  ) {}

  /** Takes out `leaving` and puts in `entering`. A row may be in both. */
  update(leaving: readonly Row[], entering: readonly Row[]): void {
    const { rows } = this;
    const count = rows.size;
    const isMany = isBulk(leaving.length + entering.length, count);
    const from = isMany ? [] : this.#indexesOf(leaving);
    rearrange(rows, leaving, entering, this.order);
    const gaps = isMany
      ? [{ index: 0, count, end: rows.size }]
      : gapsAround(from, this.#indexesOf(entering));
    if (gaps.length === 0 || this.#isUnchanged(gaps)) return;
    for (const gap of joinIfMany(gaps, rows.size - count)) this.#fill(gap);
  }

  #indexesOf(rows: readonly Row[]): number[] {
    return rows.map((row) => this.rows.indexOf(row)).sort((a, b) => a - b);
  }

  /** Rows may have come, gone and moved, and yet left equal values in each place. */
  #isUnchanged(gaps: readonly Gap[]): boolean {
    const { raw } = this.node;
    if (raw.length !== this.rows.size) return false;
    let shift = 0;
    return gaps.every(({ index, count, end }, at) => {
      shift += end - index - count;
      const stop = shift === 0 ? end : gaps[at + 1].index;
      for (let place = index; place < stop; place++) {
        if (!Object.is(itemAt(raw, place), this.rows.at(place)!.value)) return false;
      }
      return true;
    });
  }

  /** Writes one gap, leaving alone as many of the values in it as it can. */
  #fill({ index, count, end }: Gap): void {
    const { node } = this;
    const values = this.rows.slice(index, end).map((row) => row.value);
    const parts = gapsBetween(this.#sourcesOf(values, index, count), count);
    for (const part of joinIfMany(parts, values.length - count)) {
      const start = index + part.index;
      const removed = copyItems(node.raw, start, start + part.count);
      const added = withHoles(values.slice(part.index, part.end));
      write(node, spliceChange(node.target, 'splice', start, removed, added));
    }
  }

  /** Where among the `count` items from `index` each value was, or -1. */
  #sourcesOf(values: readonly unknown[], index: number, count: number): number[] {
    const { raw } = this.node;
    const places = new Map<unknown, number[]>();
    for (let at = count - 1; at >= 0 && values.length > 0; at--) {
      const item = itemAt(raw, index + at);
      const same = places.get(item);
      if (same) same.push(at);
      else places.set(item, [at]);
    }
    return values.map((value) => {
      const at = places.get(value)?.pop() ?? -1;
      // A Map takes -0 for 0.
      return at >= 0 && Object.is(value, itemAt(raw, index + at)) ? at : -1;
    });
  }
}

/** The gaps that take out the old indexes `from` and put in the new indexes `to`, both ascending. */
function gapsAround(from: readonly number[], to: readonly number[]): Gap[] {
  const gaps: Gap[] = [];
  for (let out = 0, put = 0; out < from.length || put < to.length;) {
    // A gap's place is given by how many untouched rows lie before it.
    const kept = Math.min((from[out] ?? Infinity) - out, (to[put] ?? Infinity) - put);
    const [index, firstOut] = [kept + put, out];
    while (from[out] === kept + out) out++;
    while (to[put] === kept + put) put++;
    gaps.push({ index, count: out - firstOut, end: kept + put });
  }
  return gaps;
}

function joinIfMany(gaps: readonly Gap[], growth: number): readonly Gap[] {
  if (gaps.length <= MAX_SPLICES) return gaps;
  const { index } = gaps[0];
  const { end } = gaps.at(-1)!;
  return [{ index, count: end - index - growth, end }];
}

function withHoles(values: unknown[]): unknown[] {
  values.forEach((value, index) => value === ABSENT && delete values[index]);
  return values;
}

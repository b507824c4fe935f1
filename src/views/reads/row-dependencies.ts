import type { Edit } from '../../core/ports/edits';
import {
  countParents,
  isShared,
  keyOf,
  parentsOf,
  timesHeld,
  type Node,
} from '../../core/ports/graph';
import { CONTENTS, datesIn, trackReads } from '../../core/ports/reads';
import { Column, undoable, UndoableList } from '../../core/ports/taking-back';
import { ABSENT } from '../../util/values';
import type { PipelinePart } from '../pipeline';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';
import { ItemReads } from './item-reads';
import { OutsideReads } from './outside-reads';

const NO_ROW = -1;
/**
 * How many parents to climb from a node that was read, in search of the item or of something
 * already read inside it. A node that lies further away counts as outside the item.
 */
const MAX_CLIMB = 8;

/** How many stages, in all views, are calling their functions at this moment. */
let runningStages = 0;

/**
 * Tracks what an operator's function reads when it is called with the values of `upstream`. An edit
 * to something that it read inside an item makes that row stale. So does one to an entry that it
 * looked up for that row. An edit to what all rows read makes them all stale.
 */
export class RowDependencies implements PipelinePart {
  readonly #upstream: Stage;
  readonly #itemReads: ItemReads;
  readonly #outsideReads: OutsideReads;
  readonly #state = { areAllStale: false };
  readonly #staleRows = new UndoableList<Row>();
  readonly #isStale = new Column<true>();
  /**
   * The row that the function is being called for, and its source item. A compare function has a
   * second of each.
   */
  #first = NO_ROW;
  #second = NO_ROW;
  #firstItem: Node | undefined;
  #secondItem: Node | undefined;

  constructor(upstream: Stage) {
    this.#upstream = upstream;
    this.#itemReads = new ItemReads(upstream);
    this.#outsideReads = new OutsideReads((row) => {
      if (row >= 0) return this.#markStale(row);
      this.markAllStale();
      upstream.pipeline.invalidate();
    }, upstream);
    upstream.pipeline.parts.push(this);
  }

  /** Runs `work` with reads tracked, and tells it which rows have gone stale since the last run. */
  run<R>(work: (allStale: boolean, staleRows: readonly Row[]) => R): R {
    const allStale = this.#state.areAllStale;
    const staleRows = this.#staleRows.takeAll();
    for (const row of staleRows) this.#isStale.delete(row);
    if (allStale) {
      undoable(this.#state).areAllStale = false;
      this.#outsideReads.startOver();
    }
    runningStages++;
    try {
      return trackReads(this.#onRead, () => work(allStale, staleRows));
    } finally {
      runningStages--;
      this.#outsideReads.nextCall();
      this.#firstItem = this.#secondItem = undefined;
    }
  }

  /** Attributes the reads that follow to these rows. Call it before each call of the function. */
  focus(first: Row, second = NO_ROW): void {
    const { nodes } = this.#upstream.sourceItems;
    this.#outsideReads.nextCall(first);
    this.#first = first;
    this.#second = second;
    this.#firstItem = nodes.get(first);
    this.#secondItem = second === NO_ROW ? undefined : nodes.get(second);
    this.#recordIfDate(first);
    if (second !== NO_ROW) this.#recordIfDate(second);
  }

  /**
   * A Date can be read without calling a method, as in `new Date(date)`. So a function that is
   * given a Date is taken to depend on its time.
   */
  #recordIfDate(row: Row): void {
    const given = this.#upstream.nodes.get(row);
    if (given?.kind === 'date') this.#onRead(given, CONTENTS);
  }

  /** Drops what a row read. Call it when the row is removed or about to be evaluated again. */
  forget(row: Row): void {
    this.#itemReads.clear(row);
    this.#outsideReads.nextCall();
    this.#outsideReads.forget(row);
  }

  see(edit: Edit, holders: Iterable<Row>): void {
    // If a class has 'all' its methods wrapped, even one that only reads yields a `call` record.
    // The calls that a view's function makes must not count as edits.
    if (runningStages > 0 && edit.change.type === 'call') return;
    if (!this.#state.areAllStale) this.#itemReads.forEachAffected(edit, holders, this.#markStale);
  }

  markAllStale(): void {
    undoable(this.#state).areAllStale = true;
  }

  dispose(): void {
    this.#outsideReads.dispose();
  }

  readonly #markStale = (row: Row): void => {
    if (this.#isStale.get(row)) return;
    this.#isStale.set(row, true);
    this.#staleRows.push(row);
    this.#upstream.pipeline.invalidate();
  };

  readonly #onRead = (node: Node, key: unknown, presence = false): void => {
    // Iterating over a collection hands out its Dates, so it depends on their times as well.
    const dates =
      key === CONTENTS && !this.#outsideReads.addIfCommon(node, key, false) && datesIn(node);
    this.#record(node, key, presence);
    if (dates) for (const date of dates) this.#record(date, CONTENTS, false);
  };

  /** Records a read under each focused row whose item it lies in, or else as an outside read. */
  #record(node: Node, key: unknown, presence: boolean): void {
    // In a comparison, a look-up is put down to the item that was read last. Either row would be
    // safe.
    if (node === this.#firstItem)
      this.#itemReads.addOfItem((this.#outsideReads.row = this.#first), key, presence);
    if (node === this.#secondItem)
      this.#itemReads.addOfItem((this.#outsideReads.row = this.#second), key, presence);
    if (
      node === this.#firstItem ||
      node === this.#secondItem ||
      this.#outsideReads.addIfCommon(node, key, presence)
    )
      return;
    const inFirst = this.#isInside(this.#first, node, MAX_CLIMB);
    const inSecond = this.#isInside(this.#second, node, MAX_CLIMB);
    if (inFirst) this.#itemReads.add(this.#first, node, key, presence);
    if (inSecond) this.#itemReads.add(this.#second, node, key, presence);
    if (!inFirst && !inSecond) this.#outsideReads.add(node, key, presence);
  }

  /**
   * Whether `node` is the row's item or value, or lies below one of them. A wrong "no" is safe: the
   * read then counts as an outside read, and an edit to it redoes all rows rather than one.
   */
  #isInside(row: Row, node: Node, steps: number): boolean {
    if (row === NO_ROW) return false;
    if (this.#isKnown(row, node)) return true;
    if (steps === 0 || node === this.#upstream.pipeline.sourceNode) return false;
    const parent = isShared(node) ? this.#knownParent(row, node) : parentsOf(node)[0];
    if (!parent || !this.#isInside(row, parent, steps - 1)) return false;
    if (this.#itemReads.keysReadBy(row, parent)?.has(CONTENTS)) return true;
    // Edits to the node are seen only while the item holds it, so the row also depends on the key
    // that leads to it.
    const key = keyOf(parent, node);
    if (key !== ABSENT) this.#itemReads.add(row, parent, key, false);
    return key !== ABSENT;
  }

  /** Whether `node` is the row's item or value, or something that the row has read inside them. */
  #isKnown(row: Row, node: Node): boolean {
    const { sourceItems, nodes } = this.#upstream;
    return (
      node === sourceItems.nodes.get(row) ||
      node === nodes.get(row) ||
      !!this.#itemReads.keysReadBy(row, node)
    );
  }

  /**
   * A parent of the shared `node` that is known to belong to the row. A node may have thousands of
   * parents and a row thousands of reads, so this searches the parents only if they are few.
   */
  #knownParent(row: Row, node: Node): Node | undefined {
    if (countParents(node) <= MAX_CLIMB)
      return parentsOf(node).find((parent) => this.#isKnown(row, parent));
    const { sourceItems, nodes } = this.#upstream;
    const holds = (parent: Node | undefined): unknown => parent && timesHeld(parent, node);
    return (
      [sourceItems.nodes.get(row), nodes.get(row)].find(holds) ??
      this.#itemReads.findBelow(row, holds)
    );
  }
}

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
/** How far a read may lie from the item, or from the last thing read inside it. */
const MAX_CLIMB = 8;

/** How many stages, of any view, are calling their functions. */
let running = 0;

/**
 * Tracks what a function reads as it is given the values of `upstream`. An edit to something read
 * inside an item makes that row stale; an edit to anything else that was read makes them all stale.
 */
export class RowDependencies implements PipelinePart {
  readonly #upstream: Stage;
  readonly #itemReads: ItemReads;
  readonly #outsideReads = new OutsideReads(() => {
    this.refresh();
    this.#upstream.pipeline.invalidate();
  });
  readonly #state = { areAllStale: false };
  readonly #staleRows = new UndoableList<Row>();
  readonly #isStale = new Column<true>();
  /** The rows that the function is being called for, two if it compares, and their source items. */
  #first = NO_ROW;
  #second = NO_ROW;
  #firstItem: Node | undefined;
  #secondItem: Node | undefined;

  constructor(upstream: Stage) {
    this.#upstream = upstream;
    this.#itemReads = new ItemReads(upstream);
    upstream.pipeline.parts.push(this);
  }

  /** Runs `work` with reads tracked. It is told what has gone stale since the last time. */
  run<R>(work: (all: boolean, rows: readonly Row[]) => R): R {
    const all = this.#state.areAllStale;
    const rows = this.#staleRows.takeAll();
    for (const row of rows) this.#isStale.delete(row);
    if (all) {
      undoable(this.#state).areAllStale = false;
      this.#outsideReads.clear();
    }
    running++;
    try {
      return trackReads(this.#note, () => work(all, rows));
    } finally {
      running--;
      this.#outsideReads.call++;
      this.#firstItem = this.#secondItem = undefined;
    }
  }

  /** Says which rows the reads from now on are for. */
  focus(first: Row, second = NO_ROW): void {
    const { nodes } = this.#upstream.sourceItems;
    this.#outsideReads.call++;
    this.#first = first;
    this.#second = second;
    this.#firstItem = nodes.get(first);
    this.#secondItem = second === NO_ROW ? undefined : nodes.get(second);
    this.#noteIfDate(first);
    if (second !== NO_ROW) this.#noteIfDate(second);
  }

  /** A function that is given a Date depends on its time, as one that reads a Date out does. */
  #noteIfDate(row: Row): void {
    const given = this.#upstream.nodes.get(row);
    if (given?.kind === 'date') this.#note(given, CONTENTS);
  }

  /** Call for a row that has gone, or is about to be worked out again. */
  forget(row: Row): void {
    this.#itemReads.clear(row);
  }

  see(edit: Edit, holders: Iterable<Row>): void {
    // With 'all' methods wrapped, a function's mere reading yields `call` records.
    if (running > 0 && edit.change.type === 'call') return;
    if (!this.#state.areAllStale) this.#itemReads.forEachAffected(edit, holders, this.#expire);
  }

  refresh(): void {
    undoable(this.#state).areAllStale = true;
  }

  dispose(): void {
    this.#outsideReads.dispose();
  }

  readonly #expire = (row: Row): void => {
    if (this.#isStale.get(row)) return;
    this.#isStale.set(row, true);
    this.#staleRows.push(row);
    this.#upstream.pipeline.invalidate();
  };

  readonly #note = (node: Node, key: unknown, presence = false): void => {
    const dates = key === CONTENTS && !this.#outsideReads.has(node, key) && datesIn(node);
    this.#file(node, key, presence);
    if (dates) for (const date of dates) this.#file(date, CONTENTS, false);
  };

  #file(node: Node, key: unknown, presence: boolean): void {
    if (node === this.#firstItem) this.#itemReads.addOfItem(this.#first, key, presence);
    if (node === this.#secondItem) this.#itemReads.addOfItem(this.#second, key, presence);
    if (node === this.#firstItem || node === this.#secondItem || this.#outsideReads.has(node, key))
      return;
    const inFirst = this.#isInside(this.#first, node, MAX_CLIMB);
    const inSecond = this.#isInside(this.#second, node, MAX_CLIMB);
    if (inFirst) this.#itemReads.add(this.#first, node, key, presence);
    if (inSecond) this.#itemReads.add(this.#second, node, key, presence);
    if (!inFirst && !inSecond) this.#outsideReads.add(node, key, presence);
  }

  /** Whether `node` is the row's item or value, or below one. A wrong "no" costs only time. */
  #isInside(row: Row, node: Node, steps: number): boolean {
    if (row === NO_ROW) return false;
    if (this.#isKnown(row, node)) return true;
    if (steps === 0 || node === this.#upstream.pipeline.sourceNode) return false;
    const parent = isShared(node) ? this.#knownParent(row, node) : parentsOf(node)[0];
    if (!parent || !this.#isInside(row, parent, steps - 1)) return false;
    if (this.#itemReads.keysOf(row, parent)?.has(CONTENTS)) return true;
    // Edits to the node are heard only while the item holds it, so the row depends on that too.
    const key = keyOf(parent, node);
    if (key !== ABSENT) this.#itemReads.add(row, parent, key, false);
    return key !== ABSENT;
  }

  #isKnown(row: Row, node: Node): boolean {
    const { sourceItems: source, nodes } = this.#upstream;
    return (
      node === source.nodes.get(row) ||
      node === nodes.get(row) ||
      !!this.#itemReads.keysOf(row, node)
    );
  }

  /** A shared child may have thousands of parents, and an item thousands of children. */
  #knownParent(row: Row, node: Node): Node | undefined {
    if (countParents(node) <= MAX_CLIMB)
      return parentsOf(node).find((parent) => this.#isKnown(row, parent));
    const { sourceItems: source, nodes } = this.#upstream;
    const holds = (parent: Node | undefined): unknown => parent && timesHeld(parent, node);
    return (
      [source.nodes.get(row), nodes.get(row)].find(holds) ?? this.#itemReads.findBelow(row, holds)
    );
  }
}

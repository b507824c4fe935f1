import type { Edit } from '../core/edit';
import { isJournaling, popOnRollback } from '../core/journal';
import type { Node } from '../core/node';
import { keyOf, linkOf } from '../core/parents';
import { CONTENTS, withReadHook } from '../core/read';
import { ABSENT } from '../core/values';
import { Inputs } from './inputs';
import type { Part, Pipeline } from './pipeline';
import { Readers } from './readers';
import { save, type Row } from './row';

/** How far a read may lie from the item, or from the last thing read inside it. */
const MAX_CLIMB = 8;

/**
 * Tracks what one stage's function reads. An edit to something read inside an item makes that row
 * stale; an edit to anything else that was read makes the whole stage stale.
 */
export class Tracker implements Part {
  readonly #pipeline: Pipeline;
  readonly #readers = new Readers();
  readonly #inputs = new Inputs((edit) => {
    if (this.#due.all) return;
    this.refresh();
    this.#pipeline.wake(edit);
  });
  readonly #due = { all: true, rows: [] as Row[] };
  /** The rows that the function is being called for: two if it compares. */
  #first: Row | undefined;
  #second: Row | undefined;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
    pipeline.parts.push(this);
  }

  /** Runs `work` with reads tracked. It is told what has gone stale since the last time. */
  run<R>(work: (all: boolean, rows: readonly Row[]) => R): R {
    const due = this.#due;
    const { all, rows } = due;
    if (all || rows.length > 0) {
      save(due);
      due.all = false;
      due.rows = [];
    }
    if (all) this.#inputs.clear();
    try {
      return withReadHook(this.#note, () => work(all, rows));
    } finally {
      this.focus();
    }
  }

  /** Says which rows the reads from now on are for. */
  focus(first?: Row, second?: Row): void {
    this.#first = first;
    this.#second = second;
  }

  /** Forgets what was read for a row that has gone or is about to be worked out again. */
  reset(row: Row): void {
    row.stale = false;
    this.#readers.clear(row, row.input.present ? row.input.node : undefined);
  }

  see(edit: Edit): void {
    this.#readers.forEachAffected(edit, (row) => {
      if (row.stale) return;
      row.save();
      row.stale = true;
      this.#due.rows.push(row);
      if (isJournaling()) popOnRollback(this.#due.rows);
      this.#pipeline.wake(edit);
    });
  }

  refresh(): void {
    save(this.#due);
    this.#due.all = true;
  }

  dispose(): void {
    this.#inputs.dispose();
  }

  readonly #note = (node: Node, key: unknown, presence = false): void => {
    const first = this.#first;
    const second = this.#second;
    let inFirst = first?.input.node === node;
    let inSecond = second?.input.node === node;
    if (!inFirst && !inSecond) {
      if (this.#inputs.has(node, key)) return;
      inFirst = !!first && this.#isInside(first, node, MAX_CLIMB);
      inSecond = !!second && this.#isInside(second, node, MAX_CLIMB);
      if (!inFirst && !inSecond) return this.#inputs.add(node, key, presence);
    }
    if (inFirst) this.#readers.add(first!, node, key, presence);
    if (inSecond) this.#readers.add(second!, node, key, presence);
  };

  /** Whether `node` lies below the row's item. A wrong "no" costs time, but is never unsafe. */
  #isInside(row: Row, node: Node, steps: number): boolean {
    if (node === row.input.node || this.#readers.find(row, node)) return true;
    if (steps === 0 || node === this.#pipeline.source) return false;
    const parent = node.parent ?? this.#parentAmongRead(row, node);
    if (!parent || !this.#isInside(row, parent, steps - 1)) return false;
    if (this.#readers.find(row, parent)?.keys.has(CONTENTS)) return true;
    // Edits to the node are heard only while the item holds it, so the row depends on that too.
    const key = keyOf(parent, node);
    if (key !== ABSENT) this.#readers.add(row, parent, key, false);
    return key !== ABSENT;
  }

  /** A shared child may have thousands of parents, so look among the few nodes that were read. */
  #parentAmongRead(row: Row, node: Node): Node | undefined {
    const item = row.input.node;
    if (!item || !node.parents) return undefined;
    if (linkOf(node, item)) return item;
    const { links } = node.parents;
    if (links.length <= MAX_CLIMB) {
      return links.find(({ parent }) => this.#readers.find(row, parent))?.parent;
    }
    let { reading } = row;
    while (reading && !linkOf(node, reading.node)) reading = reading.next;
    return reading?.node;
  }
}

import { isJournaling, onRollback } from '../core/journal';
import type { Node } from '../core/node';
import type { Reading } from './readers';
import type { Chunk } from './sequence';

/** One item of the source, as one stage knows it. Each stage has rows of its own. */
export class Row {
  /** The following stage's row for the same item. */
  next: Row | undefined = undefined;
  /** Whether the stage passes the row on. */
  present = false;
  /** Something that the stage's function read of the item has changed. */
  stale = false;
  /** What the stage's function was given. */
  item: unknown = undefined;
  reading: Reading | undefined = undefined;
  /** Where a `Sequence` holds the row. */
  chunk: Chunk<Row> | undefined = undefined;
  offset = 0;
  /** Where a `Fold` holds the row, or -1. */
  slot = -1;

  constructor(
    /** The preceding stage's row. Those of the source have none. */
    public input: Row,
    /** What the stage passes on; `ABSENT` for a hole. */
    public value: unknown,
    /** The node of `value`, or else of the nearest observed value that it was mapped from. */
    public node: Node | undefined,
  ) {}

  /** Call before changing the row, so that a rollback changes it back. */
  save(): void {
    if (isJournaling()) restoreOnRollback(this);
  }
}

function restoreOnRollback(row: Row): void {
  const { input, next, value, node, present, stale, item, slot } = row;
  onRollback(() => Object.assign(row, { input, next, value, node, present, stale, item, slot }));
}

/** Call before changing the fields of `state`, so that a rollback changes them back. */
export function save(state: object): void {
  if (!isJournaling()) return;
  const fields = { ...state };
  onRollback(() => Object.assign(state, fields));
}

import { attachTap } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { DEEP, forEachTouched } from '../../core/ports/reads';
import { Column, onRollback, UndoableList, UndoableMap } from '../../core/ports/taking-back';
import type { Stage } from '../stage';
import { without, type Row } from '../structures/rows';

/** Stands for all rows: each call so far has made this read. */
const EVERY_ROW = -1;
/** Stands for all rows as well, for a read that is too common or one of too many to keep by row. */
const ANY_ROW = -2;
/** More reads than this in one row are a search, not look-ups, and would be too many to keep. */
const MAX_LOOK_UPS = 64;
/** A key that more rows than this read, and little else, is a search term behind a condition. */
const MAX_READERS = 256;
/** How many calls have their rows listed. After more, any row may have had one. */
const MAX_LISTED = 16;

/** The rows that read one key. */
interface Readers extends Map<Row, true> {
  /** The id of the last call to read it. */
  lastCall?: number;
  /** Whether any read its value, rather than only test that it is there. */
  needsValue?: boolean;
}

/** One key that one row read. `next` links all such records of the row. */
interface Read {
  readonly node: Node;
  readonly key: unknown;
  readonly readers: Readers;
  readonly next: Read | undefined;
  /** The length of the list from here on. */
  readonly count: number;
}

/** The keys that were read of one node. */
interface NodeReads extends Map<unknown, Readers> {
  detach?: () => void;
}

/**
 * Records what a stage's function read outside its items, and calls `onChange` with each row whose
 * read an edit touches, or with a negative number for all. What every call reads, such as a search
 * term, is recorded once. Anything else is a look-up, and belongs to its row.
 */
export class OutsideReads {
  /** The row that look-ups belong to. */
  row = EVERY_ROW;
  #callId = 0;
  /** About how many reads are on record: a rollback does not correct it. */
  #recorded = 0;
  readonly #calledRows = new UndoableList<Row>();
  /** The head of each row's list. The two that stand for all rows come first. */
  readonly #byRow = new Column<Read>();
  readonly #byNode = new UndoableMap<Node, NodeReads>();
  #disposed = false;

  constructor(
    readonly onChange: (row: Row) => void,
    readonly upstream?: Stage,
  ) {}

  /** Ends the call that is under way, if any. The next is for `row`, if that is given. */
  nextCall(row = EVERY_ROW): void {
    if (this.row >= 0) {
      let read = this.#byRow.get(EVERY_ROW - ANY_ROW);
      while (read && read.readers.lastCall === this.#callId) read = read.next;
      if (read) this.#handOverMissed();
      if (this.#calledRows.items.length < MAX_LISTED) this.#calledRows.push(this.row);
    }
    this.#callId++;
    this.row = row;
  }

  /** What the call that has ended did not read belongs to the rows of the calls before it. */
  #handOverMissed(): void {
    const called = this.#calledRows.items;
    const earlier =
      called.length < MAX_LISTED ? called : without(this.upstream!.rows(), [this.row]);
    this.#handOver(EVERY_ROW, ({ lastCall }) =>
      lastCall === this.#callId ? [EVERY_ROW] : earlier,
    );
  }

  /** Notes the read if it is one of all rows, and returns whether it is. */
  addIfCommon(node: Node, key: unknown, presence: boolean): boolean {
    const readers = this.#byNode.get(node)?.get(key);
    if (!readers || !(readers.has(EVERY_ROW) || readers.has(ANY_ROW))) return false;
    readers.lastCall = this.#callId;
    readers.needsValue ||= !presence;
    return true;
  }

  add(
    node: Node,
    key: unknown,
    presence: boolean,
    row = this.#calledRows.items.length > 0 ? this.row : EVERY_ROW,
  ): void {
    if (this.#disposed) return;
    const reads: NodeReads = entryIn(this.#byNode, node);
    const needsTap = reads.size === 0 || (key === DEEP && !reads.has(DEEP));
    const readers: Readers = entryIn(reads, key);
    readers.lastCall = this.#callId;
    readers.needsValue ||= !presence;
    if (needsTap) this.#tap(node, reads);
    if (readers.size > Math.max(MAX_READERS, this.#recorded / 4)) row = ANY_ROW;
    if (readers.has(row)) return;
    this.#recorded++;
    const next = this.#byRow.get(row - ANY_ROW);
    const count = (next?.count ?? 0) + 1;
    readers.set(row, true);
    this.#byRow.set(row - ANY_ROW, { node, key, readers, next, count });
    if (count > MAX_LOOK_UPS && row !== ANY_ROW) this.#handOver(row, () => [ANY_ROW]);
  }

  forget(row: Row): void {
    if (this.#byRow.get(row - ANY_ROW)) this.#handOver(row, () => []);
  }

  /** Forgets the reads of all rows together. Call it before all rows are evaluated again. */
  startOver(): void {
    this.forget(EVERY_ROW);
    this.forget(ANY_ROW);
    this.#calledRows.takeAll();
  }

  dispose(): void {
    this.#disposed = true;
    for (const { detach } of this.#byNode.values()) detach!();
  }

  /** Takes each read from `row`, and gives it to the rows that `heirsOf` names. */
  #handOver(row: Row, heirsOf: (readers: Readers) => readonly Row[]): void {
    let read = this.#byRow.get(row - ANY_ROW);
    this.#byRow.delete(row - ANY_ROW);
    for (; read; read = read.next) {
      const { node, key, readers } = read;
      const reads = this.#byNode.get(node)!;
      readers.delete(row);
      this.#recorded--;
      for (const heir of heirsOf(readers)) this.add(node, key, true, heir);
      if (readers.size === 0) reads.delete(key);
      if (reads.size > 0) continue;
      this.#byNode.delete(node);
      reads.detach!();
      onRollback(() => {
        if (!this.#disposed) this.#tap(node, reads);
        this.#callId++;
      });
    }
  }

  #tap(node: Node, reads: NodeReads): void {
    const callId = this.#callId;
    const visit = (readers: Readers | undefined, cameOrWent: boolean): void =>
      readers?.forEach((_, row) => (cameOrWent || readers.needsValue) && this.onChange(row));
    if (reads.detach) reads.detach();
    else onRollback(() => reads.detach!());
    reads.detach = attachTap(node, {
      deep: reads.has(DEEP),
      see: (edit) => {
        // Ignore an edit by the same call that first read the node. The function may be filling in
        // an object that it has just made, as a constructor does.
        if (callId === this.#callId) return;
        visit(reads.get(DEEP), true);
        if (edit.node === node) forEachTouched(edit, reads, visit);
      },
    });
  }
}

function entryIn<K, V>(map: Map<K, V>, key: K): V {
  return map.get(key) ?? map.set(key, new UndoableMap() as V).get(key)!;
}

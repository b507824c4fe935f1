import {
  newValueOf,
  oldValueOf,
  type Edit,
  type KeyedChange,
  type SpliceChange,
} from '../core/ports/edits';
import { keyOf, nodeOf, timesHeld, type Node } from '../core/ports/graph';
import { trackReads } from '../core/ports/reads';
import {
  Cells,
  Column,
  Sequence,
  undoable,
  UndoableList,
  UndoableMap,
} from '../core/ports/taking-back';
import { itemsOf, rawItems } from '../data/items';
import { entriesOf } from '../data/kinds';
import { isEntryEdit } from '../data/write';
import { countHoles, forEachItem, itemAt } from '../util/arrays';
import { positionsIn } from '../util/diff';
import type { Pipeline, PipelinePart } from './pipeline';
import { OutsideReads } from './reads/outside-reads';
import { RowTable } from './row-table';
import type { SourceItems, Stage } from './stage';
import { without, type Row } from './structures/rows';

/** Each hole takes up a row, so an array with more holes than this is read as if it had none. */
const MAX_HOLES = 1e5;

/**
 * The first stage of every view, with a row for each item of an array, member of a Set or value of
 * a Map. It queues the source's changes as they are made, and replays them on its rows when pulled.
 */
export class SourceStage implements Stage, SourceItems, PipelinePart {
  readonly sourceItems = this;
  readonly #rows = new RowTable();
  readonly rowValues = this.#rows.rowValues;
  readonly nodes = this.#rows.nodes;
  readonly #list = new Sequence<Row>(new Cells());
  readonly compareRows = (a: Row, b: Row): number => this.#list.compare(a, b);
  /** The key of each row, if the source is a Map or Set. */
  readonly #keys = new Column<unknown>();
  /** The source's changes since the last pull. */
  readonly #changes = new UndoableList<SpliceChange | KeyedChange>();
  /** Observed items that were removed since the last pull. The hidden parent holds them. */
  readonly #removedItems = new UndoableList<Node>();
  readonly #state = {
    /** Whether the next pull reads the whole source again, rather than replay `#changes`. */
    reload: true,
    byKey: new UndoableMap<unknown, Row>(),
    /**
     * Whether holes were left out. Rows then do not match indexes, so no splice can be replayed.
     */
    skipsHoles: false,
  };

  /** What `findSource` read. */
  readonly #reads = new OutsideReads(() => {
    this.markAllStale();
    this.pipeline.invalidate();
  });

  constructor(
    readonly pipeline: Pipeline,
    readonly findSource: () => Node,
  ) {
    pipeline.parts.push(this);
  }

  dispose(): void {
    this.#reads.dispose();
  }

  see(edit: Edit): void {
    const { node, change } = edit;
    if (node !== this.pipeline.sourceNode) return;
    if (change.type === 'call') {
      this.markAllStale();
    } else if (change.type === 'splice') {
      forEachItem(change.removed, this.#watchRemoved);
      if (change.added.length > MAX_HOLES) this.markAllStale();
      else this.#changes.push(change);
    } else if (isEntryEdit(edit)) {
      this.#watchRemoved(oldValueOf(change));
      this.#changes.push(change);
    }
    this.pipeline.invalidate();
  }

  markAllStale(): void {
    undoable(this.#state).reload = true;
  }

  pull(): readonly Row[] {
    const { reload, skipsHoles } = this.#state;
    if (!reload && this.#changes.items.length === 0) return [];
    if (reload) this.#followSource();
    const changes = this.#changes.takeAll();
    undoable(this.#state).reload = false;
    for (const node of this.#removedItems.takeAll()) this.pipeline.hiddenParent.remove(node);
    return reload || skipsHoles ? this.#reload() : this.#replay(changes);
  }

  #followSource(): void {
    const reads = this.#reads;
    reads.startOver();
    const source = trackReads((node, key, presence = false) => {
      reads.add(node, key, presence);
      // No later edit is the function's own, also if it throws.
      reads.nextCall();
    }, this.findSource);
    const rows = this.rows();
    for (const row of rows) this.#watchTarget(row, false);
    this.pipeline.follow(source);
    for (const row of rows) this.#watchTarget(row, true);
  }

  has(row: Row): boolean {
    return this.#list.has(row);
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  rowsOf(node: Node): Iterable<Row> {
    const { pipeline } = this;
    const count = timesHeld(pipeline.sourceNode, node);
    const { reload, skipsHoles } = this.#state;
    if (count === 0) {
      const mayHaveRow = this.#removedItems.items.length > 0 || pipeline.sourceNode.roles;
      return mayHaveRow && pipeline.hiddenParent.has(node) ? this.#rows.rowsOf(node) : [];
    }
    // Most items are listed once, and the link to the source gives their key. That leads to the row
    // without an index of all items, provided that the rows still match the source.
    const isInStep = !reload && !skipsHoles && this.#changes.items.length === 0;
    const row = count === 1 && isInStep ? this.#rowAt(keyOf(pipeline.sourceNode, node)) : undefined;
    return row !== undefined && this.nodes.get(row) === node ? [row] : this.#rows.rowsOf(node);
  }

  #rowAt(key: unknown): Row | undefined {
    if (this.pipeline.sourceNode.kind !== 'array') return this.#state.byKey.get(key);
    return typeof key === 'number' ? this.#list.at(key) : undefined;
  }

  /**
   * Keeps watching a removed item until the next pull. If it is edited and put back before then, it
   * gets its old row, and what was worked out for that row must be known to be stale.
   */
  readonly #watchRemoved = (item: unknown): void => {
    const node = nodeOf(item);
    if (!node || timesHeld(this.pipeline.sourceNode, node) > 0) return;
    this.pipeline.hiddenParent.add(node);
    this.#removedItems.push(node);
  };

  /**
   * Reads the whole source. Items that are still there keep their rows. Returns all rows, old and
   * new.
   */
  #reload(): readonly Row[] {
    const { sourceNode } = this.pipeline;
    const state = this.#state;
    const keys: unknown[] = [];
    let items: unknown[] = [];
    if (sourceNode.kind === 'array') {
      const all = rawItems(sourceNode.target);
      state.skipsHoles = countHoles(all) > MAX_HOLES;
      if (state.skipsHoles) forEachItem(all, (item) => items.push(item));
      else items = itemsOf(all);
    } else {
      for (const [key, item] of entriesOf(sourceNode.target, sourceNode.kind)) {
        keys.push(key);
        items.push(item);
      }
    }
    const old = this.rows();
    const rows = positionsIn(this.#valuesOf(old), items).map((from, at) =>
      from < 0 ? this.#add(items[at]) : old[from],
    );
    state.byKey = new UndoableMap();
    keys.forEach((key, at) => this.#setKey(key, rows[at]));
    return this.#freeUnlisted(this.#list.reset(rows)).concat(rows);
  }

  /** Applies the queued changes, and returns the rows that were removed, added or moved. */
  #replay(changes: readonly (SpliceChange | KeyedChange)[]): readonly Row[] {
    const gone: Row[] = [];
    const made: Row[] = [];
    for (const change of changes) {
      if (change.type === 'splice') this.#replaySplice(change, gone, made);
      else this.#replayKeyed(change, gone, made);
    }
    if (gone.length === 0 || made.length === 0) return this.#freeUnlisted(gone).concat(made);
    // An item that was both removed and added has moved. It gets its old row back, so that later
    // stages keep what they worked out for it.
    const [left, came] = [without(gone, made), without(made, gone)];
    const sources = positionsIn(this.#valuesOf(left), this.#valuesOf(came));
    const arrived = came.map((row, at) => {
      if (sources[at] < 0) return row;
      const old = left[sources[at]];
      this.#list.insertAt(this.#list.remove(row), old);
      if (this.pipeline.sourceNode.kind !== 'array') this.#setKey(this.#keys.get(row), old);
      gone.push(row);
      return old;
    });
    return this.#freeUnlisted(gone).concat(arrived);
  }

  #replaySplice({ index, removed, added }: SpliceChange, gone: Row[], made: Row[]): void {
    const list = this.#list;
    for (const row of list.slice(index, index + removed.length)) {
      list.remove(row);
      gone.push(row);
    }
    for (let at = 0; at < added.length; at++) {
      const row = this.#add(itemAt(added, at));
      // A write that produced no record may have left the list shorter than this record assumes.
      list.insertAt(Math.min(index + at, list.size), row);
      made.push(row);
    }
  }

  #replayKeyed(change: KeyedChange, gone: Row[], made: Row[]): void {
    const old = this.#state.byKey.get(change.key);
    const index = old === undefined ? this.#list.size : this.#list.remove(old);
    const row = change.type === 'delete' ? undefined : this.#add(newValueOf(change));
    this.#setKey(change.key, row);
    if (old !== undefined) gone.push(old);
    if (row === undefined) return;
    this.#list.insertAt(index, row);
    made.push(row);
  }

  #add(item: unknown): Row {
    const row = this.#rows.add(item);
    this.#watchTarget(row, true);
    return row;
  }

  /** A collection of references has no link to its items, so the hidden parent holds them. */
  #watchTarget(row: Row, isWatched: boolean): void {
    const { sourceNode, hiddenParent } = this.pipeline;
    const node = sourceNode.roles?.pointsAt(row, undefined) && this.nodes.get(row);
    if (node && isWatched) hiddenParent.add(node);
    else if (node) hiddenParent.remove(node);
  }

  #setKey(key: unknown, row: Row | undefined): void {
    const { byKey } = this.#state;

    if (row === undefined) return void byKey.delete(key);
    byKey.set(key, row);
    this.#keys.set(row, key);
  }

  #valuesOf(rows: readonly Row[]): unknown[] {
    return rows.map((row) => this.rowValues.get(row));
  }

  /** Frees those of `rows` that are no longer in the list, and returns them. */
  #freeUnlisted(rows: readonly Row[]): Row[] {
    const gone = rows.filter((row) => !this.has(row));
    for (const row of gone) {
      this.#watchTarget(row, false);
      this.#rows.remove(row);
      this.#keys.delete(row);
    }
    return gone;
  }
}

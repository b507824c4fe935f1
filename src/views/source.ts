import { Sequence } from '../collections/sequence';
import type { KeyedChange, SpliceChange } from '../core/change';
import { newValueOf, oldValueOf, type Edit } from '../core/edit';
import { onRollback, popOnRollback } from '../core/journal';
import type { InstanceNode, Node } from '../core/node';
import { keyOf, linkOf } from '../core/parents';
import { nodeOf } from '../core/registry';
import { countHoles, forEachItem, itemAt } from '../core/values';
import type { Pipeline, PipelinePart } from './pipeline';
import { RowTable } from './roster';
import type { Items, Stage } from './stage';
import { Cells, Column, without, type Row } from './structures/column';
import { Pool } from './structures/pool';
import { save } from './structures/save';

/** A hole takes a row, so past this many they are all left out. */
const MAX_HOLES = 1e5;

/** The first stage: a row for each item of an array, member of a Set or value of a Map. */
export class SourceStage implements Stage, Items, PipelinePart {
  readonly source = this;
  readonly #rows = new RowTable();
  readonly values = this.#rows.values;
  readonly nodes = this.#rows.nodes;
  readonly #list = new Sequence<Row>(new Cells());
  readonly order = (a: Row, b: Row): number => this.#list.compare(a, b);
  readonly #keys = new Column<unknown>();
  readonly #state = {
    /** Whether to read the whole source again, rather than replay `changes`. */
    reload: true,
    changes: [] as (SpliceChange | KeyedChange)[],
    /** Items that have left since the last pull, and may yet come back. */
    away: [] as Node[],
    byKey: new Map<unknown, Row>(),
    skipsHoles: false,
  };

  constructor(readonly pipeline: Pipeline) {
    pipeline.parts.push(this);
  }

  see({ node, store, change }: Edit): void {
    if (node !== this.pipeline.source) return;
    if (change.type === 'call') {
      this.refresh();
    } else if (change.type === 'splice') {
      forEachItem(change.removed, this.#keepHearing);
      if (change.added.length > MAX_HOLES) this.refresh();
      else this.#log(change);
    } else if (store && store === (node as InstanceNode).contents) {
      this.#keepHearing(oldValueOf(change));
      this.#log(change);
    }
    this.pipeline.invalidate();
  }

  refresh(): void {
    save(this.#state);
    this.#state.reload = true;
  }

  pull(): readonly Row[] {
    const state = this.#state;
    const { reload, changes, away } = state;
    if (!reload && changes.length === 0) return [];
    save(state);
    state.reload = false;
    state.changes = [];
    state.away = [];
    for (const node of away) this.pipeline.hiddenParent.release(node);
    return reload || state.skipsHoles ? this.#reload() : this.#replay(changes);
  }

  has(row: Row): boolean {
    return this.#list.has(row);
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  rowsOf(node: Node): Iterable<Row> {
    const { pipeline } = this;
    const { reload, changes, away, skipsHoles } = this.#state;
    if (!linkOf(node, pipeline.source)) {
      return away.length > 0 && pipeline.hiddenParent.holds(node) ? this.#rows.rowsOf(node) : [];
    }
    // The usual item is listed once, and its link says where, as long as the rows are in step.
    const isOnce = (node.parentLinks?.find(pipeline.source)?.count ?? 1) === 1;
    const isInStep = !reload && !skipsHoles && changes.length === 0;
    const row = isOnce && isInStep ? this.#rowAt(keyOf(pipeline.source, node)) : undefined;
    return row !== undefined && this.nodes.get(row) === node ? [row] : this.#rows.rowsOf(node);
  }

  #log(change: SpliceChange | KeyedChange): void {
    this.#state.changes.push(change);
    popOnRollback(this.#state.changes);
  }

  #rowAt(key: unknown): Row | undefined {
    if (this.pipeline.source.kind !== 'array') return this.#state.byKey.get(key);
    return typeof key === 'number' ? this.#list.at(key) : undefined;
  }

  /** An item may be taken out, edited and put back, and must not keep what was mapped from it. */
  readonly #keepHearing = (item: unknown): void => {
    const node = nodeOf(item);
    if (!node || linkOf(node, this.pipeline.source)) return;
    this.pipeline.hiddenParent.hold(node);
    this.#state.away.push(node);
    popOnRollback(this.#state.away);
  };

  #reload(): readonly Row[] {
    const { source } = this.pipeline;
    const state = this.#state;
    const spare = this.#poolOf(this.rows());
    const rows: Row[] = [];
    const add = (item: unknown): Row => {
      const row = spare.take(item) ?? this.#rows.add(item);
      rows.push(row);
      return row;
    };
    if (source.kind === 'array') {
      const items = source.raw as unknown[];
      state.skipsHoles = countHoles(items) > MAX_HOLES;
      if (state.skipsHoles) forEachItem(items, add);
      else for (let index = 0; index < items.length; index++) add(itemAt(items, index));
    } else {
      state.byKey = new Map();
      (source as InstanceNode).contents!.forEach((item, key) => this.#setKey(key, add(item)));
    }
    return this.#dismiss(this.#list.reset(rows)).concat(rows);
  }

  #replay(changes: readonly (SpliceChange | KeyedChange)[]): readonly Row[] {
    const gone: Row[] = [];
    const made: Row[] = [];
    for (const change of changes) {
      if (change.type === 'splice') this.#splice(change, gone, made);
      else this.#put(change, gone, made);
    }
    if (gone.length === 0 || made.length === 0) return this.#dismiss(gone).concat(made);
    // An item that both went and came has moved, and gets its old row back.
    const spare = this.#poolOf(without(gone, made));
    const arrived = without(made, gone).map((row) => {
      const old = spare.take(this.values.get(row));
      if (old === undefined) return row;
      this.#list.insert(this.#list.remove(row), old);
      if (this.pipeline.source.kind !== 'array') this.#setKey(this.#keys.get(row), old);
      gone.push(row);
      return old;
    });
    return this.#dismiss(gone).concat(arrived);
  }

  #splice({ index, removed, added }: SpliceChange, gone: Row[], made: Row[]): void {
    const list = this.#list;
    for (const row of list.slice(index, index + removed.length)) {
      list.remove(row);
      gone.push(row);
    }
    for (let at = 0; at < added.length; at++) {
      const row = this.#rows.add(itemAt(added, at));
      // After an unheard write, the list may be shorter than the record says.
      list.insert(Math.min(index + at, list.size), row);
      made.push(row);
    }
  }

  #put(change: KeyedChange, gone: Row[], made: Row[]): void {
    const old = this.#state.byKey.get(change.key);
    const index = old === undefined ? this.#list.size : this.#list.remove(old);
    const row = change.type === 'delete' ? undefined : this.#rows.add(newValueOf(change));
    this.#setKey(change.key, row);
    if (old !== undefined) gone.push(old);
    if (row === undefined) return;
    this.#list.insert(index, row);
    made.push(row);
  }

  #setKey(key: unknown, row: Row | undefined): void {
    const { byKey } = this.#state;
    const old = byKey.get(key);
    onRollback(() => (old === undefined ? byKey.delete(key) : byKey.set(key, old)));
    if (row === undefined) return void byKey.delete(key);
    byKey.set(key, row);
    this.#keys.set(row, key);
  }

  #poolOf(rows: readonly Row[]): Pool {
    return new Pool(rows, (row) => this.values.get(row));
  }

  /** Frees those of `rows` that did not come back, and returns them. */
  #dismiss(rows: readonly Row[]): Row[] {
    const gone = rows.filter((row) => !this.has(row));
    for (const row of gone) {
      this.#rows.remove(row);
      this.#keys.delete(row);
    }
    return gone;
  }
}

import type { Change, KeyedChange, SpliceChange } from '../core/change';
import { oldValueOf, valueOf, type Edit } from '../core/edit';
import { isJournaling, onRollback, popOnRollback } from '../core/journal';
import type { InstanceNode, Node } from '../core/node';
import { linkOf } from '../core/parents';
import { nodeOf } from '../core/registry';
import { ABSENT, forEachItem } from '../core/values';
import type { Part, Pipeline } from './pipeline';
import { Row, save } from './row';
import { isBulk, Sequence } from './sequence';
import type { Stage } from './stage';

/** A hole takes a row, so past this many they are all left out. */
const MAX_HOLES = 1e5;

/** The first stage: a row for each item of an array, member of a Set or value of a Map. */
export class Source implements Stage, Part {
  readonly #pipeline: Pipeline;
  readonly #list = new Sequence<Row>();
  readonly #state = {
    /** Whether to read the whole source again, rather than replay `changes`. */
    reload: true,
    changes: [] as Change[],
    /** Items that have left since the last pull, and may yet come back. */
    away: [] as Node[],
    byKey: new Map<unknown, Row>(),
    skipsHoles: false,
  };

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
    pipeline.parts.push(this);
  }

  see(edit: Edit): void {
    const { node, store, change } = edit;
    if (node !== this.#pipeline.source) return;
    const isEntry = !!store && store === (node as InstanceNode).contents;
    if (change.type === 'call') this.refresh();
    else if (change.type === 'splice') forEachItem(change.removed, this.#keepHearing);
    else if (isEntry) this.#keepHearing(oldValueOf(change));
    else return;
    this.#state.changes.push(change);
    popOnRollback(this.#state.changes);
    this.#pipeline.wake(edit);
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
    Object.assign(state, { reload: false, changes: [], away: [] });
    for (const node of away) this.#pipeline.anchor.release(node);
    let volume = 0;
    for (const change of changes) {
      volume += change.type === 'splice' ? change.removed.length + change.added.length : 1;
    }
    // Reloading re-places every row downstream, which pays only once most of them are new.
    const afresh =
      reload || state.skipsHoles || volume > MAX_HOLES || isBulk(volume / 4, this.#list.size);
    const gone: Row[] = [];
    const made: Row[] = [];
    if (afresh) return handOver(this.#list.reset(this.#load(made)), made);
    for (const change of changes) {
      if (change.type === 'splice') this.#splice(change, gone, made);
      else this.#put(change as KeyedChange, gone, made);
    }
    return handOver(gone, made);
  }

  rows(): readonly Row[] {
    return this.#list.slice();
  }

  compare(a: Row, b: Row): number {
    return this.#list.compare(a, b);
  }

  /** An item may be taken out, edited and put back, and must not keep what was mapped from it. */
  readonly #keepHearing = (item: unknown): void => {
    const node = nodeOf(item);
    if (!node || linkOf(node, this.#pipeline.source)) return;
    this.#pipeline.anchor.hold(node);
    this.#state.away.push(node);
    popOnRollback(this.#state.away);
  };

  #load(rows: Row[]): Row[] {
    const { source } = this.#pipeline;
    const state = this.#state;
    if (source.kind !== 'array') {
      state.byKey = new Map();
      (source as InstanceNode).contents!.forEach((value, key) => {
        state.byKey.set(key, rowOf(value, rows));
      });
      return rows;
    }
    const items = source.raw as unknown[];
    let holes = items.length;
    forEachItem(items, () => holes--);
    state.skipsHoles = holes > MAX_HOLES;
    if (state.skipsHoles) forEachItem(items, (item) => rowOf(item, rows));
    else for (let index = 0; index < items.length; index++) rowOf(itemAt(items, index), rows);
    return rows;
  }

  #splice({ index, removed, added }: SpliceChange, gone: Row[], made: Row[]): void {
    for (const row of this.#list.slice(index, index + removed.length)) {
      this.#list.remove(row);
      gone.push(row);
    }
    for (let at = 0; at < added.length; at++) {
      // An unheard write may have made the list shorter than its record says.
      this.#list.insert(Math.min(index + at, this.#list.size), rowOf(itemAt(added, at), made));
    }
  }

  #put(change: KeyedChange, gone: Row[], made: Row[]): void {
    const { byKey } = this.#state;
    const { key } = change;
    const old = byKey.get(key);
    if (isJournaling()) onRollback(() => (old ? byKey.set(key, old) : byKey.delete(key)));
    const index = old ? this.#list.remove(old) : this.#list.size;
    if (old) gone.push(old);
    if (change.type === 'delete') return void byKey.delete(key);
    const row = rowOf(valueOf(change), made);
    byKey.set(key, row);
    this.#list.insert(index, row);
  }
}

/** The item at `index`, or `ABSENT` for a hole. */
export function itemAt(items: readonly unknown[], index: number): unknown {
  const item = items[index];
  return item !== undefined || index in items ? item : ABSENT;
}

function rowOf(value: unknown, made: Row[]): Row {
  const row = new Row(undefined as never, value, nodeOf(value));
  row.present = true;
  made.push(row);
  return row;
}

/** An item that both went and came has moved, so its new row takes over the later stages' rows. */
function handOver(gone: readonly Row[], made: Row[]): Row[] {
  if (gone.length === 0) return made;
  const leavers = new Map<unknown, Row[]>();
  for (const row of [...gone].reverse()) {
    row.save();
    row.present = false;
    if (!row.next || made.length === 0) continue;
    const same = leavers.get(row.value);
    if (same) same.push(row);
    else leavers.set(row.value, [row]);
  }
  for (const row of made) {
    const old = row.present && leavers.get(row.value)?.pop();
    if (!old) continue;
    old.next!.save();
    old.next!.input = row;
    row.next = old.next;
    old.next = undefined;
  }
  return gone.filter((row) => row.next).concat(made);
}

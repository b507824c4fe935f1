/** Turns edits into marks on the graph. A node is tapped only while something of it is read. */
import type { Link } from 'alien-signals/system';
import { attachTap, type Edit } from '../core/ports/edits';
import type { Node } from '../core/ports/graph';
import { dateNodeOf, datesIn, DEEP, forEachTouched, noteRead } from '../core/ports/reads';
import { canRollBack, onRollback } from '../core/ports/taking-back';
import { DIRTY, MUTABLE, propagate, type Dependency } from './graph';

/** Moves whenever any source does, so that a consumer need not ask each of them. */
export const clock = { now: 0 };

/** One thing that the read hook can report: a key's value, its presence, or a whole subtree. */
export class Signal implements Dependency {
  subs: Link | undefined;
  subsTail: Link | undefined;
  flags = MUTABLE;
  /** How many consumers outside the graph need it to keep counting. */
  holds = 0;
  #version = 0;
  /** The version that its subscribers know. */
  #known = 0;

  constructor(
    readonly table: NodeSignals,
    readonly key: unknown,
    readonly presence: boolean,
  ) {
    // It may have been made after a write that is then taken back.
    onRollback(() => (this.#version = this.#known = ++clock.now));
  }

  touch(): void {
    if (canRollBack()) this.#keepForRollback();
    this.#version = ++clock.now;
    this.flags = MUTABLE | DIRTY;
    if (this.subs) propagate(this.subs, false);
  }

  /** With its version back, subscribers check it, find it as they knew it, and do not run. */
  #keepForRollback(): void {
    const version = this.#version;
    onRollback(({ exact }) => {
      clock.now++;
      this.#version = exact ? version : clock.now;
    });
  }

  version(): number {
    return this.#version;
  }

  track(): void {
    noteRead(this.table.node, this.key, this.presence);
  }

  update(): boolean {
    this.flags = MUTABLE;
    return this.#known !== (this.#known = this.#version);
  }

  unwatched(): void {
    if (!this.subs && this.holds === 0) this.table.remove(this);
  }

  release(): void {
    this.holds--;
    this.unwatched();
  }
}

const touch = (source: Signal): void => source.touch();
const touchPresence = (source: Signal, presence: boolean): void => {
  if (presence) source.touch();
};

function mayAddDate({ change }: Edit): boolean {
  if (change.type === 'splice') return change.added.some(dateNodeOf);
  return change.type === 'call' || (change.type !== 'delete' && !!dateNodeOf(change.value));
}

const shallowTables = new WeakMap<Node, NodeSignals>();
const deepTables = new WeakMap<Node, NodeSignals>();

/** The sources of one node that share a tap. */
class NodeSignals {
  readonly values = new Map<unknown, Signal>();
  presences: Map<unknown, Signal> | undefined;
  #dates: Node[] | undefined;
  readonly #detach: () => void;

  constructor(
    readonly node: Node,
    readonly deep: boolean,
  ) {
    this.#detach = attachTap(node, {
      deep,
      see: (edit) => this.#see(edit),
      seeRollback: (edit) => this.#expireDates(edit),
    });
  }

  /** The Dates among the node's values. They are kept, as most collections are large and have none. */
  get dates(): Node[] {
    return (this.#dates ??= datesIn(this.node));
  }

  #expireDates(edit: Edit): void {
    if (this.#dates && (this.#dates.length > 0 || mayAddDate(edit))) this.#dates = undefined;
  }

  #see(edit: Edit): void {
    this.#expireDates(edit);
    if (this.deep) return this.values.forEach(touch);
    forEachTouched(edit, this.values, touch);
    if (this.presences) forEachTouched(edit, this.presences, touchPresence);
  }

  remove({ key, presence }: Signal): void {
    (presence ? this.presences! : this.values).delete(key);
    if (this.values.size > 0 || this.presences?.size) return;
    (this.deep ? deepTables : shallowTables).delete(this.node);
    this.#detach();
  }
}

/** The caller has to link or hold it, as only losing its last consumer removes it. */
export function signalFor(node: Node, key: unknown, presence: boolean): Signal {
  const tables = key === DEEP ? deepTables : shallowTables;
  let table = tables.get(node);
  if (!table) tables.set(node, (table = new NodeSignals(node, key === DEEP)));
  const sources = presence ? (table.presences ??= new Map<unknown, Signal>()) : table.values;
  let source = sources.get(key);
  if (!source) sources.set(key, (source = new Signal(table, key, presence)));
  return source;
}

/**
 * Signals stand for observed state in the dependency graph, and mark their subscribers when that
 * state is edited. A node is tapped only while some consumer depends on a part of it.
 */
import type { Link } from 'alien-signals/system';
import { attachTap, type Edit } from '../core/ports/edits';
import type { Node } from '../core/ports/graph';
import { dateNodeOf, datesIn, DEEP, forEachTouched, noteRead } from '../core/ports/reads';
import { canRollBack, onRollback } from '../core/ports/taking-back';
import { DIRTY, MUTABLE, propagate, type Dependency } from './graph';

/**
 * Advances whenever any signal changes. While it stands still, an unlinked run is known to be valid
 * without checking each of its dependencies.
 */
export const clock = { now: 0 };

/** One thing that the read hook can report: a key's value, its presence, or a whole subtree. */
export class Signal implements Dependency {
  subs: Link | undefined;
  subsTail: Link | undefined;
  flags = MUTABLE;
  /** How many unlinked runs depend on it. They compare versions, so it has to keep seeing edits. */
  unlinkedRunCount = 0;
  lastUnlinkedRun = 0;
  #version = 0;
  /** The version that its subscribers last saw. */
  #seenVersion = 0;

  constructor(
    readonly nodeSignals: NodeSignals,
    readonly key: unknown,
    readonly presence: boolean,
  ) {
    // A signal made in a transaction may have missed an earlier write that a rollback takes back.
    // So a rollback gives it a new version, which invalidates the unlinked runs that read it.
    onRollback(() => (this.#version = this.#seenVersion = ++clock.now));
  }

  /** Called after an edit that may have changed the state that the signal stands for. */
  touch(): void {
    if (canRollBack()) this.#keepForRollback();
    this.#version = ++clock.now;
    this.flags = MUTABLE | DIRTY;
    if (this.subs) propagate(this.subs, false);
  }

  /**
   * Makes a rollback restore the version. Subscribers then find the signal unchanged and do not
   * run. If the state could not be restored exactly, the signal gets a new version instead.
   */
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
    noteRead(this.nodeSignals.node, this.key, this.presence);
  }

  update(): boolean {
    this.flags = MUTABLE;
    return this.#seenVersion !== (this.#seenVersion = this.#version);
  }

  unwatched(): void {
    if (!this.subs && this.unlinkedRunCount === 0) this.nodeSignals.remove(this);
  }

  release(): void {
    this.unlinkedRunCount--;
    this.unwatched();
  }
}

const touch = (signal: Signal): void => signal.touch();
const touchPresence = (signal: Signal, presence: boolean): void => {
  if (presence) signal.touch();
};

function mayAddDate({ change }: Edit): boolean {
  if (change.type === 'splice') return change.added.some(dateNodeOf);
  return change.type === 'call' || (change.type !== 'delete' && !!dateNodeOf(change.value));
}

const shallowByNode = new WeakMap<Node, NodeSignals>();
const deepByNode = new WeakMap<Node, NodeSignals>();

/**
 * The signals of one node that share a tap. A node may have two of these: one with a deep tap for
 * reads of its whole subtree, and one with a shallow tap for all other reads.
 */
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

  /** The Dates among the node's values. Cached, as finding them scans the whole collection. */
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
    (this.deep ? deepByNode : shallowByNode).delete(this.node);
    this.#detach();
  }
}

/**
 * Finds or creates the signal for a read. The caller has to link or hold it, because a signal is
 * removed only when it loses its last consumer.
 */
export function signalFor(node: Node, key: unknown, presence: boolean): Signal {
  const byNode = key === DEEP ? deepByNode : shallowByNode;
  let table = byNode.get(node);
  if (!table) byNode.set(node, (table = new NodeSignals(node, key === DEEP)));
  const signals = presence ? (table.presences ??= new Map<unknown, Signal>()) : table.values;
  let signal = signals.get(key);
  if (!signal) signals.set(key, (signal = new Signal(table, key, presence)));
  return signal;
}

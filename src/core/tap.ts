/** The write port: a tap sees each change at the moment it is made. */
import type { Emitter, EventType } from 'mitt';
import { commit, sweepIfIdle } from './commit';
import type { Edit } from './edit';
import { linkBelow, markOrphan } from './links';
import type { Node } from './node';
import type { Route } from './route';

export interface Tap {
  /** Also sees changes below the node. */
  readonly deep: boolean;
  /** May reverse what it sees, so edits have to carry key order and saved state. */
  readonly reverses?: boolean;
  /** Asked before the edit is stored, except in a rollback. It throws to refuse. */
  readonly guard?: (edit: Edit, route: Route) => void;
  /** Told after the edit is stored, in a rollback too. It should leave writing to `settle`. */
  readonly see?: (edit: Edit, route: Route) => void;
}

export interface Attached extends Tap {
  /** The first edit that it may see, so none that was already under way. */
  since: number;
}

const DETACHED = Infinity;

/** A Set, for quick removal, that keeps a list of itself, for quick iteration. */
class Taps {
  readonly #all = new Set<Attached>();
  #list: Attached[] | undefined;
  size = 0;

  get list(): readonly Attached[] {
    return (this.#list ??= [...this.#all]);
  }

  toggle(tap: Attached): void {
    if (!this.#all.delete(tap)) this.#all.add(tap);
    this.#list = undefined;
    this.size = this.#all.size;
  }
}

/** Everything that watches one node. */
export class Watch {
  readonly taps = new Taps();
  readonly deepTaps = new Taps();
  guards = 0;
  reversers = 0;
  /** The number of reasons to keep the node awake. */
  holds = 0;
  emitter: Emitter<Record<EventType, unknown>> | undefined;
}

/** A total over all nodes, which lets a write skip work that nobody needs. */
export const watched = { guards: 0 };

export function watchOf(node: Node): Watch {
  return (node.watch ??= new Watch());
}

/** Keeps everything below `node` linked to it, until `release`. */
export function retain(node: Node): void {
  watchOf(node).holds++;
  linkBelow(node);
}

let sweepIsDue = false;

/** The last node released stays awake for now, so that subscribing again at once is cheap. */
export function release(node: Node): void {
  sweepIfIdle();
  node.watch!.holds--;
  markOrphan(node);
  if (sweepIsDue) return;
  sweepIsDue = true;
  void Promise.resolve().then(() => {
    sweepIsDue = false;
    sweepIfIdle();
  });
}

/** Returns the function that detaches the tap. */
export function attachTap(node: Node, { deep, reverses, guard, see }: Tap): () => void {
  const tap: Attached = { deep, reverses, guard, see, since: commit.edits };
  const watch = watchOf(node);
  const count = (step: 1 | -1): void => {
    watch.taps.toggle(tap);
    if (reverses) watch.reversers += step;
    if (guard) {
      watch.guards += step;
      watched.guards += step;
    }
    if (!deep) return;
    if (step > 0) retain(node);
    if (watch.deepTaps.size === (step > 0 ? 0 : 1)) node.group!.whole.watched += step;
    watch.deepTaps.toggle(tap);
    if (step < 0) release(node);
  };
  node.pickUpFields();
  count(1);
  return () => {
    if (tap.since === DETACHED) return;
    tap.since = DETACHED;
    count(-1);
  };
}

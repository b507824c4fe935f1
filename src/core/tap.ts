/** The write port: a tap sees each change at the moment it is made. */
import type { Emitter, EventType } from 'mitt';
import { commit, sweepWhenIdle } from './commit';
import type { Edit } from './edit';
import { abandon, wake } from './links';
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
  /** The count of edits at attachment: a tap does not see an edit that was already under way. */
  readonly since: number;
}

/** Everything that watches one node. */
export class Watch {
  readonly taps = new Set<Attached>();
  readonly deepTaps = new Set<Attached>();
  guards = 0;
  reversers = 0;
  /** The number of reasons to keep the node awake. */
  holds = 0;
  emitter: Emitter<Record<EventType, unknown>> | undefined;
}

/** Totals over all nodes, which let a write skip work that nobody needs. */
export const watched = { deeply: 0, guards: 0 };

export function watchOf(node: Node): Watch {
  return (node.watch ??= new Watch());
}

/** Keeps everything below `node` linked to it, until `release`. */
export function hold(node: Node): void {
  watchOf(node).holds++;
  wake(node);
}

export function release(node: Node): void {
  node.watch!.holds--;
  abandon(node);
  sweepWhenIdle();
}

/** Returns the function that detaches the tap. */
export function attach(node: Node, { deep, reverses, guard, see }: Tap): () => void {
  const tap: Attached = { deep, reverses, guard, see, since: commit.edits };
  const watch = watchOf(node);
  const count = (step: number): void => {
    if (reverses) watch.reversers += step;
    if (!guard) return;
    watch.guards += step;
    watched.guards += step;
  };
  node.prepare();
  watch.taps.add(tap);
  count(1);
  if (deep) {
    if (watch.deepTaps.add(tap).size === 1) watched.deeply++;
    hold(node);
  }
  return () => {
    if (!watch.taps.delete(tap)) return;
    count(-1);
    if (!watch.deepTaps.delete(tap)) return;
    if (watch.deepTaps.size === 0) watched.deeply--;
    release(node);
  };
}

/**
 * Adapts alien-signals, which links dependencies to their subscribers, marks the subscribers after
 * a change, and checks which of them have to run again.
 */
import { createReactiveSystem, type ReactiveNode } from 'alien-signals/system';

// These repeat alien-signals' flags: an isolated module cannot import its ambient const enum.
export const MUTABLE = 1;
export const WATCHING = 2;
export const RUNNING = 4;
export const DIRTY = 16;
export const PENDING = 32;

/** What can be read: a piece of observed state, or a computed. */
export interface Dependency extends ReactiveNode {
  /** The id of the last unlinked run to read it, so that a run need not list it again. */
  lastUnlinkedRun: number;
  /** A value that stands for its current state. If two versions are equal, it has not changed. */
  version(): unknown;
  /** Reports a read of it to whatever is tracking. */
  track(): void;
  /** Brings it up to date, and returns whether it has changed since its subscribers last saw it. */
  update(): boolean;
  /** Called when its last subscriber is unlinked, so that it can let go of what it holds. */
  unwatched(): void;
}

export const { link, unlink, propagate, checkDirty, shallowPropagate } =
  /* @__PURE__ */ createReactiveSystem({
    update: (node) => (node as Dependency).update(),
    notify: (node) => (node as ReactiveNode & { notify(): void }).notify(),
    unwatched: (node) => (node as Dependency).unwatched(),
  });

/** Whether something that `node` read has really changed. It may run computeds to find out. */
export function isStale(node: ReactiveNode): boolean {
  if (node.flags & DIRTY) return true;
  if (node.flags & PENDING && node.deps && checkDirty(node.deps, node)) return true;
  node.flags &= ~PENDING;
  return false;
}

/** Brings `node` up to date and, if it has changed, marks its direct subscribers as dirty. */
export function updateIfStale(node: Dependency): void {
  if (isStale(node) && node.update() && node.subs) shallowPropagate(node.subs);
}

/** Our nodes in the graph of alien-signals, which does the linking, marking and checking. */
import { createReactiveSystem, type ReactiveNode } from 'alien-signals/system';

// Its flags are an ambient const enum, which an isolated module cannot import.
export const MUTABLE = 1;
export const WATCHING = 2;
export const RUNNING = 4;
export const DIRTY = 16;
export const PENDING = 32;

/** What can be read: a piece of observed state, or a computed. */
export interface Dependency extends ReactiveNode {
  /** Stands for its state now, and is the same exactly as long as that is. */
  version(): unknown;
  /** Reports it to whatever is tracking. */
  track(): void;
  /** Catches up, and returns whether its subscribers are behind. */
  update(): boolean;
  /** It lost its last subscriber. */
  unwatched(): void;
}

export const { link, unlink, propagate, checkDirty, shallowPropagate } =
  /* @__PURE__ */ createReactiveSystem({
    update: (node) => (node as Dependency).update(),
    notify: (node) => (node as ReactiveNode & { notify(): void }).notify(),
    unwatched: (node) => (node as Dependency).unwatched(),
  });

/** Whether something that `node` read has really changed. Brings computeds up to date to tell. */
export function isStale(node: ReactiveNode): boolean {
  if (node.flags & DIRTY) return true;
  if (node.flags & PENDING && node.deps && checkDirty(node.deps, node)) return true;
  node.flags &= ~PENDING;
  return false;
}

export function refresh(node: Dependency): void {
  if (isStale(node) && node.update() && node.subs) shallowPropagate(node.subs);
}

/** What assignment means for any observed object: hooks first, and setters chained. */
import type { Change } from './change';
import { commit, inCommit } from './commit';
import { keyedChange } from './edit';
import { journal } from './journal';
import type { Node } from './node';
import { allOrNothing, onDemand } from './on-demand';
import { withReadHook } from './read';
import { attempt } from './values';
import { announceChange, proposeChange } from './write';

/** Passes `value` through the node's hooks, as one commit. The last of them calls `store`. */
export function throughHooks(
  node: Node,
  key: PropertyKey,
  value: unknown,
  store: (value: unknown) => void,
): void {
  const { hooks, target } = node;
  if (!hooks || journal.reversals > 0) return store(value);
  const from = (index: number) => (next: unknown) =>
    index < hooks.length ? hooks[index](target, key, next, from(index + 1)) : store(next);
  allOrNothing(() => from(0)(value));
}

/** The property that `key` resolves to, from `start` up its prototype chain. */
export function findProperty(
  start: object | null,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  for (let holder = start; holder; holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/**
 * Runs a user's setter. Its effect may lie out of sight, in a `#private` field or a closure, so
 * the getter is asked before and after. With `bare`, its other writes are dropped, as in an undo.
 */
export function runSetter(
  node: Node,
  key: PropertyKey,
  { get, set }: PropertyDescriptor,
  value: unknown,
  bare = false,
): void {
  const { target } = node;
  // A getter may throw until its setter has run; that must not stop the assignment.
  const peek = (): unknown => attempt(() => withReadHook(null, () => get?.call(target)));

  function assign(next: unknown, undoing: boolean): void {
    const oldValue = peek();
    const change = (to: unknown): Change => keyedChange(target, 'assign', key, oldValue, to);
    const undo = (): void => {
      if (!Object.is(peek(), oldValue)) inCommit(() => assign(oldValue, true));
    };
    if (get && !Object.is(next, oldValue)) proposeChange(node, change(next), () => undo);
    const { records } = commit;
    try {
      // Undo wants the hidden state back, but not the setter's other writes a second time.
      if (undoing)
        onDemand.withSavepoint!(
          () => set!.call(target, next),
          () => true,
        );
      else set!.call(target, next);
    } finally {
      const quiet = !undoing && commit.records > records;
      const now = peek();
      if (!Object.is(now, oldValue)) announceChange(node, change(now), { quiet });
    }
  }

  allOrNothing(() => assign(value, bare));
}

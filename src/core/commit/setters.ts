/** Assignments that run user code: setter hooks, and the setters of the user's own class. */
import { attempt } from '../../util/values';
import type { Change } from '../change';
import type { Node } from '../graph/node';
import { withoutTracking } from '../read-hook';
import { commit } from './commit';
import { keyedChange } from './edit';
import { journal } from './journal';
import { allOrNothing } from './on-demand';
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

/** What the getter gives, if anything. It may throw until its setter has run. */
export function peekAt({ target }: Node, { get }: PropertyDescriptor): unknown {
  return attempt(() => withoutTracking(() => get?.call(target)));
}

/**
 * Runs a user's setter inside the open commit. Its effect may lie out of sight, in a `#private`
 * field or a closure, so the getter is asked before and after. `dropWrites` is for undo: it is
 * given the call of the setter, and takes back the writes that were heard.
 */
export function runSetter(
  node: Node,
  key: PropertyKey,
  accessor: PropertyDescriptor,
  value: unknown,
  dropWrites?: (set: () => void) => void,
): void {
  const oldValue = peekAt(node, accessor);
  const changeTo = (next: unknown): Change =>
    keyedChange(node.target, 'assign', key, oldValue, next);
  const set = (): void => accessor.set!.call(node.target, value);
  if (accessor.get && !Object.is(value, oldValue))
    proposeChange(node, changeTo(value), undefined, accessor);
  const { records } = commit;
  try {
    if (dropWrites) dropWrites(set);
    else set();
  } finally {
    // If the setter's own writes were heard, listeners need no second record.
    const quiet = !dropWrites && commit.records > records;
    const now = peekAt(node, accessor);
    const bare = quiet || journal.reversals > 0;
    if (!Object.is(now, oldValue)) announceChange(node, changeTo(now), { quiet, bare });
  }
}

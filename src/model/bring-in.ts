/** Brings data in, in two steps: first all that is owned, and then the references. */
import { newValueOf, oldValueOf, type Edit } from '../core/ports/edits';
import { nodeOf, type Node } from '../core/ports/graph';
import { editsMadeBy } from '../core/ports/taking-back';
import type { DataTap } from '../data/roles';
import { writeField } from '../data/write';
import { forEachItem } from '../util/arrays';
import { isObject, type Key } from '../util/values';
import { Arrival, arrivals, incompleteArrival } from './arrival';
import { idOf, MissingId } from './ids';
import { findTarget, lookUp } from './look-up';
import { forEachOwned, roleAt } from './node-roles';
import { followRename, holdersOf, targetIdKey } from './targets';

export function runArrival(root: Node, fn: () => void, sender?: DataTap): void {
  if (incompleteArrival()) return fn();
  const outer = arrivals.open;
  const arrival = (arrivals.open = new Arrival(root, sender));
  try {
    const edits = editsMadeBy(fn);
    arrival.isIn = true;
    resolveReferences(arrival, targetsRemovedBy(edits, arrival));
  } finally {
    arrivals.open = outer;
  }
}

function resolveReferences(arrival: Arrival, stale: Set<object>): void {
  const { renamed, awaited, unresolved } = arrival;
  renamed.forEach((oldId, target) => followRename(target, oldId));
  for (const [node, ids] of awaited) {
    for (const [key, id] of ids) {
      const target = findTarget(id, node, key) ?? arrival.placeholderFor(id, roleAt(node, key)!);
      writeField(node.target, key, target);
    }
  }
  awaited.clear();
  for (const target of stale) for (const holder of holdersOf(target)) unresolved.add(holder);
  for (const holder of unresolved) lookUp(holder, stale);
}

/**
 * The targets of references that the edits took out of the state, and did not put back elsewhere.
 */
function targetsRemovedBy(edits: readonly Edit[], arrival: Arrival): Set<object> {
  const [removed, added] = [new Set<object>(), new Set<object>()];
  for (const { node, change } of edits) {
    if (change.type === 'call' || node.derived || arrival.isNew(node)) continue;
    const isSplice = change.type === 'splice';
    const addOwned = (values: Set<object>, value: unknown): unknown =>
      isObject(value) && !node.roles?.pointsAt(isSplice || change.key, value) && values.add(value);
    forEachItem(isSplice ? change.removed : [oldValueOf(change)], (item) =>
      addOwned(removed, item),
    );
    forEachItem(isSplice ? change.added : [newValueOf(change)], (item) => addOwned(added, item));
  }
  const stale = new Set([...withDescendants(removed, added)].filter(targetIdKey));
  for (const value of stale.size > 0 ? withDescendants(added) : []) stale.delete(value);
  return stale;
}

/** Adds all that the values own to the Set, but does not go into those of `except`. */
function withDescendants(values: Set<object>, except?: Set<object>): Set<object> {
  for (const value of values) {
    const node = !except?.has(value) && nodeOf(value);
    if (node) forEachOwned(node, (child) => values.add(child as object));
  }
  return values;
}

/** Has a `ref` field point at the target of `id`, which may also be `null` or a `MissingId`. */
export function pointField(node: Node, key: Key, id: unknown): void {
  const arrival = arrivals.open!;
  const role = roleAt(node, key)!;
  const current = node.read(key);
  arrival.awaited.get(node)?.delete(key);
  if (id === null || id === undefined || id instanceof MissingId) {
    writeField(node.target, key, id && id.target);
  } else if (arrival.isNew(node) && !node.isLinked && !node.hooks) {
    writeField(node.target, key, arrival.placeholderFor(id, role));
  } else if (
    arrival.isNew(node) ||
    !isObject(current) ||
    idOf(current, role, arrival.time) !== id
  ) {
    // The write waits, so that hooks, guards and listeners see the target and no placeholder.
    arrival.awaited.set(node, (arrival.awaited.get(node) ?? new Map()).set(key, id));
  }
}

export function storeAwaited(): void {
  const arrival = incompleteArrival();
  for (const [node, ids] of arrival?.awaited ?? []) {
    arrival!.awaited.delete(node);
    ids.forEach((id, key) =>
      writeField(node.target, key, arrival!.placeholderFor(id, roleAt(node, key)!)),
    );
  }
}

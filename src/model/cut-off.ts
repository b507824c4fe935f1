/** Finds the references that incoming data has left pointing at what is no longer in the state. */
import { newValueOf, oldValueOf, type Edit } from '../core/ports/edits';
import { nodeOf } from '../core/ports/graph';
import { forEachItem } from '../util/arrays';
import { isObject } from '../util/values';
import type { Arrival } from './arrival';
import { isModel } from './entities';
import { readId } from './ids';
import { doubtTarget } from './look-up';
import { collectionKindOf, forEachOwned } from './node-roles';
import { straysWithId } from './strays';
import { holdersOf, targetIdKey } from './targets';

export function noteCutOffTargets(edits: readonly Edit[], arrival: Arrival): void {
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
  for (const value of added) {
    const collection = collectionKindOf(value) && nodeOf(value);
    if (collection) forEachOwned(collection, doubtNamesakes);
    else doubtNamesakes(value);
  }
  const gone = new Set([...withDescendants(removed, added)].filter(targetIdKey));
  for (const value of gone.size > 0 ? withDescendants(added) : []) gone.delete(value);
  for (const target of gone)
    for (const holder of holdersOf(target)) arrival.due.add(holder, target);
}

/**
 * An entity that comes in may be the successor of one that was removed before.
 */
export function doubtWithId(id: unknown, entity: unknown): void {
  for (const other of straysWithId(id)) if (other !== entity) doubtTarget(other);
}

/** `make` has seen to the instances of models. */
function doubtNamesakes(value: unknown): void {
  if (!isModel(value)) doubtWithId(readId(value, 'id'), value);
}

/** Adds all that the values own to the Set, but does not go into those of `except`. */
function withDescendants(values: Set<object>, except?: Set<object>): Set<object> {
  for (const value of values) {
    const node = !except?.has(value) && nodeOf(value);
    if (node) forEachOwned(node, (child) => values.add(child as object));
  }
  return values;
}

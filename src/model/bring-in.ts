/** Brings data in, in two steps: first all that is owned, and then the references. */
import type { Node } from '../core/ports/graph';
import { editsMadeBy } from '../core/ports/taking-back';
import type { DataTap } from '../data/roles';
import { writeField } from '../data/write';
import { isObject, type Key } from '../util/values';
import { Arrival, arrivals, incompleteArrival } from './arrival';
import { noteCutOffTargets } from './cut-off';
import { idOf, MissingId } from './ids';
import { doubtTarget, findTarget, runLookUps } from './look-up';
import { roleAt } from './node-roles';
import { followRenames } from './targets';

export function runArrival(root: Node, fn: () => void, sender?: DataTap): void {
  if (incompleteArrival()) return fn();
  const outer = arrivals.open;
  const arrival = (arrivals.open = new Arrival(root, sender));
  try {
    const edits = editsMadeBy(fn);
    arrival.isIn = true;
    noteCutOffTargets(edits, arrival);
    resolveReferences(arrival);
  } finally {
    arrivals.open = outer;
  }
}

function resolveReferences(arrival: Arrival): void {
  const { renamed, awaited } = arrival;
  followRenames(renamed);
  for (const [node, ids] of awaited) {
    for (const [key, id] of ids) {
      const target = findTarget(id, node, key) ?? arrival.placeholderFor(id, roleAt(node, key)!);
      writeField(node.target, key, target);
    }
  }
  awaited.clear();
  runLookUps(arrival.due);
}

/** Has a `ref` field point at the target of `id`, which may also be `null` or a `MissingId`. */
export function pointField(node: Node, key: Key, id: unknown): void {
  const arrival = arrivals.open!;
  const role = roleAt(node, key)!;
  const current = node.read(key);
  arrival.awaited.get(node)?.delete(key);
  if (id === null || id === undefined || id instanceof MissingId) {
    arrival.emptying = { node, key };
    writeField(node.target, key, id && id.target);
    arrival.emptying = undefined;
  } else if (arrival.isNew(node) && !node.isLinked && !node.hooks) {
    writeField(node.target, key, arrival.placeholderFor(id, role));
  } else if (
    arrival.isNew(node) ||
    !isObject(current) ||
    idOf(current, role, arrival.time) !== id
  ) {
    // The write waits, so that hooks, guards and listeners see the target and no placeholder.
    arrival.awaited.set(node, (arrival.awaited.get(node) ?? new Map()).set(key, id));
  } else doubtTarget(current);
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

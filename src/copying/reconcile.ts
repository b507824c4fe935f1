import { catchUp } from '../core/ports/commits';
import { requireNode, snapshotSources, type Node } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import { describe, requireFunction } from '../util/errors';
import { isObject } from '../util/values';
import { canBecome } from './can-become';
import { updateInPlace } from './plan';

export interface ReconcileOptions<Item = never> {
  /**
   * Identifies an item of any array in the data, and an object anywhere else. Values whose keys
   * differ are never paired. Items without a key are matched by position.
   */
  readonly key?: (item: Item) => unknown;
}

/** Makes `target` equal `next` in one commit, touching only what differs. `next` is left alone. */
export function reconcile<Item = Record<string, unknown>>(
  target: object,
  next: unknown,
  { key }: ReconcileOptions<Item> = {},
): void {
  const node = requireNode('reconcile', target);
  if (key !== undefined) requireFunction('reconcile', key);
  catchUp();
  withoutTracking(() => {
    if (!canBecome(node, next)) {
      throw new TypeError(
        `reconcile() cannot turn ${describe(target)} into ${describe(next)}. Assign it to its owner instead.`,
      );
    }
    updateInPlace(node, next, { keyOf: key });
  });
}

/**
 * Takes `node` back to a snapshot of it. The objects that the snapshot was taken from are put back,
 * each with the contents that it had then.
 */
export function restore(
  node: Node,
  snapshot: unknown,
  snapshotOf: (value: object) => unknown,
): void {
  const sourceOf = (item: unknown): unknown =>
    (isObject(item) && snapshotSources.get(item)?.target) || item;
  const keyOf = (item: unknown): unknown => (isObject(item) ? sourceOf(item) : undefined);
  updateInPlace(node, snapshot, { keyOf, snapshotOf });
}

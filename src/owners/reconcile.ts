import type { Node } from '../core/node';
import { catchUp } from '../core/lazy';
import { withReadHook } from '../core/read';
import { requireNode } from '../core/missed';
import { snapshotSources } from '../core/registry';
import { describe, isObject, requireFunction } from '../core/values';
import { Plan } from './plan';

export interface ReconcileOptions<Item = never> {
  /** Identifies an item of any array in the data. Items without a key are matched by position. */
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
  withReadHook(null, () => {
    const plan = new Plan(key);
    if (!plan.pair(node, next)) {
      throw new TypeError(
        `reconcile() cannot turn ${describe(target)} into ${describe(next)}. Assign it to its owner instead.`,
      );
    }
    plan.run();
  });
}

/** Takes `node` back to a snapshot of it: each part's source gets that part's contents again. */
export function restore(
  node: Node,
  snapshot: unknown,
  snapshotOf: (value: object) => unknown,
): void {
  const sourceOf = (item: unknown): unknown =>
    (isObject(item) && snapshotSources.get(item)?.target) || item;
  const plan = new Plan((item) => (isObject(item) ? sourceOf(item) : undefined), snapshotOf);
  plan.pair(node, snapshot);
  plan.run();
}

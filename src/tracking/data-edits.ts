/** Tells edits of the data from what other libraries hang on it: hidden properties, and spies. */
import { oldValueOf, valueOf, type Edit } from '../core/edit';
import type { InstanceNode, Node } from '../core/node';
import { keyOf } from '../core/parents';
import type { Route } from '../core/route';
import { ABSENT } from '../core/values';
import { hasOwnData, overridesMethod, type Key } from '../owners/inspect';

/** Call once the edit is stored. */
export function changesData({ node, store, change, detail }: Edit, route: Route): boolean {
  for (let step = route; step.below && !step.below.node.parents; step = step.below) {
    const { node: parent, below } = step;
    const hasProperties = parent.kind === 'object' || hasOwnData(parent.target);
    if (hasProperties && isHidden(parent, keyOf(parent, below.node))) return false;
  }
  if (!store || !('key' in change) || store === (node as InstanceNode).contents) return true;
  const { previous, descriptor } = detail ?? {};
  if (previous ?? descriptor) {
    if (!previous?.enumerable && !descriptor?.enumerable) return false;
  } else if (isHidden(node, change.key)) return false;
  const values = [oldValueOf(change), valueOf(change)].filter((value) => value !== ABSENT);
  if (!values.every((value) => typeof value === 'function')) return true;
  const isSpied = values.length === 2 && values.some((value) => '_isMockFunction' in value);
  return !isSpied && !overridesMethod(node.raw, change.key as Key);
}

function isHidden({ raw }: Node, key: unknown): boolean {
  const isName = typeof key === 'string' || typeof key === 'symbol';
  return isName && Object.getOwnPropertyDescriptor(raw, key)?.enumerable === false;
}

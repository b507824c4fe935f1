/** Tells edits of the data from what other libraries hang on it: hidden properties, and spies. */
import type { ArrayNode } from '../collections/array-node';
import { oldValueOf, valueOf, type Edit } from '../core/edit';
import type { InstanceNode, Node } from '../core/node';
import { keyOf } from '../core/parents';
import type { ProxyNode } from '../core/proxy-node';
import type { Route } from '../core/route';
import { ABSENT } from '../core/values';
import { overridesMethod, type Key } from '../owners/inspect';

/** Call once the edit is stored. */
export function changesData({ node, store, change, detail }: Edit, route: Route): boolean {
  for (let step = route; step.below && !step.below.node.parents; step = step.below) {
    if (mayBeDecorated(step.node) && isHidden(step.node, keyOf(step.node, step.below.node)))
      return false;
  }
  if (!store || !('key' in change) || store === (node as InstanceNode).contents) return true;
  const { previous, descriptor } = detail ?? {};
  const isForeign =
    (previous ?? descriptor)
      ? !previous?.enumerable && !descriptor?.enumerable
      : isHidden(node, change.key);
  if (isForeign && mayBeDecorated(node)) return false;
  const values = [oldValueOf(change), valueOf(change)].filter((value) => value !== ABSENT);
  if (!values.every((value) => typeof value === 'function')) return true;
  const isSpied = values.length === 2 && values.some((value) => '_isMockFunction' in value);
  return !isSpied && !overridesMethod(node.raw, change.key as Key);
}

/** An owner's hidden fields are its own, and so are those of an object with a getter to show them. */
function mayBeDecorated(node: Node): boolean {
  return node.kind === 'object'
    ? !(node as ProxyNode).irregular
    : !!(node as ArrayNode).hasProperties;
}

function isHidden({ raw }: Node, key: unknown): boolean {
  const isName = typeof key === 'string' || typeof key === 'symbol';
  return isName && Object.getOwnPropertyDescriptor(raw, key)?.enumerable === false;
}

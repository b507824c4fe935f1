import { nodeOf, type Node } from '../../core/ports/graph';
import { entriesOf } from '../../data/kinds';
import { FOR_STORAGE } from '../../data/purposes';
import { BoundType } from './bound-types';
import { sharedForm } from './convert';
import { toName } from './format';

/**
 * Rebinds a freshly decoded bound type, and all below it, to the existing `node` and its
 * descendants, which should hold equal data. Returns the bound types where they do not, as happens
 * when a hook or setter has altered a value.
 */
export function rebind(
  bound: BoundType,
  node: Node | undefined,
  differing = new Set<BoundType>(),
): Set<BoundType> {
  if (!node || (node.kind === 'instance' ? 'object' : node.kind) !== bound.kind) {
    bound.forEach((each) => (each.node = undefined));
    return differing.add(bound.parent!);
  }
  const decoded = bound.node!;
  const entries = new Map(entriesOf(sharedForm(node.target), node.kind, FOR_STORAGE));
  bound.node = node;
  decoded.forEach((wanted, key) => {
    const encoded = bound.items ? bound.items[key as number] : bound.children?.get(toName(key));
    const value = entries.get(key);
    if (encoded instanceof BoundType) rebind(encoded, nodeOf(value), differing);
    if (!entries.delete(key) || !(encoded instanceof BoundType || Object.is(value, wanted)))
      differing.add(bound);
  });
  return entries.size > 0 ? differing.add(bound) : differing;
}

import { nodeOf, type Node } from '../../core/ports/graph';
import { ABSENT } from '../../util/values';
import { BoundType } from './bound-types';
import { sharedEntries } from './convert';
import { toName } from './format';

/**
 * Rebinds a freshly decoded bound type, and all below it, to the existing `node` and its
 * descendants, which should hold equal data. Returns the bound types where they do not, as happens
 * when a hook or setter has altered a value.
 */
export function rebind(bound: BoundType, node: Node, differing: BoundType[] = []): BoundType[] {
  const decoded = bound.node!;
  bound.node = node;
  const fields = bound.kind === 'object' && new Map(sharedEntries(node.target, node.kind));
  const read = (key: unknown): unknown =>
    !fields ? node.read(key) : fields.has(key) ? fields.get(key) : ABSENT;
  let unmatched = fields ? fields.size : 0;
  if (!fields) node.forEach(() => unmatched++);
  let differs = false;
  decoded.forEach((wanted, key) => {
    unmatched--;
    const encoded = bound.items ? bound.items[key as number] : bound.children?.get(toName(key));
    const child = nodeOf(read(key));
    if (!(encoded instanceof BoundType)) {
      differs ||= !Object.is(read(key), wanted);
    } else if (child && (child.kind === 'instance' ? 'object' : child.kind) === encoded.kind) {
      rebind(encoded, child, differing);
    } else {
      differs = true;
      encoded.forEach((each) => (each.node = undefined));
    }
  });
  if (differs || unmatched !== 0) differing.push(bound);
  return differing;
}

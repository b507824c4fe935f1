import { nodeOf, type Node } from '../../core/ports/graph';
import { ABSENT } from '../../util/values';
import { BoundType } from './bound-types';
import { sharedEntries } from './convert';
import { toName } from './format';

/**
 * Moves a freshly decoded bound type, and all below it, over to the nodes of a value that should be equal.
 * Returns the bound types where it is not, as happens when a hook or setter has had its say.
 */
export function align(bound: BoundType, node: Node, differing: BoundType[] = []): BoundType[] {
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
      align(encoded, child, differing);
    } else {
      differs = true;
      encoded.forEach((each) => (each.node = undefined));
    }
  });
  if (differs || unmatched !== 0) differing.push(bound);
  return differing;
}

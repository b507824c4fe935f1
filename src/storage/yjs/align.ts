import type { Node } from '../../core/node';
import { nodeOf } from '../../core/registry';
import { ABSENT } from '../../core/values';
import { sharedEntries } from './convert';
import { toName } from './format';
import { Twin } from './twin';

/**
 * Moves a freshly decoded twin, and all below it, over to the nodes of a value that should be equal.
 * Returns the twins where it is not, as happens when a hook or setter has had its say.
 */
export function align(twin: Twin, node: Node, differing: Twin[] = []): Twin[] {
  const decoded = twin.node!;
  twin.node = node;
  const fields = twin.kind === 'object' && new Map(sharedEntries(node.target, node.kind));
  const read = (key: unknown): unknown =>
    !fields ? node.read(key) : fields.has(key) ? fields.get(key) : ABSENT;
  let unmatched = fields ? fields.size : 0;
  if (!fields) node.forEach(() => unmatched++);
  let differs = false;
  decoded.forEach((wanted, key) => {
    unmatched--;
    const slot = twin.items ? twin.items[key as number] : twin.children?.get(toName(key));
    const child = nodeOf(read(key));
    if (!(slot instanceof Twin)) {
      differs ||= !Object.is(read(key), wanted);
    } else if (child && (child.kind === 'instance' ? 'object' : child.kind) === slot.kind) {
      align(slot, child, differing);
    } else {
      differs = true;
      slot.forEach((each) => (each.node = undefined));
    }
  });
  if (differs || unmatched !== 0) differing.push(twin);
  return differing;
}

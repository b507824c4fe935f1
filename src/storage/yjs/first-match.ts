/** Makes a root and a Yjs type equal for the first time. Content wins, and a new type is filled. */
import type * as Y from 'yjs';
import type { Node } from '../../core/ports/graph';
import type { WaitingEdits } from '../waiting-edits';
import { BoundType, hasHadContent, WalkFrom, type YType } from './bound-types';
import { countCopies } from './convert';
import type { Incoming } from './incoming';
import type { Outgoing } from './outgoing';

/** Call it in a transaction. `replay` makes the waiting edits again, and gives the error for those it drops. */
export function matchFirst(
  root: Node,
  type: YType,
  incoming: Incoming,
  outgoing: Outgoing,
  keepsDefaults: boolean,
  edits: WaitingEdits | undefined,
): [top: BoundType, replay?: () => unknown] {
  const kind = root.kind === 'instance' ? 'object' : root.kind;
  if (kind !== 'array') incoming.checkRoot(type as Y.Map<unknown>, root);
  if (hasHadContent(type)) {
    const top = incoming.converter.decodeAs(type, kind, new WalkFrom());
    const replay = edits?.takeBack();
    const kept = incoming.fill(root, top, {
      hasDefaults: true,
      keepsDefault: (claim) => keepsDefaults && !claim.parentClaim,
    });
    return [top, () => replay?.(kept)];
  }
  countCopies(root.target, new WalkFrom());
  const top = new BoundType(kind, type, true, root);
  if (kind === 'array') top.items = [];
  incoming.boundTypes.enter(top);
  outgoing.sendDifferences(top);
  return [top];
}

/** After a send, sees to it that the state is left with no shared type that Yjs has emptied. */
import { inTaggedCommit } from '../../core/ports/commits';
import { rawItems, spliceAt } from '../../data/items';
import { RENEW, renew } from '../../data/write';
import { WalkFrom, type BoundType, type BoundTypes } from './bound-types';
import { fromName } from './format';
import type { Incoming } from './incoming';
import type { Outgoing } from './outgoing';
import { lastCopies, type Copied, type PassedType } from './pass-through';

/** Puts the copies into the state. `homesOf` gives a type's container in each binding of its document. */
export function adoptCopies(
  copied: Copied[],
  incoming: Incoming,
  homesOf: (type: PassedType) => (BoundType | undefined)[],
): void {
  for (const each of copied.sort((a, b) => rankOf(b.bound) - rankOf(a.bound))) {
    const adopt = (): void => incoming.whileMuted(each.bound.node!, () => adoptCopy(each));
    if (shouldAdopt(each.bound, homesOf(each.original))) inTaggedCommit(adopt, { external: true });
  }
}

/**
 * The row of a removed type may still be held in another place, whose copy has missed what was typed
 * since. This queues the writes for such places, and returns whether the row still has the type.
 */
export function resendHolder(
  removed: PassedType,
  boundTypes: BoundTypes,
  outgoing: Outgoing,
): boolean {
  const node = boundTypes.ofType(removed.parent!)?.node;
  if (node?.read(removed._item!.parentSub) !== removed) return false;
  for (const bound of [...boundTypes.ofNode(node)]) outgoing.sendDifferences(bound);
  return true;
}

/**
 * A row that is in several places has a copy in each, but can hold only one. That is the one in the
 * longest list, as the others are likely selections. So this gives the length of the list around.
 */
function rankOf(place: BoundType | undefined): number {
  if (!place) return 0;
  return (
    place.items?.length ?? ((place.kind === 'map' && place.children?.size) || rankOf(place.parent))
  );
}

/** Whether the state is to take the copy that was made for `bound`. */
function shouldAdopt(bound: BoundType, homes: (BoundType | undefined)[]): boolean {
  const staysAt = (home: BoundType | undefined): boolean =>
    home !== bound && !!home?.live && home.node === bound.node && rankOf(home) >= rankOf(bound);
  return bound.live && !!bound.node && !homes.some(staysAt);
}

/** Puts the copy into the state, unless the original has left its place there too. */
function adoptCopy({ bound, name, original, copy }: Copied): void {
  const node = bound.node!;
  // Typing goes on in this copy, so that is where to look if the original is stored again.
  if (lastCopies.has(original)) lastCopies.set(original, copy);
  if (name === undefined) {
    const index = bound.items!.lastIndexOf(original);
    if (rawItems(node.target)[index] === original)
      spliceAt(node, RENEW, index, 1, [(bound.items![index] = copy)]);
  } else {
    const key = fromName(name, bound.kind, new WalkFrom());
    if (node.read(key) === original) renew(node, key, copy);
  }
}

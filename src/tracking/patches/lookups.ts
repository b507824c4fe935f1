/**
 * A JSON Pointer names a Set's member by its position, and whether it means a new Map key as a
 * number depends on all the other keys. Working either out takes O(n), so for a large collection
 * the answer is cached, and a tap keeps it up to date.
 */
import { attachTap, type Edit, type KeyedChange } from '../../core/ports/edits';
import { nodeOfEitherForm } from '../../core/ports/graph';
import { Sequence } from '../../core/ports/taking-back';
import { entriesOf, membersOf, sizeOf } from '../../data/kinds';
import { isEntryEdit } from '../../data/write';

/** Up to this size, searching is quicker than keeping a cache. */
const SMALL = 64;

/** A member's position, or for any other value the position that it would get. */
export function positionOf(set: object, member: unknown): number {
  if (!Set.prototype.has.call(set, member)) return sizeOf(set, 'set');
  return (
    positionsOf(set)?.indexOf(member) ?? membersOf(set).findIndex((each) => Object.is(each, member))
  );
}

export function memberAt(set: object, position: number): unknown {
  return (positionsOf(set) ?? membersOf(set)).at(position);
}

/** Whether the Map has keys, and all are numbers. */
export function isNumeric(map: object): boolean {
  const size = sizeOf(map, 'map');
  if (lookups.get(map)?.size === size) return size > 0;
  for (const [key] of entriesOf(map, 'map')) if (typeof key !== 'number') return false;
  cacheLookup(map, size);
  return size > 0;
}

interface Lookup {
  /** The size that the collection should have. If it has another, a write has bypassed the tap. */
  size: number;
  /** A Set's members. A Map's look-up has none: that it exists says that all keys are numbers. */
  readonly members: Sequence<unknown> | undefined;
  drop(): void;
}

const lookups = new WeakMap<object, Lookup>();

function cacheLookup(collection: object, size: number, members?: Sequence<unknown>): void {
  lookups.get(collection)?.drop();
  const node = nodeOfEitherForm(collection);
  if (!node || size <= SMALL) return;
  const lookup = { size, members, drop };
  function drop(): void {
    detach();
    lookups.delete(collection);
  }
  function see(edit: Edit): void {
    const { type } = edit.change;
    if (type === 'call') return drop();
    if (!isEntryEdit(edit) || type === 'update') return;
    const { key } = edit.change as KeyedChange;
    const isAdded = type === 'add';
    lookup.size += isAdded ? 1 : -1;
    if (members ? key !== key || members.has(key) === isAdded : typeof key !== 'number') drop();
    else if (isAdded) members?.insertAt(members.size, key);
    else members?.remove(key);
  }
  // The members may have been listed after the edit that is being rolled back, so a rollback drops
  // the list rather than updating it.
  const detach = attachTap(node, { deep: false, see, seeRollback: members ? drop : see });
  lookups.set(collection, lookup);
}

function positionsOf(set: object): Sequence<unknown> | undefined {
  const size = sizeOf(set, 'set');
  // A Sequence finds its members with `indexOf`, which would miss NaN.
  if (size <= SMALL || !nodeOfEitherForm(set) || Set.prototype.has.call(set, NaN)) return undefined;
  if (lookups.get(set)?.members!.size !== size) {
    const members = new Sequence<unknown>(new Map());
    members.reset(membersOf(set));
    cacheLookup(set, size, members);
  }
  return lookups.get(set)!.members;
}

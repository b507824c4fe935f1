/** The writes that `Outgoing` queues, and the code that makes them in the Yjs document. */
import type * as Y from 'yjs';
import { positionsIn } from '../../util/diff';
import { spliceItems } from '../../util/splice';
import { ABSENT } from '../../util/values';
import { BoundType, isGone, storedOf, type YType } from './bound-types';
import { forgetPositions } from './lists';

export interface Put {
  readonly bound: BoundType;
  readonly name: string;
  /** `ABSENT` deletes. */
  readonly encoded: unknown;
}

interface SpliceWrite {
  readonly bound: BoundType;
  readonly index: number;
  readonly count: number;
  readonly added: readonly unknown[];
  removed?: readonly unknown[];
}

export type DocumentWrite = Put | SpliceWrite;

export function encodedIn(write: DocumentWrite): readonly unknown[] {
  return 'name' in write ? [write.encoded] : write.added;
}

/**
 * Call inside a Yjs transaction. `isAhead` tells whether a Yjs type has changes that the state has
 * not received, in which case the indexes of a splice cannot be used as they are.
 */
export function writeToDocument(
  writes: readonly DocumentWrite[],
  isAhead: (bound: BoundType) => boolean,
): void {
  let baseItems: Map<BoundType, unknown[]> | undefined;
  for (const { bound } of writes) {
    if (!bound.items || baseItems?.has(bound) || !isAhead(bound)) continue;
    (baseItems ??= new Map()).set(bound, itemsBefore(bound, writes));
  }
  for (const write of writes) {
    const type = write.bound.stored as YType;
    const [map, list] = [type as Y.Map<unknown>, type as Y.Array<unknown>];
    // A peer deleted it, or something above it, while the write waited.
    if (isGone(type)) continue;
    if ('name' in write) {
      if (write.encoded === ABSENT) map.delete(write.name);
      else map.set(write.name, storedOf(write.encoded));
    } else if (baseItems?.has(write.bound)) {
      mergeSplice(list, baseItems.get(write.bound)!, write);
    } else {
      if (write.count > 0) list.delete(write.index, write.count);
      if (write.added.length > 0) list.insert(write.index, write.added.map(storedOf));
    }
    for (const encoded of encodedIn(write)) if (encoded instanceof BoundType) fillNewTypes(encoded);
  }
}

/**
 * Writes the contents of new types level by level. Given a type that is already filled, Yjs
 * recurses and spreads its items into arguments, and either can overflow the stack.
 */
function fillNewTypes(top: BoundType): void {
  const pending = [top];
  for (const bound of pending) {
    const unsent = bound.unsent!;
    bound.unsent = undefined;
    if (Array.isArray(unsent)) (bound.stored as Y.Array<unknown>).insert(0, unsent.map(storedOf));
    else
      unsent.forEach((encoded, name) =>
        (bound.stored as Y.Map<unknown>).set(name, storedOf(encoded)),
      );
    for (const encoded of unsent.values()) if (encoded instanceof BoundType) pending.push(encoded);
  }
}

/** The array's items as they were before any of `writes`, in the form that Yjs holds. */
function itemsBefore(bound: BoundType, writes: readonly DocumentWrite[]): unknown[] {
  const items = [...bound.items!];
  for (const write of [...writes].reverse()) {
    if (write.bound === bound && 'index' in write)
      spliceItems(items, write.index, write.added.length, write.removed!);
  }
  return items.map(storedOf);
}

/**
 * Applies a splice whose indexes refer to `base` to a list that has changed since, by finding the
 * same items in it. `base` is updated too, ready for the next splice.
 */
function mergeSplice(
  list: Y.Array<unknown>,
  base: unknown[],
  { index, count, added }: SpliceWrite,
): void {
  forgetPositions(list);
  const positions = positionsIn(list.toArray(), base);
  const toDelete = positions.slice(index, index + count).filter((at) => at >= 0);
  const after =
    positions
      .slice(0, index)
      .filter((at) => at >= 0)
      .at(-1) ?? -1;
  for (const at of toDelete.sort((a, b) => b - a)) list.delete(at, 1);
  const stored = added.map(storedOf);
  list.insert(after + 1 - toDelete.filter((at) => at < after).length, stored);
  spliceItems(base, index, count, stored);
}

/** The writes that `Outgoing` queues, and the code that makes them in the Yjs document. */
import type * as Y from 'yjs';
import { positionsIn } from '../../util/diff';
import { spliceItems } from '../../util/splice';
import { ABSENT } from '../../util/values';
import { BoundType, isGone, storedOf, type YType } from './bound-types';
import { forgetPositions } from './lists';
import type { PassThrough } from './pass-through';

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
  passThrough: PassThrough,
): void {
  let baseItems: Map<BoundType, unknown[]> | undefined;
  for (const { bound } of writes) {
    if (!bound.items || baseItems?.has(bound) || !isAhead(bound)) continue;
    (baseItems ??= new Map()).set(bound, itemsBefore(bound, writes));
  }
  for (const write of writes) {
    const { bound } = write;
    // A peer deleted it, or something above it, while the write waited.
    if (isGone(bound.stored as YType)) continue;
    if ('name' in write) put(bound, write.name, write.encoded, passThrough);
    else if (baseItems?.has(bound)) mergeSplice(baseItems.get(bound)!, write, passThrough);
    else splice(bound, write.index, write.count, write.added, passThrough);
    for (const encoded of encodedIn(write))
      if (encoded instanceof BoundType) fillNewTypes(encoded, passThrough);
  }
}

function put(bound: BoundType, name: string, encoded: unknown, passThrough: PassThrough): void {
  const map = bound.stored as Y.Map<unknown>;
  if (passThrough.converter.hasPassed) passThrough.rescue(map.get(name));
  if (encoded === ABSENT) map.delete(name);
  else map.set(name, passThrough.toStore(encoded, bound, name));
}

function splice(
  bound: BoundType,
  index: number,
  count: number,
  added: readonly unknown[],
  passThrough: PassThrough,
): void {
  const list = bound.stored as Y.Array<unknown>;
  const { converter } = passThrough;
  for (let at = 0; converter.hasPassed && at < count; at++)
    passThrough.rescue(list.get(index + at));
  if (count > 0) list.delete(index, count);
  // One Y.Text may be given twice, and can be copied only once it is in the document.
  const isByItem = converter.hasPassed && added.some((encoded) => converter.passes(encoded));
  if (isByItem)
    added.forEach((encoded, at) => list.insert(index + at, [passThrough.toStore(encoded, bound)]));
  else if (added.length > 0) list.insert(index, added.map(storedOf));
}

/**
 * Writes the contents of new types level by level. Given a type that is already filled, Yjs
 * recurses and spreads its items into arguments, and either can overflow the stack.
 */
function fillNewTypes(top: BoundType, passThrough: PassThrough): void {
  const pending = [top];
  for (const bound of pending) {
    const unsent = bound.unsent!;
    bound.unsent = undefined;
    if (Array.isArray(unsent)) splice(bound, 0, 0, unsent, passThrough);
    else unsent.forEach((encoded, name) => put(bound, name, encoded, passThrough));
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
  base: unknown[],
  { bound, index, count, added }: SpliceWrite,
  passThrough: PassThrough,
): void {
  const list = bound.stored as Y.Array<unknown>;
  forgetPositions(list);
  const positions = positionsIn(list.toArray(), base);
  const toDelete = positions.slice(index, index + count).filter((at) => at >= 0);
  const after =
    positions
      .slice(0, index)
      .filter((at) => at >= 0)
      .at(-1) ?? -1;
  for (const at of toDelete.sort((a, b) => b - a)) splice(bound, at, 1, [], passThrough);
  splice(bound, after + 1 - toDelete.filter((at) => at < after).length, 0, added, passThrough);
  spliceItems(base, index, count, added.map(storedOf));
}

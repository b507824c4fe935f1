/** Writes to the document. */
import type * as Y from 'yjs';
import { spliceItems } from '../../util/splice';
import { ABSENT } from '../../util/values';
import { BoundType, isGone, storedOf, type YType } from './bound-types';
import { forgetPositions, positionsIn } from './lists';

export interface Put {
  readonly bound: BoundType;
  readonly name: string;
  /** `ABSENT` deletes. */
  readonly encoded: unknown;
}

interface Replace {
  readonly bound: BoundType;
  readonly index: number;
  readonly count: number;
  readonly added: readonly unknown[];
  removed?: readonly unknown[];
}

export type DocumentWrite = Put | Replace;

export function encodedIn(write: DocumentWrite): readonly unknown[] {
  return 'name' in write ? [write.encoded] : write.added;
}

/** Call inside a Yjs transaction. `isAhead` tells a bound type whose type has changes that it lacks. */
export function writeToDocument(
  writes: readonly DocumentWrite[],
  isAhead: (bound: BoundType) => boolean,
): void {
  let crossed: Map<BoundType, unknown[]> | undefined;
  for (const { bound } of writes) {
    if (!bound.items || crossed?.has(bound) || !isAhead(bound)) continue;
    (crossed ??= new Map()).set(bound, itemsBefore(bound, writes));
  }
  for (const write of writes) {
    const type = write.bound.stored as YType;
    const [map, list] = [type as Y.Map<unknown>, type as Y.Array<unknown>];
    // A peer deleted it, or something above it, while the write waited.
    if (isGone(type)) continue;
    if ('name' in write) {
      if (write.encoded === ABSENT) map.delete(write.name);
      else map.set(write.name, storedOf(write.encoded));
    } else if (crossed?.has(write.bound)) {
      merge(list, crossed.get(write.bound)!, write);
    } else {
      if (write.count > 0) list.delete(write.index, write.count);
      if (write.added.length > 0) list.insert(write.index, write.added.map(storedOf));
    }
    for (const encoded of encodedIn(write)) if (encoded instanceof BoundType) fill(encoded);
  }
}

/** Level by level: given a filled type, Yjs recurses and spreads, and either may overflow the stack. */
function fill(top: BoundType): void {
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

function itemsBefore(bound: BoundType, writes: readonly DocumentWrite[]): unknown[] {
  const items = [...bound.items!];
  for (const write of [...writes].reverse()) {
    if (write.bound === bound && 'index' in write)
      spliceItems(items, write.index, write.added.length, write.removed!);
  }
  return items.map(storedOf);
}

/** Makes a splice that was meant for `base` in a list that has moved on, going by the items. */
function merge(list: Y.Array<unknown>, base: unknown[], { index, count, added }: Replace): void {
  forgetPositions(list);
  const positions = positionsIn(list.toArray(), base);
  const doomed = positions.slice(index, index + count).filter((at) => at >= 0);
  const after =
    positions
      .slice(0, index)
      .filter((at) => at >= 0)
      .at(-1) ?? -1;
  for (const at of doomed.sort((a, b) => b - a)) list.delete(at, 1);
  const stored = added.map(storedOf);
  list.insert(after + 1 - doomed.filter((at) => at < after).length, stored);
  spliceItems(base, index, count, stored);
}

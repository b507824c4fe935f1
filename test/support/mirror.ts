import { subscribe, type Change } from 'notifying';
import { expect } from 'vitest';
import { entriesOf, plainCopy, put, remove, resolvePath, shapeOf } from './graph';

const contents = (value: unknown) => shapeOf(value, { sharing: false });

/** Applies one record to a plain container, and checks what it says was there before. */
export function replay(container: object, change: Change): void {
  if (change.type === 'call') throw new Error('A call record cannot be replayed.');
  if (change.type === 'splice') return replaySplice(container as unknown[], change);
  const entry = entriesOf(container).find(([key]) => Object.is(key, change.key));
  expect(entry !== undefined, 'the key was present').toBe(change.type !== 'add');
  if (change.type !== 'add') expect(contents(change.oldValue)).toEqual(contents(entry?.[1]));
  if (change.type === 'delete') remove(container, change.key);
  else put(container, change.key, plainCopy(change.value));
}

function replaySplice(list: unknown[], change: Extract<Change, { type: 'splice' }>): void {
  const { index, removed, added } = change;
  expect(Object.is(index, Math.abs(Math.trunc(index))), `index ${index} is resolved`).toBe(true);
  expect(index + removed.length).toBeLessThanOrEqual(list.length);
  expect(contents(removed)).toEqual(contents(list.slice(index, index + removed.length)));
  // Unlike a spread, concat and forEach keep holes.
  const tail = plainCopy(added).concat(list.slice(index + removed.length));
  list.length = index;
  list.length = index + tail.length;
  tail.forEach((item, offset) => (list[index + offset] = item));
}

/**
 * A plain copy of `source` that is fed by records alone. Records hold live values, so it suits a
 * tree whose commits do not edit a value that they also add or remove.
 */
export function mirrorOf<T extends object>(source: T): T {
  const mirror = plainCopy(source);
  subscribe(source, (changes) => {
    for (const change of changes) replay(resolvePath(mirror, change.path) as object, change);
  });
  return mirror;
}

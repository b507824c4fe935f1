import { builtins } from '../collections/builtins';
import type { Kind } from '../core/ports/graph';
import { otherKeys } from '../util/arrays';
import { defineWritable, describeOwn, ownKeys } from '../util/properties';
import { rawOf } from './properties';

/**
 * A shallow copy of data that is plain, unobserved and can be changed, even if the source is
 * frozen.
 */
export function writableCopy(source: object, kind: Kind): object {
  const raw = rawOf(source);
  const builtin = builtins[kind];
  const copy: object = builtin ? builtin.copy(raw) : Object.create(Object.getPrototypeOf(raw));
  // Of the collections, only an array takes its other properties along.
  for (const key of Array.isArray(raw) ? otherKeys(raw) : builtin ? [] : ownKeys(raw)) {
    defineWritable(copy, key, describeOwn(raw, key)!);
  }
  return copy;
}

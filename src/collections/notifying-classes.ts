import type { Kind } from '../core/ports/graph';
import { plainProperty } from '../util/properties';
import { findBuiltin } from './builtins';
import { sharedType } from './notifying-type';
import type { Notifying } from './types';

/** An Array that emits a record for every write. It holds its items untouched. */
export const NotifyingArray: Notifying<ArrayConstructor> = /* @__PURE__ */ sharedType(Array);
export type NotifyingArray<T> = T[];

/** A Map that emits a record for every write. It holds its values untouched. */
export const NotifyingMap: Notifying<MapConstructor> = /* @__PURE__ */ sharedType(Map);
export type NotifyingMap<K, V> = Map<K, V>;

/** A Set that emits a record for every write. */
export const NotifyingSet: Notifying<SetConstructor> = /* @__PURE__ */ sharedType(Set);
export type NotifyingSet<T> = Set<T>;

/** A Date that emits an `update` of the key `'time'` for every write. */
export const NotifyingDate: Notifying<DateConstructor> = /* @__PURE__ */ sharedType(Date);
export type NotifyingDate = Date;

/**
 * Adopted collections have the notifying methods but the native `constructor`, as other libraries
 * copy and compare by that.
 */
function adoptedFrom({ prototype }: { prototype: object }): object {
  const value = findBuiltin(prototype)[1]!.constructor;
  return Object.create(prototype, { constructor: plainProperty(value, false) });
}

export const adoptedPrototypes: Partial<Record<Kind, object>> = {
  array: /* @__PURE__ */ adoptedFrom(NotifyingArray),
  map: /* @__PURE__ */ adoptedFrom(NotifyingMap),
  set: /* @__PURE__ */ adoptedFrom(NotifyingSet),
  date: /* @__PURE__ */ adoptedFrom(NotifyingDate),
};

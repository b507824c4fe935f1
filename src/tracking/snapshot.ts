import type { ArrayNode } from '../collections/array-node';
import { savers, saveState } from '../collections/calls';
import { spliceItems } from '../collections/splice';
import { catchUp } from '../core/lazy';
import type { InstanceNode, Kind, Node, Saver } from '../core/node';
import { keyOf } from '../core/parents';
import { DEEP, reading, setReadHook } from '../core/read';
import { findNode, nodeOf, requireNode, snapshotSources } from '../core/registry';
import { copyItems, forEachItem, isObject } from '../core/values';
import { defineWritable } from '../owners/adopt';
import {
  accessorPairs,
  entriesOf,
  kindOf,
  ownProperties,
  pairKeys,
  savedAt,
  timeOf,
  type Key,
} from '../owners/inspect';
import type { Snapshot, SourceOf } from '../owners/snapshot-types';
import { prototypeOf } from '../owners/stand-in';
import { freeze } from './freeze';
import { cacheOf, type SnapshotCache } from './snapshot-cache';

export type { Snapshot };

/**
 * A frozen copy of `source` as it is now. It is the same object until something in it changes, and
 * shares all unchanged parts with the one before.
 */
export function snapshot<T extends object>(source: T): Snapshot<T> {
  if (isObject(source) && snapshotSources.get(source)) return source as Snapshot<T>;
  const node = (isObject(source) && findNode(source)) || requireNode('snapshot', source);
  catchUp();
  reading.hook?.(node, DEEP);
  return snapshotOf(node.target) as Snapshot<T>;
}

/** The live value that a snapshot, or any part of one, was taken from. */
export function sourceOf<T = never, Part = Snapshot<T>>(
  part: Part,
): [T] extends [never] ? SourceOf<Part> : T;
export function sourceOf(part: unknown): unknown {
  if (!isObject(part)) return part;
  // What is not observed is held by reference, and so is its own source.
  return snapshotSources.get(part)?.target ?? part;
}

/** The snapshot of an observed value; any other value as it is. */
export function snapshotOf(value: unknown): unknown {
  const node = nodeOf(value);
  if (!node) return value;
  const hook = setReadHook(null);
  try {
    const cache = cacheOf(node);
    node.pickUpFields();
    cache.pin();
    return cache.fresh ? cache.value : new Builder().build(node);
  } finally {
    setReadHook(hook);
  }
}

/** Gives the form that `value` is to have at `key` of the copy `holder`. */
type Convert = (value: unknown, holder: object, key: unknown) => unknown;

/** Makes each copy empty first and fills it later, so that cycles and depth need no recursion. */
class Builder {
  readonly #unfilled: (() => void)[] = [];
  readonly #built: SnapshotCache[] = [];

  build(root: Node): unknown {
    try {
      const result = this.#ofNode(root);
      for (const fill of this.#unfilled) fill();
      return result;
    } catch (error) {
      for (const cache of this.#built) cache.changed();
      throw error;
    }
  }

  readonly #ofValue: Convert = (value, holder, key) => {
    const node = isObject(value) && nodeOf(value);
    if (!node) return value;
    const part = this.#ofNode(node);
    if (savers.has(node)) {
      const sources = savedAt.get(holder) ?? new Map<unknown, Node>();
      savedAt.set(holder, sources.set(holder instanceof Set ? part : key, node));
    }
    return part;
  };

  #ofNode(node: Node): unknown {
    const cache = cacheOf(node);
    if (cache.fresh) return cache.value;
    node.pickUpFields();
    const { kind, target } = node;
    const saver = savers.get(node);
    let copy: unknown = target;
    if (saver) copy = this.#ofSaved(node, saver);
    else if (kind === 'array' && isReusable(cache.value)) copy = this.#updated(cache, cache.value);
    else if (kind !== 'instance' || (node as InstanceNode).fields) {
      copy = this.#copy(node.raw, kind, this.#ofValue, node);
    }
    cache.set(copy);
    this.#built.push(cache);
    return copy;
  }

  /** Saved data belongs to the user, so its plain parts are copied rather than frozen. */
  #ofSaved(node: Node, saver: Saver): unknown {
    const copies = new Map<unknown, object>();
    const ofPart = (part: unknown): unknown => {
      const inner = nodeOf(part);
      // A typed array's `slice` is one of its own kind, whose saved data would never end.
      if (inner) return savers.get(inner) === saver ? part : this.#ofNode(inner);
      const kind = kindOf(part);
      if (kind && !copies.has(part)) {
        copies.set(part, this.#copy(part as object, kind, ofPart, copies.size ? undefined : node));
      }
      return copies.get(part) ?? part;
    };
    return ofPart(saveState(node));
  }

  #copy(raw: object, kind: Kind, convert: Convert, source?: Node): object {
    const isOwner = !!source && source.raw === raw && !!(source as InstanceNode).fields;
    const copy = emptyLike(raw, kind);
    if (source) snapshotSources.set(copy, source);
    this.#unfilled.push(() => {
      if (Array.isArray(copy)) {
        forEachItem(copy, (item, index) => (copy[index] = convert(item, copy, index)));
      } else if (kind === 'map' || kind === 'set') {
        for (const [key, value] of entriesOf(raw, kind)) {
          if (copy instanceof Map) copy.set(key, convert(value, copy, key));
          else (copy as Set<unknown>).add(convert(value, copy, key));
        }
      }
      if (kind === 'object' || kind === 'array' || isOwner)
        copyProperties(raw, copy, convert, isOwner);
      if (isOwner && kind !== 'instance') Object.setPrototypeOf(copy, prototypeOf(raw));
      freeze(copy, kind);
    });
    return copy;
  }

  /** Copies an array's last snapshot and redoes only the items that changed. */
  #updated({ node, head, tail, changedItems }: SnapshotCache, last: readonly unknown[]): unknown[] {
    // Spreading a frozen array is twenty times faster than slicing it.
    const copy = [...last];
    snapshotSources.set(copy, node);
    this.#unfilled.push(() => {
      const raw = node.raw as unknown[];
      if (head !== Infinity) {
        const middle = copyItems(raw, head, raw.length - tail);
        forEachItem(
          middle,
          (item, index) => (middle[index] = this.#ofValue(item, copy, head + index)),
        );
        spliceItems(copy, head, last.length - head - tail, middle);
        if (middle.includes(undefined)) sparse.add(copy);
      }
      const redo = (key: unknown): void => {
        if (typeof key === 'number') copy[key] = this.#ofValue(raw[key], copy, key);
      };
      // Items that the array holds more than once are found in one search, not in one each.
      let repeated: Set<unknown> | undefined;
      for (const item of changedItems ?? []) {
        if ((item.parentLinks?.find(node)?.count ?? 1) === 1) redo(keyOf(node, item));
        else (repeated ??= new Set()).add(item.target);
      }
      if (repeated) forEachItem(raw, (item, index) => repeated.has(item) && redo(index));
      if ((node as ArrayNode).hasProperties) copyProperties(raw, copy, this.#ofValue, false);
      Object.freeze(copy);
    });
    return copy;
  }
}

/** Array snapshots that may have holes, which spreading would fill. */
const sparse = new WeakSet<object>();

function isReusable(last: unknown): last is readonly unknown[] {
  return last !== undefined && !sparse.has(last as object) && !savedAt.has(last as object);
}

function emptyLike(raw: object, kind: Kind): object {
  if (kind === 'map') return new Map();
  if (kind === 'set') return new Set();
  if (kind === 'date') return new Date(timeOf(raw));
  if (kind !== 'array') {
    const prototype = kind === 'object' ? Object.getPrototypeOf(raw) : prototypeOf(raw);
    return prototype === Object.prototype ? {} : Object.create(prototype);
  }
  const items: unknown[] = [];
  forEachItem(raw as unknown[], (item, index) => {
    if (index > items.length) sparse.add(items);
    items[index] = item;
  });
  if (items.length < (raw as unknown[]).length) sparse.add(items);
  items.length = (raw as unknown[]).length;
  return items;
}

function copyProperties(raw: object, copy: object, convert: Convert, isOwner: boolean): void {
  // A getter-setter pair stands for a value that may lie out of sight. Other getters stay getters.
  const copyPair = (key: Key, enumerable?: boolean): void => {
    let value: unknown;
    try {
      value = Reflect.get(findNode(raw)?.target ?? raw, key);
    } catch {
      // It has no value yet; reading it from the snapshot throws likewise, or finds nothing.
      return;
    }
    defineWritable(copy, key, { value: convert(value, copy, key), enumerable });
    pairKeys.set(copy, [...(pairKeys.get(copy) ?? []), key]);
  };
  for (const [key, property] of ownProperties(raw)) {
    if (property.get && property.set) copyPair(key, property.enumerable);
    else {
      if (isObject(property.value)) property.value = convert(property.value, copy, key);
      if (!property.set) defineWritable(copy, key, property);
    }
  }
  if (isOwner)
    for (const key of accessorPairs(raw)) if (!Object.hasOwn(copy, key)) copyPair(key, true);
}

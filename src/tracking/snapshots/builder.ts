import type { ArrayNode } from '../../collections/array-node';
import {
  keyOf,
  nodeOf,
  snapshotSources,
  timesHeld,
  type Kind,
  type Node,
} from '../../core/ports/graph';
import { saveState } from '../../core/ports/taking-back';
import type { InPlaceNode, Saver } from '../../core/ports/writes';
import { prototypeOf } from '../../data/classes';
import { dataIn, hasFieldsOnly, pairKeys } from '../../data/fields';
import { DATA, entriesOf, kindOf } from '../../data/kinds';
import { hasUnheardFields, propertiesOf } from '../../data/properties';
import { FOR_SNAPSHOT } from '../../data/purposes';
import { roleHooks } from '../../data/roles';
import { savedAt } from '../../data/saved';
import { instanceAdoption } from '../../owners/instance-adoption';
import { reviveSnapshot } from '../../owners/revive';
import { copyItems, countHoles, forEachItem } from '../../util/arrays';
import { defineWritable } from '../../util/properties';
import { spliceItems } from '../../util/splice';
import { ABSENT, isObject } from '../../util/values';
import { cacheOf, type SnapshotCache } from './cache';
import { freeze } from './freeze';

/** Returns what the copy `holder` is to have at `key`, where its source has `value`. */
type Convert = (value: unknown, holder: object, key: unknown) => unknown;

/**
 * Builds one snapshot, reusing the cached parts that are still fresh. Each copy is created first
 * and filled later, so that cycles and deep data need no recursion.
 */
export class SnapshotBuilder {
  readonly #unfilled: (() => void)[] = [];
  readonly #built: SnapshotCache[] = [];

  build(root: Node): unknown {
    try {
      const result = this.#ofNode(root);
      for (const fill of this.#unfilled) fill();
      return result;
    } catch (error) {
      for (const cache of this.#built) cache.expire();
      throw error;
    }
  }

  readonly #ofValue: Convert = (value, holder, key) => {
    const node = isObject(value) && nodeOf(value);
    if (!node || snapshotSources.get(holder)?.roles?.pointsAt(key, value)) return value;
    const part = this.#ofNode(node);
    if (node.saver) {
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
    const saver = node.saver;
    let copy: unknown = target;
    if (saver) copy = this.#ofSaved(node, saver);
    else if (kind === 'array' && isReusable(cache.value)) copy = this.#updated(cache, cache.value);
    // Most rows are flat, and this copies them in a fraction of the time.
    else if (
      kind === 'object' &&
      node.isLeaf &&
      !node.roles &&
      Object.getPrototypeOf(node.raw) === Object.prototype
    ) {
      snapshotSources.set((copy = { ...node.raw }), node);
      Object.freeze(copy);
    } else if (!hasUnheardFields(node)) {
      copy = this.#copy(node.raw, kind, this.#ofValue, node);
    }
    if (node.roles) roleHooks.startSnapshot!(node, copy as object);
    cache.set(copy);
    this.#built.push(cache);
    return copy;
  }

  /**
   * The snapshot of an instance with `save` and `restore`. Its saved data belongs to the user, so
   * the plain parts are copied rather than frozen in place.
   */
  #ofSaved(node: Node, saver: Saver): unknown {
    const copies = new Map<unknown, object>();
    const ofPart = (part: unknown): unknown => {
      const inner = nodeOf(part);
      // Saved data may be an instance with the same saver, as a typed array's `slice` is. Saving
      // that in turn would never end, so it is kept as it is.
      if (inner) return inner.saver === saver ? part : this.#ofNode(inner);
      const kind = kindOf(part);
      if (kind && !copies.has(part)) {
        copies.set(part, this.#copy(part as object, kind, ofPart, copies.size ? undefined : node));
      }
      return copies.get(part) ?? part;
    };
    return ofPart(saveState(node));
  }

  #copy(raw: object, kind: Kind, convert: Convert, source?: Node): object {
    const isHooked = !!source && source.raw === raw && !!(source as InPlaceNode).fields;
    const copy = emptyLike(raw, kind);
    if (source?.kind === 'instance') instanceAdoption.reviveSnapshot = reviveSnapshot;
    if (source) snapshotSources.set(copy, source);
    this.#unfilled.push(() => {
      if (Array.isArray(copy)) {
        forEachItem(copy, (item, index) => (copy[index] = convert(item, copy, index)));
      } else if (!hasFieldsOnly(kind)) {
        for (const [key, value] of entriesOf(raw, kind))
          DATA[kind].putAt(copy, key, convert(value, copy, key));
      }
      if (kind === 'object' || kind === 'array' || isHooked) copyProperties(raw, copy, convert);
      if (isHooked && kind !== 'instance') Object.setPrototypeOf(copy, prototypeOf(raw));
      freeze(copy, kind);
    });
    return copy;
  }

  /** Copies an array's last snapshot, and converts again only the items that changed. */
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
      const updateItem = (key: unknown): void => {
        if (typeof key === 'number') copy[key] = this.#ofValue(raw[key], copy, key);
      };
      // Items that the array holds more than once are all found in one pass, not in a pass each.
      let repeated: Set<unknown> | undefined;
      for (const item of changedItems ?? []) {
        if (timesHeld(node, item) <= 1) updateItem(keyOf(node, item));
        else (repeated ??= new Set()).add(item.target);
      }
      if (repeated) forEachItem(raw, (item, index) => repeated.has(item) && updateItem(index));
      if ((node as ArrayNode).hasProperties) copyProperties(raw, copy, this.#ofValue);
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
  if (hasFieldsOnly(kind)) {
    const prototype = kind === 'object' ? Object.getPrototypeOf(raw) : prototypeOf(raw);
    return prototype === Object.prototype ? {} : Object.create(prototype);
  }
  if (kind !== 'array') return DATA[kind].empty();
  const items = copyItems(raw as unknown[]);
  if (countHoles(items) > 0) sparse.add(items);
  return items;
}

function copyProperties(raw: object, copy: object, convert: Convert): void {
  for (const [key, property] of propertiesOf(raw)) {
    let value: unknown;
    try {
      value = dataIn(raw, key, property, FOR_SNAPSHOT);
    } catch {
      // The getter throws, as one may before it has a value. The snapshot leaves the property out,
      // so reading it there either throws too or gives `undefined`.
      continue;
    }
    if (value !== ABSENT) {
      defineWritable(copy, key, {
        value: convert(value, copy, key),
        enumerable: property.enumerable,
      });
      if (property.get) pairKeys.set(copy, [...(pairKeys.get(copy) ?? []), key]);
    } else if (property.get && !property.set) {
      // A getter without a setter stays a getter.
      defineWritable(copy, key, property);
    }
  }
}

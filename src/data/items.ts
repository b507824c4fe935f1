/** Reading and writing the items of an array, observed or not. */
import type { ArrayNode } from '../collections/array-node';
import type { Node } from '../core/ports/graph';
import { copyItems, countHoles } from '../util/arrays';
import { ABSENT } from '../util/values';
import { weakly, type Weak } from '../util/weak';
import { rawOf } from './properties';

const MAX_HOLES = 1e7;

/** The items themselves, for reading quickly. No read is reported. */
export const rawItems = rawOf as (list: object) => readonly unknown[];

/** A copy of the items, with `ABSENT` for its holes. */
export function itemsOf(list: object, start?: number, end?: number): unknown[] {
  const items = copyItems(rawItems(list), start, end);
  const holes = items.length > MAX_HOLES ? countHoles(items) : 0;
  if (holes > MAX_HOLES) {
    throw new RangeError(
      `An array has ${holes} holes, too many to compare. Use a Map for sparse data.`,
    );
  }
  for (let index = 0; index < items.length; index++) if (!(index in items)) items[index] = ABSENT;
  return items;
}

/**
 * Replaces `count` items at `index` by one record. The `added` are stored as given, not adopted.
 */
export function spliceAt(
  node: Node,
  method: string,
  index: number,
  count: number,
  added: readonly unknown[],
): void {
  (node as ArrayNode).splice(method, index, count, added);
}

/**
 * Whether the node is that of an array in which `spliceAt` does just what the native steps would.
 */
export function isRegularArray(node: Node | undefined): node is Node {
  return node?.kind === 'array' && !(node as ArrayNode).irregular;
}

/**
 * Holds an array weakly if there is no more to it than its items: no class, property, role or
 * watcher.
 */
export function holdOnTo(node: Node): Weak<Node> {
  const isSpecial = node.watchers ?? node.hooks ?? node.roles ?? (node as ArrayNode).keys()[0];
  return isSpecial || node.raw.constructor !== Array ? { deref: () => node } : weakly(node);
}

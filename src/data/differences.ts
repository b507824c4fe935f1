/** Tells when a replacement or a splice is better seen as a few small changes. */
import { nodeOf, timesHeld, type Node } from '../core/ports/graph';
import { positionsIn } from '../util/diff';
import { ABSENT, isObject } from '../util/values';
import { entriesOf } from './kinds';
import type { Purpose } from './purposes';

/** How far down to look for a shared child. Without a limit, a cycle would never end. */
const MAX_LEVELS = 8;

/** Whether both are arrays, Maps or plain objects. */
export function areAlike(old: Node | undefined, next: Node | undefined): boolean {
  return !!old && old.kind === next?.kind && /array|map|object/.test(old.kind);
}

/**
 * Whether they are alike and have an observed child in common, perhaps in
 * containers that are replaced too. `oldValue` has to be watched.
 */
export function shareChildren(oldValue: unknown, value: unknown, levels = MAX_LEVELS): boolean {
  const old = nodeOf(oldValue)!;
  const next = nodeOf(value)!;
  let shares = false;
  if (levels > 0 && areAlike(old, next)) {
    next.forEach((item, key) => {
      const child = !shares && nodeOf(item);
      if (child)
        shares = timesHeld(old, child) > 0 || shareChildren(old.read(key), item, levels - 1);
    });
  }
  return shares;
}

/**
 * For each item that a splice adds, its index among those removed, or -1. Primitives that are equal
 * only by chance, as when one word is typed over another, do not count as kept.
 */
export function keptItems(removed: readonly unknown[], added: readonly unknown[]): number[] {
  const sources = positionsIn(removed, added);
  const isReorder = removed.length === added.length && !sources.includes(-1);
  return isReorder || sources.some((from) => isObject(removed[from])) ? sources : sources.fill(-1);
}

export function entriesOfBoth(old: Node, next: Node, purpose?: Purpose): Map<unknown, unknown>[] {
  return [old, next].map((node) => new Map(entriesOf(node.target, node.kind, purpose)));
}

/**
 * Visits each key with its two values, and `ABSENT` for a side that lacks it. Returns whether the
 * keys that both sides have are in the same order.
 */
export function compareEntries(
  [mine, theirs]: Map<unknown, unknown>[],
  visit: (key: unknown, before: unknown, after: unknown) => void,
): boolean {
  const kept: unknown[] = [];
  for (const [key, value] of mine) {
    visit(key, value, theirs.has(key) ? theirs.get(key) : ABSENT);
    if (theirs.has(key)) kept.push(key);
  }
  let position = 0;
  let inOrder = true;
  for (const [key, value] of theirs) {
    if (!mine.has(key)) visit(key, ABSENT, value);
    else inOrder &&= Object.is(key, kept[position++]);
  }
  return inOrder;
}

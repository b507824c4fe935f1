import { ABSENT } from '../../util/values';
import type { Node } from './node';
import { ParentLinks } from './parent-links';

/** The links from a child to its parents. */

export function addParent(child: Node, parent: Node, key: unknown): void {
  if (child.soleParent) {
    (child.parentLinks = new ParentLinks<Node>()).add(child.soleParent, child.hint);
    child.soleParent = child.hint = undefined;
  }
  if (child.parentLinks) {
    child.parentLinks.add(parent, parent.hintFor(key));
  } else {
    child.soleParent = parent;
    child.hint = parent.hintFor(key);
  }
}

export function removeParent(child: Node, parent: Node, count = 1): void {
  if (child.soleParent === parent) child.soleParent = child.hint = undefined;
  if (!child.parentLinks) return;
  child.parentLinks.remove(parent, count);
  const { links } = child.parentLinks;
  if (links.length > 1 || links[0]?.timesHeld > 1) return;
  child.soleParent = links[0]?.parent;
  child.hint = links[0]?.hint;
  child.parentLinks = undefined;
}

/** Where `child` keeps its hint about `parent`. */
export function linkOf(child: Node, parent: Node): { hint: unknown } | undefined {
  return child.soleParent === parent ? child : child.parentLinks?.find(parent);
}

/** A key of `parent` that holds `child` now, or `ABSENT`. */
export function keyOf(parent: Node, child: Node): unknown {
  const link = linkOf(child, parent);
  if (!link) return ABSENT;
  const key = parent.locate(child.target, link.hint);
  if (key !== ABSENT) link.hint = parent.hintFor(key);
  return key;
}

/** How many keys of `parent` hold `child`. It is 0 unless `parent` is linked. */
export function timesHeld(parent: Node, child: Node): number {
  return child.soleParent === parent ? 1 : (child.parentLinks?.find(parent)?.timesHeld ?? 0);
}

/** Every key of `parent` that holds `child`. */
export function keysOf(parent: Node, child: Node): unknown[] {
  if (timesHeld(parent, child) <= 1) {
    const key = keyOf(parent, child);
    return key === ABSENT ? [] : [key];
  }
  const keys: unknown[] = [];
  parent.forEach((value, key) => {
    if (value === child.target && !parent.roles?.pointsAt(key, value)) keys.push(key);
  });
  return keys;
}

export function parentsOf(node: Node): Node[] {
  return node.soleParent
    ? [node.soleParent]
    : (node.parentLinks?.links.map((link) => link.parent) ?? []);
}

export function countParents(node: Node): number {
  return node.soleParent ? 1 : (node.parentLinks?.links.length ?? 0);
}

/** Whether the node is held in more than one place, by one parent or by several. */
export function isShared(node: Node): boolean {
  return node.parentLinks !== undefined;
}

/** `start` and every node above it, nearest first. A caller that stops early spares the rest. */
export function* selfAndAncestors(start: Node): Iterable<Node> {
  const found = new Set([start]);
  for (const node of found) {
    yield node;
    for (const parent of parentsOf(node)) found.add(parent);
  }
}

let searches = 0;

/** A number that no node has as its `lastSearch` yet. */
export function nextSearchId(): number {
  return ++searches;
}

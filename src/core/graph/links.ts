/**
 * Keeps children linked to their parents, so that a write can find its listeners. A node is linked
 * only while it, or an ancestor, is retained by a watcher. So a container that nobody watches costs
 * its items nothing, and is not kept alive by them.
 */
import { forEachItem } from '../../util/arrays';
import { isObject, tryPrototypeOf } from '../../util/values';
import type { Change, SpliceChange, UpdateChange } from '../change';
import { InPlaceNode, type Node } from './node';
import { addParent, parentsOf, removeParent } from './parents';
import { nodeOf } from './registry';

/**
 * Stand-in nodes for unobserved instances, which keep their links in case they get hooked later.
 */
const placeholders = new WeakMap<object, Node>();

/** The node to link for a stored value, if it is observed or may yet be observed in place. */
function childFor(value: unknown): Node | undefined {
  if (!isObject(value)) return undefined;
  const node = nodeOf(value);
  const prototype = !node && tryPrototypeOf(value);
  if (!prototype || prototype === Object.prototype || Array.isArray(value)) return node;
  if (!placeholders.has(value)) placeholders.set(value, new InPlaceNode(value));
  return placeholders.get(value);
}

/** Links a new node to the parents that already hold its value. */
export function inheritParents(node: Node): void {
  const placeholder = placeholders.get(node.target);
  if (!placeholder) return;
  placeholders.delete(node.target);
  node.soleParent = placeholder.soleParent;
  node.hint = placeholder.hint;
  node.parentLinks = placeholder.parentLinks;
  node.group = placeholder.group;
  for (const parent of parentsOf(node)) parent.cache?.expire();
  relinkAll(node, []);
}

/** Links one child, and returns it if its own children are still to be linked. */
function linkOne(parent: Node, value: unknown, key: unknown): Node | undefined {
  const child = childFor(value);
  if (!child || parent.roles?.pointsAt(key, value)) return;
  const { isLinked } = child;
  if (!isLinked) child.pickUpFields();
  addParent(child, parent, key);
  parent.cache?.childLinked(child);
  if (isLinked) child.group!.merge(parent.group!);
  else child.group = parent.group;
  return isLinked || child.isLeaf ? undefined : child;
}

/** Links everything below `root`, which has a group already. */
export function linkDescendants(root: Node): void {
  const pending = [root];
  for (const parent of pending) {
    parent.forEach((value, key) => {
      const child = linkOne(parent, value, key);
      if (child) pending.push(child);
    });
  }
}

/** Call when `parent` has gained `value` at `key`. */
export function linkChild(parent: Node, value: unknown, key: unknown): void {
  if (!isObject(value)) return;
  parent.isLeaf = false;
  const child = parent.isLinked && linkOne(parent, value, key);
  if (child) linkDescendants(child);
}

/**
 * Nodes that have lost a parent or a retainer. They wait for the commit's end, as they may only be
 * moving.
 */
export const orphans: Node[] = [];

/** Call when `parent` has lost `value` at `count` of its keys. */
export function unlinkChild(parent: Node, value: unknown, count?: number): void {
  const child = parent.isLinked ? childFor(value) : nodeOf(value);
  if (!child) return;
  child.cache?.wasRemoved();
  child.watchers?.wasRemoved?.(value);
  removeParent(child, parent, count);
  if (child.isLinked) orphans.push(child);
}

/** Brings the links in line with a change that was just stored. */
export function relink(node: Node, change: Change): void {
  if (change.type === 'splice') {
    const hasObjects = mayHoldObjects(change.removed) || mayHoldObjects(change.added);
    if (hasObjects && !node.roles?.relink(change)) relinkItems(node, change);
  } else {
    const { key, oldValue, value } = change as UpdateChange;
    if (!(isObject(oldValue) || isObject(value)) || node.roles?.relink(change)) return;
    unlinkChild(node, oldValue);
    linkChild(node, value, key);
  }
}

function relinkItems(node: Node, { index, removed, added }: SpliceChange): void {
  forEachItem(removed, (item) => unlinkChild(node, item));
  forEachItem(added, (item, at) => linkChild(node, item, index + at));
}

/**
 * Spares a splice of primitives the visit to each. A long list may be mostly holes, so is not
 * searched.
 */
function mayHoldObjects(items: readonly unknown[]): boolean {
  return items.length === 1 ? isObject(items[0]) : items.length > 1e4 || items.some(isObject);
}

/** The objects that a linked node holds. Take them before a change that has no exact record. */
export function childrenOf(node: Node): unknown[] {
  const children: unknown[] = [];
  if (node.isLinked) node.forEach((value) => isObject(value) && children.push(value));
  return children;
}

/** Links the node's children afresh, given what `childrenOf` gave before it changed. */
export function relinkAll(node: Node, before: readonly unknown[]): void {
  const after = childrenOf(node);
  node.isLeaf = node.isLinked && after.length === 0;
  if (!node.isLinked) return;
  for (const value of before.concat(after)) unlinkChild(node, value, Infinity);
  linkDescendants(node);
}

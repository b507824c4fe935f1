/**
 * Children point at a parent only while it is awake: held by a deep tap, or below a node that is.
 * So a container that nobody watches is not kept alive by its items and costs them nothing.
 */
import type { Change, SpliceChange } from './change';
import { LinkedGroup } from './island';
import { InstanceNode, type Node } from './node';
import { addParent, nextSearchId, parentsOf, removeParent } from './parents';
import { nodeOf } from './registry';
import { forEachItem, isObject, tryPrototypeOf } from './values';

/** Nodes that lost a parent or a holder. Judged at the commit's end, so that a move is cheap. */
const orphans: Node[] = [];
let sweeping = false;

/** Keeps the links of unobserved instances, which may yet be observed in place. */
const placeholders = new WeakMap<object, Node>();

function childFor(value: object): Node | undefined {
  const node = nodeOf(value);
  const prototype = !node && tryPrototypeOf(value);
  if (!prototype || prototype === Object.prototype || Array.isArray(value)) return node;
  if (!placeholders.has(value)) placeholders.set(value, new InstanceNode(value));
  return placeholders.get(value);
}

/** Makes a new node report to the parents that already hold its value. */
export function inheritParents(node: Node): void {
  const placeholder = placeholders.get(node.target);
  if (!placeholder) return;
  placeholders.delete(node.target);
  node.soleParent = placeholder.soleParent;
  node.hint = placeholder.hint;
  node.parentLinks = placeholder.parentLinks;
  node.group = placeholder.group;
  for (const parent of parentsOf(node)) parent.cache?.changed();
  relinkAll(node, []);
}

/** Links one child, and returns it if its own children are still to be linked. */
function join(parent: Node, value: unknown, key: unknown): Node | undefined {
  const child = isObject(value) && childFor(value);
  if (!child) return;
  const { isLinked: awake } = child;
  if (!awake) child.pickUpFields();
  addParent(child, parent, key);
  parent.cache?.childLinked(child);
  if (awake) child.group!.merge(parent.group!);
  else child.group = parent.group;
  return awake || child.isLeaf ? undefined : child;
}

function joinAllBelow(root: Node): void {
  const pending = [root];
  for (const parent of pending) {
    parent.forEach((value, key) => {
      const child = join(parent, value, key);
      if (child) pending.push(child);
    });
  }
}

export function linkBelow(node: Node): void {
  if (node.isLinked) return;
  node.group = new LinkedGroup();
  joinAllBelow(node);
}

export function linkChild(parent: Node, value: unknown, key: unknown): void {
  if (!isObject(value)) return;
  parent.isLeaf = false;
  const child = parent.isLinked && join(parent, value, key);
  if (child) joinAllBelow(child);
}

export function unlinkChild(parent: Node, value: unknown, count?: number): void {
  const child = parent.isLinked ? isObject(value) && childFor(value) : nodeOf(value);
  if (!child) return;
  child.cache?.removed();
  removeParent(child, parent, count);
  if (child.isLinked) orphans.push(child);
}

/** Brings the links in line with a change that was just stored. */
export function relink(node: Node, change: Change): void {
  if (change.type === 'splice') {
    if (mayHoldObjects(change.removed) || mayHoldObjects(change.added)) relinkItems(node, change);
  } else if (change.type !== 'call') {
    if (change.type !== 'add' && isObject(change.oldValue)) unlinkChild(node, change.oldValue);
    if (change.type !== 'delete' && isObject(change.value))
      linkChild(node, change.value, change.key);
  }
}

function relinkItems(node: Node, { index, removed, added }: SpliceChange): void {
  forEachItem(removed, (item) => unlinkChild(node, item));
  forEachItem(added, (item, at) => linkChild(node, item, index + at));
}

/** Spares the commonest writes, of one primitive, a loop and its closure. */
function mayHoldObjects(items: readonly unknown[]): boolean {
  return items.length === 1 ? isObject(items[0]) : items.length > 1;
}

/** What `resync` needs to know from before a change that yields no exact record. */
export function childrenOf(node: Node): unknown[] {
  const children: unknown[] = [];
  if (node.isLinked) node.forEach((value) => isObject(value) && children.push(value));
  return children;
}

export function relinkAll(node: Node, before: readonly unknown[]): void {
  const after = childrenOf(node);
  node.isLeaf = node.isLinked && after.length === 0;
  if (!node.isLinked) return;
  for (const value of before.concat(after)) unlinkChild(node, value, Infinity);
  joinAllBelow(node);
}

export function markOrphan(node: Node): void {
  orphans.push(node);
}

/** Puts to sleep whatever nothing holds any more, cycles included. */
export function unlinkOrphans(): void {
  if (orphans.length > 0 && !sweeping) sweepOrphans();
}

function sweepOrphans(): void {
  sweeping = true;
  const safe = nextSearchId();
  for (let orphan; (orphan = orphans.pop());) {
    if (!orphan.isLinked || leadsToHolder(orphan, safe)) continue;
    for (const node of unheldAbove(orphan, safe)) {
      if (!node.isLeaf) node.forEach((value) => unlinkChild(node, value, Infinity));
      node.group = undefined;
    }
  }
  sweeping = false;
}

function firstParent(node: Node): Node | undefined {
  return node.soleParent ?? node.parentLinks?.links[0].parent;
}

function isHeld(node: Node, safe: number): boolean {
  return node.lastSearch === safe || !!node.watch?.holds;
}

/** Tries first parents alone, which nearly always settles it however many parents there are. */
function leadsToHolder(start: Node, safe: number): boolean {
  const seen = nextSearchId();
  for (
    let node: Node | undefined = start;
    node && node.lastSearch !== seen;
    node = firstParent(node)
  ) {
    if (isHeld(node, safe)) {
      for (let below = start; below !== node; below = firstParent(below)!) below.lastSearch = safe;
      return true;
    }
    node.lastSearch = seen;
  }
  return false;
}

/** `start` and all its ancestors, or nothing if one of them is held. */
function unheldAbove(start: Node, safe: number): Node[] {
  const seen = (start.lastSearch = nextSearchId());
  const group = [start];
  for (const node of group) {
    for (const parent of parentsOf(node)) {
      if (isHeld(parent, safe)) return [];
      if (parent.lastSearch !== seen) group.push(parent);
      parent.lastSearch = seen;
    }
  }
  return group;
}

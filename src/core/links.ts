/**
 * Children point at a parent only while it is awake: held by a deep tap, or below a node that is.
 * So a container that nobody watches is not kept alive by its items and costs them nothing.
 */
import type { Change, SpliceChange } from './change';
import { Island } from './island';
import { InstanceNode, type Node } from './node';
import { addParent, freshMark, parentsOf, removeParent } from './parents';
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
  node.parent = placeholder.parent;
  node.hint = placeholder.hint;
  node.parents = placeholder.parents;
  node.island = placeholder.island;
  for (const parent of parentsOf(node)) parent.memo?.changed();
  resync(node, []);
}

/** Links one child, and returns it if its own children are still to be linked. */
function join(parent: Node, value: unknown, key: unknown): Node | undefined {
  const child = isObject(value) && childFor(value);
  if (!child) return;
  const { awake } = child;
  if (!awake) child.prepare();
  addParent(child, parent, key);
  parent.memo?.linked(child);
  if (awake) child.island!.merge(parent.island!);
  else child.island = parent.island;
  return awake || child.leaf ? undefined : child;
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

export function wake(node: Node): void {
  if (node.awake) return;
  node.island = new Island();
  joinAllBelow(node);
}

export function link(parent: Node, value: unknown, key: unknown): void {
  if (!isObject(value)) return;
  parent.leaf = false;
  const child = parent.awake && join(parent, value, key);
  if (child) joinAllBelow(child);
}

export function unlink(parent: Node, value: unknown, count?: number): void {
  const child = parent.awake ? isObject(value) && childFor(value) : nodeOf(value);
  if (!child) return;
  child.memo?.removed();
  removeParent(child, parent, count);
  if (child.awake) orphans.push(child);
}

/** Brings the links in line with a change that was just stored. */
export function relink(node: Node, change: Change): void {
  if (change.type === 'splice') {
    if (mayHoldObjects(change.removed) || mayHoldObjects(change.added)) relinkItems(node, change);
  } else if (change.type !== 'call') {
    if (change.type !== 'add' && isObject(change.oldValue)) unlink(node, change.oldValue);
    if (change.type !== 'delete' && isObject(change.value)) link(node, change.value, change.key);
  }
}

function relinkItems(node: Node, { index, removed, added }: SpliceChange): void {
  forEachItem(removed, (item) => unlink(node, item));
  forEachItem(added, (item, at) => link(node, item, index + at));
}

/** Spares the commonest writes, of one primitive, a loop and its closure. */
function mayHoldObjects(items: readonly unknown[]): boolean {
  return items.length === 1 ? isObject(items[0]) : items.length > 1;
}

/** What `resync` needs to know from before a change that yields no exact record. */
export function childrenOf(node: Node): unknown[] {
  const children: unknown[] = [];
  if (node.awake) node.forEach((value) => isObject(value) && children.push(value));
  return children;
}

export function resync(node: Node, before: readonly unknown[]): void {
  const after = childrenOf(node);
  node.leaf = node.awake && after.length === 0;
  if (!node.awake) return;
  for (const value of before.concat(after)) unlink(node, value, Infinity);
  joinAllBelow(node);
}

export function abandon(node: Node): void {
  orphans.push(node);
}

/** Puts to sleep whatever nothing holds any more, cycles included. */
export function sweep(): void {
  if (orphans.length > 0 && !sweeping) sweepOrphans();
}

function sweepOrphans(): void {
  sweeping = true;
  const safe = freshMark();
  for (let orphan; (orphan = orphans.pop());) {
    if (!orphan.awake || leadsToHolder(orphan, safe)) continue;
    for (const node of unheldAbove(orphan, safe)) {
      if (!node.leaf) node.forEach((value) => unlink(node, value, Infinity));
      node.island = undefined;
    }
  }
  sweeping = false;
}

function firstParent(node: Node): Node | undefined {
  return node.parent ?? node.parents?.links[0].parent;
}

function isHeld(node: Node, safe: number): boolean {
  return node.mark === safe || !!node.watch?.holds;
}

/** Tries first parents alone, which nearly always settles it however many parents there are. */
function leadsToHolder(start: Node, safe: number): boolean {
  const seen = freshMark();
  for (let node: Node | undefined = start; node && node.mark !== seen; node = firstParent(node)) {
    if (isHeld(node, safe)) {
      for (let below = start; below !== node; below = firstParent(below)!) below.mark = safe;
      return true;
    }
    node.mark = seen;
  }
  return false;
}

/** `start` and all its ancestors, or nothing if one of them is held. */
function unheldAbove(start: Node, safe: number): Node[] {
  const seen = (start.mark = freshMark());
  const group = [start];
  for (const node of group) {
    for (const parent of parentsOf(node)) {
      if (isHeld(parent, safe)) return [];
      if (parent.mark !== seen) group.push(parent);
      parent.mark = seen;
    }
  }
  return group;
}

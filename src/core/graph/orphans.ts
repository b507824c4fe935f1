/** Unlinks the parts of the graph that no watcher can reach any more, cycles included. */
import { orphans, unlinkChild } from './links';
import type { Node } from './node';
import { nextSearchId, parentsOf } from './parents';

/** Unlinking can release a snapshot's hold on a node, which would start over from inside. */
let isUnlinking = false;

export function unlinkOrphans(): void {
  if (isUnlinking) return;
  isUnlinking = true;
  // Nodes that are found to be reachable get this id, so that later orphans can stop at them.
  const reachable = nextSearchId();
  for (let orphan; (orphan = orphans.pop());) {
    if (!orphan.isLinked || isPlainlyReachable(orphan, reachable)) continue;
    for (const node of unreachableAbove(orphan, reachable)) {
      if (!node.isLeaf) node.forEach((value) => unlinkChild(node, value, Infinity));
      node.group = undefined;
    }
  }
  isUnlinking = false;
}

function firstParent(node: Node): Node | undefined {
  return node.soleParent ?? node.parentLinks?.links[0].parent;
}

function isKept(node: Node, reachable: number): boolean {
  return node.lastSearch === reachable || !!node.watchers?.retainers;
}

/** Follows first parents alone, which nearly always settles it however many parents there are. */
function isPlainlyReachable(start: Node, reachable: number): boolean {
  const search = nextSearchId();
  for (
    let node: Node | undefined = start;
    node && node.lastSearch !== search;
    node = firstParent(node)
  ) {
    if (isKept(node, reachable)) {
      for (let below = start; below !== node; below = firstParent(below)!)
        below.lastSearch = reachable;
      return true;
    }
    node.lastSearch = search;
  }
  return false;
}

/** `start` and all its ancestors, or nothing if a watcher retains one of them. */
function unreachableAbove(start: Node, reachable: number): Node[] {
  const search = (start.lastSearch = nextSearchId());
  const found = [start];
  for (const node of found) {
    for (const parent of parentsOf(node)) {
      if (isKept(parent, reachable)) return [];
      if (parent.lastSearch !== search) found.push(parent);
      parent.lastSearch = search;
    }
  }
  return found;
}

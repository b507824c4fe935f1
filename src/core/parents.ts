import type { Node } from './node';
import { ABSENT } from './values';

interface Link {
  readonly parent: Node;
  hint: unknown;
  /** How many of the parent's keys hold the child. */
  count: number;
  position: number;
}

/** The links of a node that is held in more than one place. Adding and removing are O(1). */
export class Parents {
  readonly links: Link[] = [];
  #index: Map<Node, Link> | undefined;

  find(parent: Node): Link | undefined {
    return this.#index ? this.#index.get(parent) : this.links.find((l) => l.parent === parent);
  }

  add(parent: Node, hint: unknown): void {
    const { links } = this;
    let link = this.find(parent);
    if (!link) {
      links.push((link = { parent, hint, count: 0, position: links.length }));
      if (this.#index) this.#index.set(parent, link);
      else if (links.length > 8) this.#index = new Map(links.map((l) => [l.parent, l]));
    }
    link.count++;
  }

  remove(parent: Node, count: number): void {
    const link = this.find(parent);
    if (!link || (link.count -= count) > 0) return;
    const last = this.links.pop()!;
    if (last !== link) this.links[(last.position = link.position)] = last;
    this.#index?.delete(parent);
  }
}

export function addParent(child: Node, parent: Node, key: unknown): void {
  if (child.parent) {
    (child.parents = new Parents()).add(child.parent, child.hint);
    child.parent = child.hint = undefined;
  }
  if (child.parents) {
    child.parents.add(parent, parent.hintFor(key));
  } else {
    child.parent = parent;
    child.hint = parent.hintFor(key);
  }
}

export function removeParent(child: Node, parent: Node, count = 1): void {
  if (child.parent === parent) child.parent = child.hint = undefined;
  if (!child.parents) return;
  child.parents.remove(parent, count);
  const { links } = child.parents;
  if (links.length > 1 || links[0]?.count > 1) return;
  child.parent = links[0]?.parent;
  child.hint = links[0]?.hint;
  child.parents = undefined;
}

/** Where `child` keeps its hint about `parent`. */
export function linkOf(child: Node, parent: Node): { hint: unknown } | undefined {
  return child.parent === parent ? child : child.parents?.find(parent);
}

/** A key of `parent` that holds `child` now, or `ABSENT`. */
export function keyOf(parent: Node, child: Node): unknown {
  const link = linkOf(child, parent);
  if (!link) return ABSENT;
  const key = parent.locate(child.target, link.hint);
  if (key !== ABSENT) link.hint = parent.hintFor(key);
  return key;
}

/** Every key of `parent` that holds `child`. */
export function keysOf(parent: Node, child: Node): unknown[] {
  if ((child.parents?.find(parent)?.count ?? 1) === 1) {
    const key = keyOf(parent, child);
    return key === ABSENT ? [] : [key];
  }
  const keys: unknown[] = [];
  parent.forEach((value, key) => value === child.target && keys.push(key));
  return keys;
}

export function parentsOf(node: Node): Node[] {
  return node.parent ? [node.parent] : (node.parents?.links.map((link) => link.parent) ?? []);
}

let marks = 0;

/** A number that no node has as its `mark` yet. */
export function freshMark(): number {
  return ++marks;
}

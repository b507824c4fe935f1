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
export class ParentLinks {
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
  if (child.soleParent) {
    (child.parentLinks = new ParentLinks()).add(child.soleParent, child.hint);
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
  if (links.length > 1 || links[0]?.count > 1) return;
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

/** Every key of `parent` that holds `child`. */
export function keysOf(parent: Node, child: Node): unknown[] {
  if ((child.parentLinks?.find(parent)?.count ?? 1) === 1) {
    const key = keyOf(parent, child);
    return key === ABSENT ? [] : [key];
  }
  const keys: unknown[] = [];
  parent.forEach((value, key) => value === child.target && keys.push(key));
  return keys;
}

export function parentsOf(node: Node): Node[] {
  return node.soleParent
    ? [node.soleParent]
    : (node.parentLinks?.links.map((link) => link.parent) ?? []);
}

let marks = 0;

/** A number that no node has as its `mark` yet. */
export function nextSearchId(): number {
  return ++marks;
}

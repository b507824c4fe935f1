import type { Change } from './change';
import type { Node } from './node';
import { keyOf, nextSearchId, removeParent } from './parents';
import type { Attached } from './tap';
import { ABSENT } from './values';

/** A shortest way from `node` down to the node that changed. */
export interface Route {
  readonly node: Node;
  readonly below: Route | undefined;
  readonly length: number;
  /** The next route of the same audience, which is no shorter. */
  next: Route | undefined;
  record: Change | undefined;
}

function extend(node: Node, below?: Route): Route {
  return { node, below, length: below ? below.length + 1 : 0, next: undefined, record: undefined };
}

/**
 * The routes to `start` from itself and its ancestors, breadth first. The search ends once it has
 * met every deep tap on the island, which spares it most of a graph with back-pointers.
 */
export function routesTo(start: Node): Route {
  const first = extend(start);
  if (start.isLinked) climb(first);
  return first;
}

function climb(first: Route): void {
  const start = first.node;
  const seen = (start.lastSearch = nextSearchId());
  let missing = start.group!.whole.watched - (start.watch?.deepTaps.size ? 1 : 0);
  for (let route: Route | undefined = first, last = first; route && missing; route = route.next) {
    const { soleParent: only, parentLinks: parents } = route.node;
    const count = parents ? parents.links.length : only ? 1 : 0;
    for (let index = 0; index < count && missing; index++) {
      const parent: Node = only ?? parents!.links[index].parent;
      if (parent.lastSearch === seen) continue;
      parent.lastSearch = seen;
      last = last.next = extend(parent, route);
      if (parent.watch?.deepTaps.size) missing--;
    }
  }
}

export function tapsOn(route: Route): readonly Attached[] {
  const watch = route.node.watch!;
  return (route.below ? watch.deepTaps : watch.taps).list;
}

/** The route's keys. If an unheard write to an original has cut it, those of the next best. */
export function pathOf(route: Route): unknown[] | undefined {
  const path = new Array<unknown>(route.length);
  for (let step = route, index = 0; step.below; step = step.below) {
    if ((path[index++] = keyOf(step.node, step.below.node)) === ABSENT) return detour(route, step);
  }
  return path;
}

function detour(route: Route, cut: Route): unknown[] | undefined {
  removeParent(cut.below!.node, cut.node, Infinity);
  let bottom = cut;
  while (bottom.below) bottom = bottom.below;
  let other: Route | undefined = routesTo(bottom.node);
  while (other && other.node !== route.node) other = other.next;
  return other && pathOf(other);
}

/** The record for listeners at the top of the route. */
export function recordFor(change: Change, route: Route): Change | undefined {
  if (!route.below) return change;
  if (route.record) return route.record;
  const path = pathOf(route);
  return path && (route.record = { ...change, path });
}

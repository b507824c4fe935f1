/** The ways from a changed node up to those who watch it, and the paths that these ways spell. */
import { ABSENT } from '../../util/values';
import type { Change } from '../change';
import type { Node } from './node';
import { keyOf, nextSearchId, removeParent } from './parents';

/** A shortest way from `node` down to the node that changed. */
export interface Route {
  readonly node: Node;
  /** The rest of the way. It is missing where `node` is the one that changed. */
  readonly below: Route | undefined;
  /** The number of keys in its path. */
  readonly length: number;
  /** The next route to the same changed node, which is no shorter. */
  nextRoute: Route | undefined;
  /** The record with this route's path, which all listeners on `node` share. */
  record: Change | undefined;
}

function extend(node: Node, below?: Route): Route {
  return {
    node,
    below,
    length: below ? below.length + 1 : 0,
    nextRoute: undefined,
    record: undefined,
  };
}

/** The routes to `changed` from itself and its ancestors, as a list that `nextRoute` chains. */
export function routesTo(changed: Node): Route {
  const first = extend(changed);
  if (changed.isLinked && (changed.soleParent ?? changed.parentLinks)) climb(first);
  return first;
}

/**
 * Goes breadth first, and stops once it has met every watched node of the group. That spares it
 * most of a graph with back-pointers.
 */
function climb(first: Route): void {
  const start = first.node;
  const search = (start.lastSearch = nextSearchId());
  let missing = start.group!.whole.deepTapped - (start.watchers?.deepCount ? 1 : 0);
  for (
    let route: Route | undefined = first, last = first;
    route && missing;
    route = route.nextRoute
  ) {
    const { soleParent, parentLinks } = route.node;
    const count = parentLinks ? parentLinks.links.length : soleParent ? 1 : 0;
    for (let index = 0; index < count && missing; index++) {
      const parent: Node = soleParent ?? parentLinks!.links[index].parent;
      if (parent.lastSearch === search) continue;
      parent.lastSearch = search;
      last = last.nextRoute = extend(parent, route);
      if (parent.watchers?.deepCount) missing--;
    }
  }
}

/** The keys along the route, or nothing if its top no longer holds the changed node. */
export function pathOf(route: Route): unknown[] | undefined {
  const path = new Array<unknown>(route.length);
  for (let step = route, index = 0; step.below; step = step.below) {
    if ((path[index++] = keyOf(step.node, step.below.node)) === ABSENT) return detour(route, step);
  }
  return path;
}

/** An unheard write has cut the route at `cut`. Drops that link, and tries another route. */
function detour(route: Route, cut: Route): unknown[] | undefined {
  removeParent(cut.below!.node, cut.node, Infinity);
  let bottom = cut;
  while (bottom.below) bottom = bottom.below;
  let other: Route | undefined = routesTo(bottom.node);
  while (other && other.node !== route.node) other = other.nextRoute;
  return other && pathOf(other);
}

/**
 * The record for listeners at the top of the route, unless that no longer holds the changed node.
 */
export function recordOn(route: Route, change: Change): Change | undefined {
  if (!route.below) return change;
  if (route.record) return route.record;
  const path = pathOf(route);
  return path && (route.record = { ...change, path });
}

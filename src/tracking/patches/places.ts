/**
 * Finds every path from the root to a changed node. Patches describe a tree, so a shared node needs
 * an operation for each of its paths.
 */
import { isShared, keyOf, keysOf, parentsOf, type Node, type Route } from '../../core/ports/graph';
import { hasDataAt } from '../../data/kinds';
import { addToList } from '../../util/lists-by-key';
import { ABSENT } from '../../util/values';
import { SHARING_REMEDY } from '../json/walk';
import type { PatchFormat } from './formats';

const MAX_ROUTES = 10_000;

/**
 * A node and one path to it. The node is the changed one, or an ancestor that is replaced whole.
 */
export interface Place {
  readonly node: Node;
  readonly path: unknown[];
}

/**
 * The rest of a path, as a linked list. Paths share their tails, so they can be counted against the
 * limit before any array is built.
 */
interface PathTail {
  /** Where the path ends. */
  readonly node: Node;
  /** Both are missing at that end. */
  readonly key?: unknown;
  readonly rest?: PathTail;
}

export function placesOf(changed: Node, route: Route, format: PatchFormat): Place[] {
  let step: Route | undefined = route;
  while (step?.below && !isShared(step.below.node)) step = step.below;
  return step?.below ? allPlaces(changed, route.node, format) : onlyPlace(route, format);
}

/** The usual case, in which nothing on the route is shared. */
function onlyPlace(route: Route, format: PatchFormat): Place[] {
  const path: unknown[] = [];
  let step = route;
  for (; step.below && !format.isWhole(step.node); step = step.below) {
    const segment = segmentFor(step.node, keyOf(step.node, step.below.node), format);
    if (segment === ABSENT) return [];
    path.push(segment);
  }
  return [{ node: step.node, path }];
}

export function allPlaces(changed: Node, root: Node, format: PatchFormat): Place[] {
  const childrenToward = new Map<Node, Node[]>([[changed, []]]);
  for (const child of childrenToward.keys()) {
    if (child === root) continue;
    for (const parent of parentsOf(child)) addToList(childrenToward, parent, child);
  }

  const known = new Map<Node, PathTail[]>();
  function tailsFrom(node: Node): PathTail[] {
    if (node === changed || format.isWhole(node)) return [{ node }];
    let tails = known.get(node);
    if (tails) return tails;
    known.set(node, (tails = []));
    for (const child of childrenToward.get(node) ?? []) {
      const keys = keysOf(node, child).map((key) => segmentFor(node, key, format));
      for (const key of keys.filter((each) => each !== ABSENT)) {
        for (const rest of tailsFrom(child)) tails.push({ node: rest.node, key, rest });
        if (tails.length <= MAX_ROUTES) continue;
        throw new RangeError(
          `This value is held in over ${MAX_ROUTES} places, and a patch would have to name each. ` +
            SHARING_REMEDY,
        );
      }
    }
    return tails;
  }

  return tailsFrom(root).map((start): Place => {
    const path: unknown[] = [];
    for (let tail = start; tail.rest; tail = tail.rest) path.push(tail.key);
    return { node: start.node, path };
  });
}

/** How a path names the child at `key`, or `ABSENT` if patches leave that key out. */
function segmentFor(parent: Node, key: unknown, format: PatchFormat): unknown {
  const { kind, target } = parent;
  if (kind === 'array') return typeof key === 'number' ? key : ABSENT;
  if (!hasDataAt(parent, key, format.purpose)) return ABSENT;
  return kind === 'set' ? format.member(target, key) : key;
}

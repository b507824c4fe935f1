/** Errors about incoming data, which say where in the state it was to go. */
import { nodeOf, selfAndAncestors, type Node } from '../core/ports/graph';
import { reasonOf } from '../util/errors';
import { formatPath } from '../util/pointer';
import { arrivals } from './arrival';
import { forEachOwned } from './node-roles';
import type { FieldRole } from './roles';

export function dataError(path: readonly unknown[], problem: string, remedy: string): TypeError {
  return new TypeError(`Found ${problem} at ${formatPath(path)}. ${remedy}`);
}

/** Calls the role's `make` or `find`. `pathOf` is asked only if that throws. */
export function callRole(
  role: FieldRole,
  data: unknown,
  owner: object,
  pathOf: () => unknown[],
): unknown {
  try {
    return role.callback!(data, owner);
  } catch (cause) {
    const where = formatPath(pathOf());
    throw new Error(`The function of ${role.roleName}() threw at ${where}: ${reasonOf(cause)}`, {
      cause,
    });
  }
}

/**
 * The path to `wanted` from the root that data is coming into, or else from the highest node above
 * it. It searches the state, so it is for errors only.
 */
export function pathTo(wanted: Node): unknown[] {
  const roots = [arrivals.open?.root ?? wanted, [...selfAndAncestors(wanted)].at(-1)!];
  for (const root of arrivals.open ? roots : roots.reverse()) {
    const paths = new Map<Node, unknown[]>([[root, []]]);
    for (const [node, path] of paths) {
      if (node === wanted) return path;
      forEachOwned(node, (value, key) => {
        const child = nodeOf(value);
        if (child && !paths.has(child)) paths.set(child, [...path, key]);
      });
    }
  }
  return [];
}

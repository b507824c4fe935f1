/**
 * The `path` option. It taps each container on the path and the value at its end, and moves those
 * taps as values are replaced. A write elsewhere never meets them, however many there are.
 */
import type { Change } from './change';
import { newValueOf, type Edit } from './edit';
import type { InstanceNode, Node } from './node';
import { withReadHook } from './read';
import { nodeOf } from './registry';
import { pathOf, type Route } from './route';
import { attachTap } from './tap';
import { ABSENT, isObject, toIndex } from './values';

/** Given for a guard, which is told before the change: what `change` will leave at `key`. */
export type Foresee = (change: Change, key: unknown) => unknown;

export function attachAtPath(
  root: Node,
  path: readonly unknown[],
  deep: boolean,
  foresee: Foresee | undefined,
  hear: (record: Change) => void,
): () => void {
  /** The values along the path, from the root on, and the detachers of their taps. */
  let values: unknown[] = [];
  const detachers: ((() => void) | undefined)[] = [];
  // With a cycle, one edit can be both on the path and below its end.
  const heard = new WeakSet<Edit>();

  function tell(edit: Edit, level: number, rest: unknown[] | undefined): void {
    if (!rest || edit.detail?.quiet || heard.has(edit)) return;
    heard.add(edit);
    const above = path.slice(0, level).map((key, index) => normalise(values[index], key));
    hear({ ...edit.change, path: above.concat(rest) });
  }

  function tapAt(node: Node, level: number): () => void {
    if (level === path.length) {
      const below = (edit: Edit, route: Route): void => tell(edit, level, pathOf(route));
      return attachTap(node, foresee ? { deep, guard: below } : { deep, see: below });
    }
    const guard = (edit: Edit): void => {
      const next = foresee!(edit.change, path[level]);
      if (!Object.is(walk(next, path.slice(level + 1)).at(-1), values.at(-1)))
        tell(edit, level, []);
    };
    const see = (edit: Edit): void => {
      const before = values.at(-1);
      follow();
      if (!foresee && !Object.is(before, values.at(-1))) tell(edit, level, []);
    };
    return attachTap(node, { deep: false, see, guard: foresee && guard });
  }

  function follow(): void {
    const before = values;
    values = walk(root.target, path);
    values.forEach((value, level) => {
      if (value === before[level]) return;
      const node = nodeOf(value);
      detachers[level]?.();
      detachers[level] = node && tapAt(node, level);
    });
  }

  withReadHook(null, follow);
  return () => detachers.forEach((detach) => detach?.());
}

function walk(start: unknown, path: readonly unknown[]): unknown[] {
  const values = [start];
  for (const key of path) values.push(valueAt(values.at(-1), key));
  return values;
}

function contentsOf(value: unknown): InstanceNode['contents'] {
  return (nodeOf(value) as InstanceNode | undefined)?.contents;
}

function valueAt(container: unknown, key: unknown): unknown {
  const contents = contentsOf(container);
  const entry = contents ? contents.read(key) : ABSENT;
  if (entry !== ABSENT || !isObject(container) || isObject(key)) return entry;
  return (key as PropertyKey) in container ? Reflect.get(container, key as PropertyKey) : ABSENT;
}

/** A key as records spell it: an index as a number, any other property name as a string. */
function normalise(container: unknown, key: unknown): unknown {
  if (contentsOf(container) || (typeof key !== 'string' && typeof key !== 'number')) return key;
  return Array.isArray(container) && toIndex(key) >= 0 ? +key : `${key}`;
}

/** What the change's target will hold at `key` once the change is stored. */
export function valueAfter(change: Change, segment: unknown): unknown {
  const { target } = change;
  const key = normalise(target, segment);
  if (change.type === 'splice') {
    const { index, added, removed } = change;
    const growth = added.length - removed.length;
    if (key === 'length') return (target as unknown[]).length + growth;
    if (typeof key === 'number' && key >= index) {
      const inside = key < index + added.length;
      return inside ? valueAt(added, key - index) : valueAt(target, key - growth);
    }
  } else if (change.type !== 'call' && [key].includes(change.key)) {
    return newValueOf(change);
  }
  return valueAt(target, key);
}

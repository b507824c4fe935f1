/**
 * The `path` option. It taps each container on the path and the value at its end, and moves those
 * taps as values are replaced. A write elsewhere never meets them, however many there are.
 */
import { toIndex } from '../../util/arrays';
import { ABSENT, isObject } from '../../util/values';
import type { Change } from '../change';
import type { Edit } from '../commit/edit';
import type { InPlaceNode, Node } from '../graph/node';
import { nodeOf } from '../graph/registry';
import { pathOf, type Route } from '../graph/routes';
import { withoutTracking } from '../read-hook';

/** One observed value on the path. */
export interface PathStop {
  readonly node: Node;
  /** The keys from here to the path's end. */
  readonly keysLeft: readonly unknown[];
  /** Passes an edit on as a record. `route` leads from here to the edit. */
  hear(edit: Edit, route: Route): void;
  /** Moves the taps to the values that are on the path now. Returns whether its end has changed. */
  follow(): boolean;
  /** The value at the path's end, as of the last `follow`. */
  endValue(): unknown;
}

/**
 * Calls `attach` for each observed value on the path, now and later. Returns a function that ends
 * it.
 */
export function followPath(
  root: Node,
  given: readonly unknown[],
  listener: (record: Change) => void,
  attach: (stop: PathStop) => () => void,
): () => void {
  const path = [...given];
  /** The values along the path, from the root on, and the functions that detach their taps. */
  let values: unknown[] = [];
  const detachers: ((() => void) | undefined)[] = [];
  // With a cycle, one edit can be both on the path and below its end.
  const heard = new WeakSet<Edit>();
  const endValue = (): unknown => values.at(-1);

  function follow(): boolean {
    const before = values;
    values = valuesAlong(root.target, path);
    values.forEach((value, level) => {
      if (value === before[level]) return;
      const node = nodeOf(value);
      function hear(edit: Edit, route: Route): void {
        const below = pathOf(route);
        if (!below || edit.detail?.quiet || heard.has(edit)) return;
        heard.add(edit);
        const above = path.slice(0, level).map((key, index) => spellKey(values[index], key));
        listener({ ...edit.change, path: above.concat(below) });
      }
      detachers[level]?.();
      detachers[level] =
        node && attach({ node, keysLeft: path.slice(level), hear, follow, endValue });
    });
    return !Object.is(before.at(-1), endValue());
  }

  withoutTracking(follow);
  return () => detachers.forEach((detach) => detach?.());
}

/** `start`, and the value at each key of the path in turn. A missing one is `ABSENT`. */
export function valuesAlong(start: unknown, path: readonly unknown[]): unknown[] {
  const values = [start];
  for (const key of path) values.push(valueUnder(values.at(-1), key));
  return values;
}

function entriesIn(value: unknown): InPlaceNode['contents'] {
  return (nodeOf(value) as InPlaceNode | undefined)?.contents;
}

/** What `container` holds or inherits at `key`, or `ABSENT`. */
export function valueUnder(container: unknown, key: unknown): unknown {
  const contents = entriesIn(container);
  const entry = contents ? contents.read(key) : ABSENT;
  if (entry !== ABSENT || !isObject(container) || isObject(key)) return entry;
  return (key as PropertyKey) in container ? Reflect.get(container, key as PropertyKey) : ABSENT;
}

/** A key as records spell it: an index as a number, any other property name as a string. */
export function spellKey(container: unknown, key: unknown): unknown {
  if (entriesIn(container) || (typeof key !== 'string' && typeof key !== 'number')) return key;
  return Array.isArray(container) && toIndex(key) >= 0 ? +key : `${key}`;
}

export type Fields = Record<PropertyKey, unknown>;

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null;

/** Keys and values in iteration order. Array indexes are numbers and holes are left out. */
export function entriesOf(container: object): [unknown, unknown][] {
  if (container instanceof Date) return [['time', container.getTime()]];
  if (container instanceof Map || container instanceof Set) return [...container.entries()];
  const entries = Object.entries(container);
  return Array.isArray(container) ? entries.map(([key, item]) => [Number(key), item]) : entries;
}

/** Follows a record's path from `root`. */
export function resolvePath(root: unknown, path: readonly unknown[]): unknown {
  return path.reduce((at, key) => {
    if (at instanceof Map) return at.get(key);
    if (at instanceof Set) return at.has(key) ? key : undefined;
    return (at as Fields | undefined)?.[key as PropertyKey];
  }, root);
}

/** Every container reachable from `root`, breadth first, with the length of its shortest route. */
export function depthsFrom(root: object): Map<object, number> {
  const depths = new Map([[root, 0]]);
  for (const [container, depth] of depths) {
    for (const [, child] of entriesOf(container)) {
      if (isObject(child) && !depths.has(child)) depths.set(child, depth + 1);
    }
  }
  return depths;
}

export const containersOf = (root: object) => [...depthsFrom(root).keys()];

function kindOf(container: object) {
  if (Array.isArray(container)) return `Array(${container.length})`;
  return [Map, Set, Date].find((type) => container instanceof type)?.name ?? 'Object';
}

/**
 * Describes a graph so that two descriptions are equal exactly when contents, holes, order, sharing
 * and cycles are. Whether a container is observed makes no difference.
 */
export function shapeOf(root: unknown, { keyOrder = true, sharing = true } = {}): unknown {
  const ids = new Map<object, number>();
  const describe = (value: unknown): unknown => {
    if (!isObject(value)) return value;
    if (sharing && ids.has(value)) return { sameAs: ids.get(value) };
    ids.set(value, ids.size);
    const kind = kindOf(value);
    const entries = entriesOf(value);
    if (kind === 'Object' && !keyOrder) entries.sort(([a], [b]) => (`${a}` < `${b}` ? -1 : 1));
    return { [kind]: entries.map(([key, child]) => [key, describe(child)]) };
  };
  return describe(root);
}

/** An unobserved deep copy that keeps holes, sharing and cycles. */
export function plainCopy<T>(value: T, copies = new Map<object, unknown>()): T {
  if (!isObject(value)) return value;
  if (copies.has(value)) return copies.get(value) as T;
  const copy = emptyLike(value);
  copies.set(value, copy);
  for (const [key, child] of entriesOf(value)) put(copy, key, plainCopy(child, copies));
  return copy as T;
}

function emptyLike(container: object): object {
  if (Array.isArray(container)) return new Array(container.length);
  if (container instanceof Map) return new Map();
  if (container instanceof Set) return new Set();
  return container instanceof Date ? new Date(0) : {};
}

export function put(container: object, key: unknown, value: unknown): void {
  if (container instanceof Map) container.set(key, value);
  else if (container instanceof Set) container.add(value);
  else if (container instanceof Date) container.setTime(value as number);
  else (container as Fields)[key as PropertyKey] = value;
}

export function remove(container: object, key: unknown): void {
  if (container instanceof Map || container instanceof Set) container.delete(key);
  else delete (container as Fields)[key as PropertyKey];
}

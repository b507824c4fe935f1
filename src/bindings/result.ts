/** Makes what a function returns fit to hand to a UI library, which compares by identity. */
import { findNode, Taken } from '../core/registry';
import { isObject } from '../core/values';
import { kindOf } from '../owners/inspect';
import { snapshot, type Snapshot } from '../tracking/snapshot';

/** Wrappers that a function builds are shallow. What lies deeper is taken as it is. */
const MAX_DEPTH = 100;

/** The last result that was handed out. */
export interface Last {
  value?: unknown;
}

/** `value` with snapshots in place of observed values, or the last result if that is the same. */
export function toResult<T>(value: T, last: Last): Snapshot<T> {
  const result = isObject(value) ? withSnapshots(value, new Map(), 0) : value;
  if (!sameContent(result, last.value)) last.value = result;
  return last.value as Snapshot<T>;
}

/** Plain data that no state holds, such as the array that `filter` gives, but no React element. */
function isWrapper(value: unknown): value is object {
  return isObject(value) && !Taken.from(value) && !!kindOf(value) && !('$$typeof' in value);
}

function entriesOf(value: object): [unknown, unknown][] {
  if (value instanceof Map || value instanceof Set) return [...value.entries()];
  if (value instanceof Date) return [['time', value.getTime()]];
  const keys = Reflect.ownKeys(value);
  return keys.map((key) => [key, Reflect.get(value, key)]);
}

function withSnapshots(value: unknown, done: Map<object, unknown>, depth: number): unknown {
  if (isObject(value) && findNode(value)) return snapshot(value);
  if (depth > MAX_DEPTH || !isWrapper(value)) return value;
  if (done.has(value)) return done.get(value);
  done.set(value, value);
  const entries = entriesOf(value);
  const parts = entries.map(([, part]) => withSnapshots(part, done, depth + 1));
  if (entries.every(([, part], at) => Object.is(part, parts[at]))) return value;
  let copy: object;
  if (value instanceof Set) copy = new Set(parts);
  else if (value instanceof Map) copy = new Map(entries.map(([key], at) => [key, parts[at]]));
  else {
    copy = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
    // Defined, because assigning a key named `__proto__` would set the prototype.
    entries.forEach(([key], at) =>
      Object.defineProperty(copy, key as PropertyKey, {
        value: parts[at],
        writable: true,
        enumerable: Object.prototype.propertyIsEnumerable.call(value, key as PropertyKey),
      }),
    );
  }
  done.set(value, copy);
  return copy;
}

/**
 * Compares wrappers, and snapshots of derived state, by what they hold. Any other snapshot stands
 * for its source, so two of them are the same only if they are one.
 */
export function sameContent(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || !isObject(a)) return Object.is(a, b);
  const met = new Map<unknown, unknown>();
  const pairs: [unknown, unknown][] = [[a, b]];
  for (const [left, right] of pairs) {
    if (Object.is(left, right)) continue;
    if (met.has(left)) {
      if (met.get(left) === right) continue;
      return false;
    }
    if (!isAnonymous(left) || !isAnonymous(right) || kindOf(left) !== kindOf(right)) return false;
    met.set(left, right);
    const [mine, theirs] = [entriesOf(left), entriesOf(right)];
    if (mine.length !== theirs.length) return false;
    for (const [at, [key, part]] of mine.entries()) {
      if (!Object.is(key, theirs[at][0])) return false;
      pairs.push([part, theirs[at][1]]);
    }
  }
  return true;
}

function isAnonymous(value: unknown): value is object {
  return isWrapper(value) || (isObject(value) && !!Taken.from(value)?.derived);
}

/** Makes what a function returns fit to hand to a UI library, which compares by identity. */
import type { Snapshot } from '../copying/snapshot-types';
import { findNode, snapshotSources } from '../core/ports/graph';
import { onRollback } from '../core/ports/taking-back';
import { hasFieldsOnly } from '../data/fields';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { snapshot } from '../tracking/snapshots/snapshot';
import { withoutVue } from '../util/foreign';
import { describeOwn } from '../util/properties';
import { isObject } from '../util/values';

/** Wrappers that a function builds are shallow. What lies deeper is taken as it is. */
const MAX_DEPTH = 100;

/** The last result that was handed out. */
export interface LastResult {
  value?: unknown;
}

/** `value` with snapshots in place of observed values, or the last result if that is the same. */
export function toResult<T>(value: T, last: LastResult): Snapshot<T> {
  const result = isObject(value) ? withSnapshots(value, new Map(), 0) : value;
  const before = last.value;
  if (sameContent(result, before)) return before as Snapshot<T>;
  onRollback(() => (last.value = before));
  return (last.value = result) as Snapshot<T>;
}

/** Plain data that no state holds, such as the array that `filter` gives. */
function isWrapper(value: unknown): value is object {
  return isObject(value) && !snapshotSources.get(value) && !!kindOf(value);
}

/** Runs no getter: one stands for its own value. */
function partsOf(value: object): [unknown, unknown][] {
  const kind = kindOf(value)!;
  if (Array.isArray(value)) return [['length', value.length], ...entriesOf(value, kind)];
  if (!hasFieldsOnly(kind)) return [...entriesOf(value, kind)];
  return Reflect.ownKeys(value).map((key) => {
    const property = describeOwn(value, key)!;
    return [key, property.get ?? property.value];
  });
}

function withSnapshots(value: unknown, done: Map<object, unknown>, depth: number): unknown {
  const node = isObject(value) && findNode(withoutVue(value));
  if (node) return snapshot(node.target);
  if (depth > MAX_DEPTH || !isWrapper(value)) return value;
  if (done.has(value)) return done.get(value);
  done.set(value, value);
  const before = partsOf(value);
  const after = before.map(([key, part]) => [key, withSnapshots(part, done, depth + 1)] as const);
  if (after.some(([, part], at) => !Object.is(part, before[at][1]))) {
    done.set(value, copyWith(value, after));
  }
  return done.get(value);
}

function copyWith(value: object, entries: (readonly [unknown, unknown])[]): object {
  const kind = kindOf(value)!;
  if (!hasFieldsOnly(kind)) {
    const copy = DATA[kind].empty();
    for (const [key, part] of entries) {
      if (kind === 'array') (copy as unknown[])[key as number] = part;
      else DATA[kind].putAt(copy, key, part);
    }
    return copy;
  }
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(value);
  for (const [key, part] of entries) if (isObject(part)) properties[key as string].value = part;
  return Object.create(Object.getPrototypeOf(value), properties);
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
    const [mine, theirs] = [partsOf(left), partsOf(right)];
    if (mine.length !== theirs.length) return false;
    for (const [at, [key, part]] of mine.entries()) {
      if (!Object.is(key, theirs[at][0])) return false;
      pairs.push([part, theirs[at][1]]);
    }
  }
  return true;
}

function isAnonymous(value: unknown): value is object {
  return isWrapper(value) || (isObject(value) && !!snapshotSources.get(value)?.derived);
}

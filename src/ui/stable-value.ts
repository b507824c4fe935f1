/**
 * Prepares what a function returns for a UI library, which compares by identity: observed values
 * become snapshots, and a result with unchanged content stays the same object.
 */
import type { Snapshot } from '../copying/snapshot-types';
import { nodeOfEitherForm, snapshotSources } from '../core/ports/graph';
import { onRollback } from '../core/ports/taking-back';
import { hasFieldsOnly } from '../data/fields';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { snapshot } from '../tracking/snapshots/snapshot';
import { withoutVue } from '../util/foreign';
import { describeOwn } from '../util/properties';
import { isObject } from '../util/values';

/**
 * How deep to look for observed values in the plain data that a function returns. Such data is
 * normally shallow, and anything deeper is passed on as it is.
 */
const MAX_DEPTH = 100;

/** The last result that was handed out. */
export interface LastValue {
  value?: unknown;
}

/** `value` with snapshots in place of observed values, or the last result if the two are equal. */
export function toStableValue<T>(value: T, last: LastValue): Snapshot<T> {
  const result = isObject(value) ? withSnapshots(value, new Map(), 0) : value;
  const before = last.value;
  if (sameContent(result, before)) return before as Snapshot<T>;
  onRollback(() => (last.value = before));
  return (last.value = result) as Snapshot<T>;
}

/**
 * Whether `value` is a container that the function built, such as the array that `filter` returns,
 * rather than a snapshot.
 */
function isWrapper(value: unknown): value is object {
  return isObject(value) && !snapshotSources.get(value) && !!kindOf(value);
}

/** The keys and values of a container. A getter is not run: its function is listed as the value. */
function partsOf(value: object): [unknown, unknown][] {
  const kind = kindOf(value)!;
  if (Array.isArray(value)) return [['length', value.length], ...entriesOf(value, kind)];
  if (!hasFieldsOnly(kind)) return [...entriesOf(value, kind)];
  return Reflect.ownKeys(value).map((key) => {
    const property = describeOwn(value, key)!;
    return [key, property.get ?? property.value];
  });
}

/** Replaces observed values with snapshots. A wrapper is copied only if a part was replaced. */
function withSnapshots(value: unknown, converted: Map<object, unknown>, depth: number): unknown {
  const node = isObject(value) && nodeOfEitherForm(withoutVue(value));
  if (node) return snapshot(node.target);
  if (depth > MAX_DEPTH || !isWrapper(value)) return value;
  if (converted.has(value)) return converted.get(value);
  converted.set(value, value);
  const before = partsOf(value);
  const after = before.map(
    ([key, part]) => [key, withSnapshots(part, converted, depth + 1)] as const,
  );
  if (after.some(([, part], at) => !Object.is(part, before[at][1]))) {
    converted.set(value, copyWith(value, after));
  }
  return converted.get(value);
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
 * Compares wrappers, and snapshots of derived state such as a view's result, by their content. Any
 * other snapshot is compared by identity, because it stands for one particular observed value.
 */
export function sameContent(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || !isObject(a)) return Object.is(a, b);
  const pairedWith = new Map<unknown, unknown>();
  const pairs: [unknown, unknown][] = [[a, b]];
  for (const [left, right] of pairs) {
    if (Object.is(left, right)) continue;
    if (pairedWith.has(left)) {
      if (pairedWith.get(left) === right) continue;
      return false;
    }
    if (!comparesByContent(left) || !comparesByContent(right) || kindOf(left) !== kindOf(right))
      return false;
    pairedWith.set(left, right);
    const [mine, theirs] = [partsOf(left), partsOf(right)];
    if (mine.length !== theirs.length) return false;
    for (const [at, [key, part]] of mine.entries()) {
      if (!Object.is(key, theirs[at][0])) return false;
      pairs.push([part, theirs[at][1]]);
    }
  }
  return true;
}

function comparesByContent(value: unknown): value is object {
  return isWrapper(value) || (isObject(value) && !!snapshotSources.get(value)?.derived);
}

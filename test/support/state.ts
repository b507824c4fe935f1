import fc from 'fast-check';
import { containersOf, plainCopy, put, remove, type Fields } from './graph';

export interface StateOptions {
  /** Only what JSON can hold: no Map, Set, Date, `undefined`, NaN or holes. */
  json?: boolean;
  /** Which existing containers an edit may store again. `'shared'` never makes a cycle. */
  links?: 'none' | 'shared' | 'cyclic';
}

const key = fc.constantFrom('a', 'b', 'c', 'd', 'e');
const jsonLeaf = fc.constantFrom<unknown>(0, 1, 2, 3, 'x', 'y', '', true, null);
const anyLeaf = fc.oneof(jsonLeaf, jsonLeaf, fc.constantFrom(undefined, NaN, -0));
const few = { maxLength: 4 };

function valueOf(depth: number, json: boolean): fc.Arbitrary<unknown> {
  const leaf = json ? jsonLeaf : anyLeaf;
  if (depth === 0) return leaf;
  const child = valueOf(depth - 1, json);
  const entries = fc.array(fc.tuple(key, child), few);
  const kinds = [leaf, fc.array(child, few), entries.map((list) => Object.fromEntries(list))];
  if (json) return fc.oneof(...kinds);
  return fc.oneof(
    ...kinds,
    ...kinds,
    entries.map((list) => new Map(list)),
    fc.array(leaf, few).map((members) => new Set(members)),
    fc.nat(3).map((time) => new Date(time)),
  );
}

/**
 * A random tree of plain data under an object. Adoption is in place and fast-check reuses values
 * while it shrinks, so observe a `plainCopy` of it.
 */
export function states({ json = false }: StateOptions = {}): fc.Arbitrary<Fields> {
  const child = valueOf(2, json);
  return fc.record({ a: fc.array(child, few), b: valueOf(3, json), c: child });
}

/** One write, as data that fits any state: its numbers are taken modulo what is there. */
export interface Edit {
  container: number;
  operation: number;
  from: number;
  to: number;
  key: string;
  value: unknown;
  /** Store this existing container instead of `value`. */
  link: number | undefined;
  options: StateOptions;
}

export function edits(options: StateOptions = {}): fc.Arbitrary<Edit> {
  const { json = false, links = 'none' } = options;
  const pick = fc.noBias(fc.nat(839));
  return fc.record({
    container: pick,
    operation: pick,
    from: pick,
    to: pick,
    key,
    value: valueOf(2, json),
    link: links === 'none' ? fc.constant(undefined) : fc.option(pick, { nil: undefined, freq: 2 }),
    options: fc.constant(options),
  });
}

export const editLists = (options?: StateOptions, maxLength = 25) =>
  fc.array(edits(options), { maxLength, size: 'max' });

export const choose = <T>(items: readonly T[], pick: number) => items[pick % items.length];

/** Makes the edit somewhere below `root`, plain or observed alike, and returns what it wrote to. */
export function applyEdit(root: object, edit: Edit): object {
  return applyEditAmong(containersOf(root), edit);
}

/** Like `applyEdit`, among containers that need not be attached to one root. */
export function applyEditAmong(containers: readonly object[], edit: Edit): object {
  const target = choose(containers, edit.container);
  const value = valueFor(edit, target, containers);
  if (Array.isArray(target)) choose(arrayWrites(target, edit, value), edit.operation)();
  else choose(keyedWrites(target, edit, value), edit.operation)();
  return target;
}

function valueFor(edit: Edit, target: object, containers: readonly object[]): unknown {
  if (edit.link !== undefined) {
    const linked = choose(containers, edit.link);
    if (edit.options.links === 'cyclic' || !containersOf(linked).includes(target)) return linked;
  }
  return plainCopy(edit.value);
}

const rank = (item: unknown) => (typeof item === 'number' ? item || 0 : (typeof item).length);

function arrayWrites(list: unknown[], edit: Edit, value: unknown): (() => unknown)[] {
  const { json = false, links = 'none' } = edit.options;
  const from = edit.from % (list.length + 1);
  const to = edit.to % (list.length + 1);
  const writes = [
    () => list.push(value),
    () => list.unshift(value),
    () => list.splice(from, edit.to % 3, value),
    () => list.splice(from, 0, 0, value),
    () => (list[from] = value),
    () => list.pop(),
    () => list.shift(),
    () => list.splice(from, 1),
    () => list.reverse(),
    () => list.sort((a, b) => rank(a) - rank(b)),
    () => list.fill(value, from, links === 'none' ? from + 1 : to),
    () => (list.length = from),
  ];
  if (links !== 'none') writes.push(() => list.copyWithin(from, to));
  if (!json) {
    writes.push(
      () => delete list[from],
      () => (list[list.length + 1] = value),
    );
  }
  return writes;
}

function keyedWrites(target: object, edit: Edit, value: unknown): (() => unknown)[] {
  if (target instanceof Date) return [() => target.setTime(edit.from % 4)];
  const store = () => put(target, edit.key, target instanceof Set ? edit.key : value);
  const writes = [store, store, store, () => remove(target, edit.key)];
  if (target instanceof Map || target instanceof Set) writes.push(() => target.clear());
  return writes;
}

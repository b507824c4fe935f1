import fc from 'fast-check';
import {
  batch,
  createHistory,
  insertAll,
  isObserved,
  observe,
  subscribe,
  transaction,
  view,
} from 'notifying';
import { expect, test } from 'vitest';
import { rolledBack } from '../support/effects';
import { fail } from '../support/recorder';
import { chain, makeInput, measure, measures, operator, TRIPPED } from './chains';

// For a longer search: VIEW_RUNS=20000 VIEW_SEED=1 npm test -- test/views/native
const settings = globalThis.process?.env ?? {};
const numRuns = +(settings.VIEW_RUNS ?? 150);
const seed = +(settings.VIEW_SEED ?? 20_240_229);

const small = fc.nat(4);
const index = fc.nat(60);
const edit = fc.record({
  type: fc.constantFrom(
    ...['add', 'add', 'addMany', 'remove', 'replace', 'move', 'reorder', 'swap', 'hole', 'clear'],
    ...['n', 'n', 'm', 'inner', 'child', 'tags', 'extra', 'editAll'],
    ...['floor', 'key', 'page', 'pivot', 'read', 'read', 'undo', 'redo'],
  ),
  at: index,
  other: index,
  value: small,
});
const { step } = fc.letrec<any>((tie) => ({
  step: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: edit, weight: 3 },
    fc.record({
      type: fc.constantFrom('batch', 'transaction', 'rollback', 'rollback'),
      steps: fc.array(tie('step'), { maxLength: 6 }),
    }),
  ),
}));
const scenario = fc.record({
  items: fc.array(index, { maxLength: 45, size: 'max' }),
  operators: fc.array(operator, { maxLength: 4 }),
  /** Where the chain is cut in two, to make a view of a view. */
  cut: fc.nat(8),
  ending: fc.constantFrom('live', 'live', 'groupBy', 'count', 'sum'),
  measure,
  steps: fc.array(step, { maxLength: 25, size: 'max' }),
});

function makeWorld(kind: string, items: number[]) {
  const shared = observe([{ n: 1 }, { n: 2 }]);
  const rows = Array.from({ length: 30 }, (_, id) =>
    observe<any>({ id, n: id % 5, m: id % 3, child: shared[id % 4] ?? { n: id % 3 }, tags: [1] }),
  );
  const pool = [...rows, 0, 1, 2, 3, undefined];
  const pick = (at: number) => pool[at % pool.length];
  const values = items.map(pick);
  const source: any = observe(
    kind === 'array' ? values : kind === 'set' ? new Set(values) : new Map(values.entries()),
  );
  // A symbol keeps the back-pointer out of JSON.
  rows[7][Symbol('owner')] = source;
  const input = observe(makeInput());
  const history = createHistory(observe({ source, input }));

  function editArray({ type, at, other, value }: any) {
    const [i, j] = [at, other].map((n) => n % (source.length || 1));
    if (type === 'add') source.splice(i, 0, pick(other));
    if (type === 'addMany') insertAll(source, pool.slice(other % 20, at), i);
    if (type === 'remove') source.splice(i, value);
    if (type === 'replace') source[i] = pick(other);
    if (type === 'move') source.splice(j, 0, ...source.splice(i, 1));
    if (type === 'reorder') source.reverse();
    if (type === 'swap') [source[i], source[j]] = [source[j], source[i]];
    if (type === 'hole') delete source[i];
    if (type === 'clear' && value === 0) source.length = 0;
  }

  function editKeyed({ type, at, other, value }: any) {
    const key = [...source.keys()][at % source.size];
    const put = (key: unknown, item: unknown) => source.add?.(item) ?? source.set(key, item);
    const item = source.get?.(key) ?? key;
    if (type === 'add') put(at, pick(other));
    if (type === 'addMany') pool.slice(other % 20, at).forEach((each, n) => put(n, each));
    if (type === 'replace') put(key, pick(other));
    if (type === 'remove' || type === 'move') source.delete(key);
    if (type === 'move') put(key, item);
    if (type === 'clear' && value === 0) source.clear();
  }

  function apply(edit: any) {
    const { type, at, other, value } = edit;
    const row = rows[at % rows.length];
    if (type === 'n' || type === 'm') row[type] = value;
    else if (type === 'inner') row.child.n = value;
    else if (type === 'child') row.child = value ? rows[other % 30].child : { n: other % 4 };
    else if (type === 'tags') row.tags.splice(other % 3, value % 2, ...[value].slice(other % 2));
    else if (type === 'extra') void (value % 2 ? delete row.extra : (row.extra = value));
    else if (type === 'editAll') batch(() => rows.forEach((row) => (row.n = (row.id * at) % 5)));
    else if (type === 'floor' || type === 'page') input[type as 'page'] = value;
    else if (type === 'key') input.key = value % 2 ? 'n' : 'm';
    else if (type === 'pivot') input.pivot = row;
    else if (type === 'undo' || type === 'redo') history[type as 'undo']();
    else (kind === 'array' ? editArray : editKeyed)(edit);
  }
  const contents = () => (kind === 'array' ? source.slice() : [...source.values()]);
  return { source, input, apply, contents };
}

function finishNatively(items: unknown[], ending: string, of: (item: unknown) => number) {
  if (ending === 'count') return { value: items.length };
  if (ending === 'sum') return { value: items.reduce((sum: number, item) => sum + of(item), 0) };
  if (ending === 'live') return items;
  const groups = new Map();
  items.forEach((item) => groups.set(of(item), [...(groups.get(of(item)) ?? []), item]));
  return groups;
}

/** A plain copy of a result that holds the same items. */
function copyOf(result: any): any {
  if (result instanceof Map) return new Map([...result].map(([key, list]) => [key, list.slice()]));
  return Array.isArray(result) ? result.slice() : { ...result };
}

/** Wrappers are compared by content, or else by identity; order and holes count. */
function same(a: any, b: any, byIdentity: boolean, isItem = false): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || isObserved(a)) return false;
  if (isItem && byIdentity) return false;
  if (a instanceof Map) return same([...a], [...b], byIdentity);
  const keys = Object.getOwnPropertyNames(a);
  return (
    `${keys}` === `${Object.getOwnPropertyNames(b)}` &&
    keys.every((key) => same(a[key], b[key], byIdentity, !Array.isArray(a[key])))
  );
}

/** Follows a result by its own records, leaving out those from inside its items. */
function mirrorOf(result: any) {
  const mirror = { value: copyOf(result), calls: 0 };
  const splice = (list: unknown[], { index, removed, added }: any) => {
    expect(same(list.slice(index, index + removed.length), removed, true)).toBe(true);
    return list.slice(0, index).concat(added, list.slice(index + removed.length));
  };
  subscribe(result, (changes: readonly any[]) => {
    const own = changes.filter(({ path }) => path.length <= (result instanceof Map ? 1 : 0));
    if (own.length > 0) mirror.calls++;
    // A record holds the live group, which the rest of the commit may have changed already.
    const current = new Set();
    for (const change of own) {
      const { value } = mirror;
      const [key] = change.path;
      if (Array.isArray(value)) mirror.value = splice(value, change);
      else if (!(value instanceof Map)) value[change.key] = change.value;
      else if (change.type === 'delete') value.delete(change.key);
      else if (change.type === 'splice') {
        if (!current.has(key)) value.set(key, splice(value.get(key), change));
      } else {
        value.set(change.key, change.value.slice());
        current.add(change.key);
      }
    }
  });
  return mirror;
}

function play(kind: string, { items, operators, cut, ending, measure, steps }: any) {
  const { source, input, apply, contents } = makeWorld(kind, items);
  const of = measures[measure](input);
  const isCut = cut <= operators.length;
  const base = isCut ? chain(view(source), operators.slice(0, cut), input).live() : source;
  const result = chain(view(base), operators.slice(isCut ? cut : 0), input)[ending](of);
  const mirror = mirrorOf(result);
  let wasRead: boolean;

  function check() {
    const expected = finishNatively(chain(contents(), operators, input, true), ending, of);
    const actual = copyOf(result);
    if (!same(actual, expected, false)) expect.fail(inspect({ actual, expected }));
  }

  function run(step: any) {
    const body = () => step.steps.forEach(run);
    if (step.type === 'read') {
      wasRead = true;
      check();
    } else if (step.type === 'batch') batch(body);
    else if (step.type === 'transaction') transaction(body);
    else if (step.type === 'rollback') rolledBack(body);
    else apply(step);
  }

  for (const step of steps) {
    const [before, calls] = [copyOf(result), mirror.calls];
    wasRead = false;
    batch(() => run(step));
    check();
    expect(same(mirror.value, copyOf(result), true), 'the mirror follows').toBe(true);
    const isUnchanged = same(before, copyOf(result), true);
    if (step.type === 'rollback') expect(isUnchanged, 'identity is restored').toBe(true);
    // A read in mid-commit shows contents that need records of their own.
    if (step.type === 'rollback' || (isUnchanged && !wasRead)) expect(mirror.calls).toBe(calls);
  }
}

const inspect = (value: unknown) =>
  JSON.stringify(value, (_, part) => (part instanceof Map ? [...part] : (part?.id ?? part)));

test.each(['array', 'set', 'map'])(
  '%s source: any chain equals the native chain, as does a mirror of its records',
  (kind) => {
    const property = fc.property(scenario, (given) => play(kind, given));
    fc.assert(property, { seed, numRuns, includeErrorInReport: true });
  },
  Math.max(numRuns * 100, 30_000),
);

test(
  'a chain whose functions throw now and then is right whenever the native chain has a result',
  () => {
    const property = fc.property(scenario, ({ items, operators, ending, measure, steps }) => {
      const { source, input, apply, contents } = makeWorld('array', items);
      const of = measures[measure](input);
      const result = chain(view(source), operators, input)[ending](of);
      const attempt = (fn: () => unknown) => {
        try {
          return fn();
        } catch (error) {
          const all = error instanceof AggregateError ? error.errors : [error];
          if (all.some((each) => each !== TRIPPED)) throw error;
        }
      };
      const run = (step: any) => {
        if (step.type === 'read') copyOf(result);
        else if (step.type === 'extra') input.trap = step.other % 8;
        else if (!step.steps) apply(step);
        else
          attempt(() =>
            transaction(() => (step.steps.forEach(run), step.type === 'rollback' && fail(TRIPPED))),
          );
      };
      for (const step of [...steps, { type: 'extra', other: 7 }]) {
        attempt(() => run(step));
        const expected = attempt(() =>
          finishNatively(chain(contents(), operators, input, true), ending, of),
        );
        if (expected) expect(same(copyOf(result), expected, false)).toBe(true);
      }
    });
    fc.assert(property, { seed, numRuns, includeErrorInReport: true });
  },
  Math.max(numRuns * 100, 30_000),
);

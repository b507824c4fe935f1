/** Random chains of operators, each with the native calls that it must equal. */
import fc from 'fast-check';
import { snapshot } from 'notifying';
import { fail } from '../support/recorder';

export const TRIPPED = new Error('tripped');

export const makeInput = () => ({ floor: 1, key: 'n', page: 0, trap: -1, pivot: undefined as any });
type Input = ReturnType<typeof makeInput>;

// Each of these takes any item that a source or an earlier map can give.
const unwrap = (item: any): any => (item?.wrapped === true ? unwrap(item.item) : item);
const field = (item: any, key = 'n'): number => {
  const value = unwrap(item);
  return (typeof value === 'object' ? value[key] : value) ?? 0;
};
const inner = (item: any) => field(unwrap(item)?.child);
const tags = (item: any) => (unwrap(item)?.tags ?? []).reduce((a: number, b: number) => a + b, 0);

export const measures: Record<string, (input: Input) => (item: any) => number> = {
  n: () => (item) => field(item),
  constant: () => () => 1,
  inner: () => inner,
  tags: () => tags,
  firstTag: () => (item) => unwrap(item)?.tags?.[1] ?? 0,
  either: () => (item) => (field(item) % 2 ? field(item, 'm') : inner(item)),
  keyCount: () => (item) => Object.keys(Object(unwrap(item))).length,
  whole: () => (item) =>
    typeof unwrap(item) === 'object' ? JSON.stringify(snapshot(unwrap(item))).length % 4 : 0,
  fragile: (input) => (item) => (field(item) === input.trap ? fail(TRIPPED) : field(item)),
  chosenKey: (input) => (item) => field(item, input.key),
  aboveFloor: (input) => (item) => Math.max(0, field(item) - input.floor),
  fromPivot: (input) => (item) => (field(item) + field(input.pivot) + inner(input.pivot)) % 4,
};

export const measure = fc.constantFrom(...Object.keys(measures), 'fragile', 'fragile');
const bound = fc.oneof(fc.integer({ min: -6, max: 12 }), fc.constant(undefined));

export const operator = fc.oneof(
  fc.record({ op: fc.constantFrom('filter', 'sort', 'sort', 'number', 'wrap'), measure }),
  fc.record({ op: fc.constantFrom('child', 'page', 'top') }),
  fc.record({ op: fc.constant('slice'), start: bound, end: bound }),
);

/** Applies `operators` to a view or, with `native`, to a plain array. */
export function chain(start: any, operators: any[], input: Input, native = false) {
  const lazily = (fn: () => number) => (native ? fn() : fn);
  return operators.reduce((list, { op, measure, start, end }) => {
    const of = measures[measure]?.(input);
    if (op === 'filter') return list.filter((item: any) => of(item) % 3 !== 0);
    if (op === 'sort') return list.sort((a: any, b: any) => of(a) - of(b));
    if (op === 'number') return list.map(of);
    if (op === 'wrap') return list.map((item: any) => ({ wrapped: true, item, seen: of(item) }));
    if (op === 'child') return list.map((item: any) => unwrap(item)?.child ?? item);
    if (op === 'slice') return list.slice(start, end);
    if (op === 'top') return list.slice(0, 2);
    return list.slice(
      lazily(() => input.page * 3),
      lazily(() => input.page * 3 + 3),
    );
  }, start);
}

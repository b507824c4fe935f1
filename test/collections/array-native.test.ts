import fc from 'fast-check';
import { NotifyingArray, observe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { shapeOf } from '../support/graph';
import { mirrorOf } from '../support/mirror';
import { check } from '../support/property';
import { fail, outcome, record } from '../support/recorder';

const item = fc.constantFrom<unknown>(0, -0, 1, 2, 3, 10, NaN, 'a', 'b', undefined, null);
const lists = fc.oneof(fc.array(item, { maxLength: 8 }), fc.sparseArray(item, { maxLength: 8 }));
const position = fc.oneof(
  fc.integer({ min: -9, max: 9 }),
  fc.integer({ min: 0, max: 4 }),
  fc.constantFrom<unknown>(
    undefined,
    null,
    NaN,
    Infinity,
    -Infinity,
    -0,
    1.7,
    -0.5,
    '2',
    'x',
    true,
  ),
  fc.constantFrom<unknown>(2 ** 32, [1], { valueOf: () => 1 }, 1n, Symbol('position')),
);
const positions = (maxLength: number) => fc.array(position, { maxLength });
const items = fc.array(item, { maxLength: 3 });
const index = fc.nat(11);
const byText = (a: unknown, b: unknown) => String(b).localeCompare(String(a));
const byType = (a: unknown, b: unknown) => (typeof a).length - (typeof b).length;
const comparers = fc.constantFrom<unknown>(undefined, byText, byType, () => NaN, null, 1, 'x');

const mutators: Record<string, fc.Arbitrary<unknown[]>> = {
  push: items,
  unshift: items,
  pop: positions(1),
  shift: positions(1),
  reverse: positions(1),
  sort: fc.array(comparers, { maxLength: 1 }),
  splice: fc.oneof(
    positions(2),
    fc.tuple(position, position, items).map(([start, count, added]) => [start, count, ...added]),
  ),
  fill: fc.tuple(item, positions(2)).map(([value, range]) => [value, ...range]),
  copyWithin: positions(3),
};

type Write = (list: unknown[]) => unknown;
const labelled = (label: string, write: Write) =>
  Object.assign(write, { [fc.toStringMethod]: () => label });
const invoke = (list: unknown[], name: string, args: unknown[], from: object = list) =>
  Reflect.apply(Reflect.get(from, name), list, args);

const calls = (name: string, from?: object) =>
  mutators[name].map((args) =>
    labelled(`${name}(${fc.stringify(args)})`, (list) => invoke(list, name, args, from)),
  );
const described = { writable: true, enumerable: true, configurable: true };
const lengths = fc.oneof(index, fc.constantFrom<unknown>(-1, 1.5, NaN, '2', null, 2 ** 32, 1n, -0));
const operators: Record<string, fc.Arbitrary<Write>> = {
  'a[i] = x': fc
    .tuple(index, item)
    .map(([i, x]) => labelled(`a[${i}] = ${fc.stringify(x)}`, (list) => (list[i] = x))),
  'a.length = n': lengths.map((n) =>
    labelled(`length = ${fc.stringify(n)}`, (list) => (list.length = n as number)),
  ),
  'delete a[i]': index.map((i) => labelled(`delete a[${i}]`, (list) => delete list[i])),
  'defineProperty of an index': fc
    .tuple(index, item)
    .map(([i, value]) =>
      labelled(`define ${i}`, (list) => Object.defineProperty(list, i, { ...described, value })),
    ),
  'defineProperty of length': lengths.map((value) =>
    labelled(`define length ${fc.stringify(value)}`, (list) =>
      Object.defineProperty(list, 'length', { value }),
    ),
  ),
};
const names = Object.keys(mutators);
const singleWrites = [
  ...names.map((name) => [name, calls(name)] as const),
  ...Object.entries(operators),
];
const borrowed = fc.oneof(...names.map((name) => calls(name, Array.prototype)));
const anyWrite = fc.oneof(borrowed, ...singleWrites.map(([, writes]) => writes));

function resultOf(list: unknown[], write: Write) {
  return outcome(() => {
    const result = write(list);
    return result === list ? 'the list itself' : shapeOf(result);
  });
}

function shallow(source: unknown[]) {
  const list = new NotifyingArray<unknown>(source.length);
  source.forEach((value, i) => (list[i] = value));
  return list;
}

describe.each([
  ['NotifyingArray', shallow],
  ['an adopted array', (source: unknown[]) => observe(source.slice())],
])('%s beside a native array', (_, make) => {
  it.each(singleWrites)('%s acts natively and yields one exact splice, or none', (_, writes) => {
    check(
      fc.property(lists, writes, (source, write) => {
        const native = source.slice();
        const list = make(source);
        const mirror = mirrorOf(list);
        const heard = record(list);

        expect(resultOf(list, write)).toEqual(resultOf(native, write));
        expect(shapeOf([list, mirror])).toEqual(shapeOf([native, native.slice()]));
        const changed = fc.stringify(native) !== fc.stringify(source);
        expect(heard.records.map((change) => change.type)).toEqual(changed ? ['splice'] : []);
      }),
      150,
    );
  });

  it('stays equal through runs of writes, borrowed Array.prototype methods among them', () => {
    check(
      fc.property(lists, fc.array(anyWrite), (source, writes) => {
        const native = source.slice();
        const list = make(source);
        const mirror = mirrorOf(list);
        for (const write of writes) expect(resultOf(list, write)).toEqual(resultOf(native, write));
        expect(shapeOf(list)).toEqual(shapeOf(native));
        expect(shapeOf(mirror)).toEqual(shapeOf(native));
      }),
    );
  });

  it('rolls any run of writes back, holes included', () => {
    check(
      fc.property(lists, fc.array(anyWrite), (source, writes) => {
        const list = make(source);
        const attempt = () => fail(writes.map((write) => resultOf(list, write)));
        outcome(() => transaction(attempt));
        expect(shapeOf(list)).toEqual(shapeOf(source));
      }),
    );
  });

  it('answers reads with odd arguments natively', () => {
    const reads = fc.oneof(
      fc.tuple(fc.constantFrom('at', 'slice', 'flat', 'join', 'toSpliced', 'with'), positions(2)),
      fc.tuple(
        fc.constantFrom('includes', 'indexOf', 'lastIndexOf'),
        fc.tuple(item, positions(1)).map(([value, from]) => [value, ...from]),
      ),
      fc.tuple(
        fc.constantFrom('concat', 'toReversed', 'toSorted', 'toString', 'map', 'reduce'),
        fc.array(fc.oneof(item, lists), { maxLength: 2 }),
      ),
    );
    check(
      fc.property(lists, reads, (source, [name, args]) => {
        const read: Write = (list) => invoke(list, name, args);
        expect(resultOf(make(source), read)).toEqual(resultOf(source, read));
      }),
      1500,
    );
  });

  const visitors = [
    ...['forEach', 'map', 'filter', 'flatMap', 'some', 'every', 'reduce', 'reduceRight'],
    ...['find', 'findIndex', 'findLast', 'findLastIndex'],
  ];

  it.each(visitors)('%s visits the same items, even if its callback writes', (name) => {
    check(
      fc.property(lists, anyWrite, fc.nat(4), positions(1), (source, write, when, extra) => {
        const run = (list: unknown[]) => {
          const visits: unknown[] = [];
          function visit(this: unknown, ...args: unknown[]) {
            visits.push([this, args.pop() === list, args]);
            if (visits.length === when) resultOf(list, write);
            return args[0];
          }
          const result = resultOf(list, () => invoke(list, name, [visit, ...extra]));
          return [result, visits, shapeOf(list)];
        };
        expect(run(make(source))).toEqual(run(source.slice()));
      }),
      60,
    );
  });

  it('has live iterators', () => {
    const kinds = fc.constantFrom('keys', 'values', 'entries');
    check(
      fc.property(lists, kinds, anyWrite, (source, name, write) => {
        const run = (list: unknown[]) => {
          const iterator = invoke(list, name, []) as IterableIterator<unknown>;
          const first = iterator.next();
          resultOf(list, write);
          return [first, ...iterator];
        };
        expect(run(make(source))).toEqual(run(source.slice()));
      }),
    );
  });

  it.each(['splice', 'fill', 'copyWithin'])(
    '%s keeps its records exact when converting an argument writes to the list',
    (name) => {
      for (const meddle of [(l: unknown[]) => l.push(9), (l: unknown[]) => (l.length = 1)]) {
        const list = make([1, 2, 3, 4]);
        const mirror = mirrorOf(list);
        invoke(list, name, [2, { valueOf: () => (meddle(list), 1) }, 3]);
        expect(shapeOf(mirror)).toEqual(shapeOf(list));
      }
    },
  );

  it.each(['freeze', 'seal', 'preventExtensions'] as const)(
    'after Object.%s, fails where the native fails and reports whatever did change',
    (lock) => {
      check(
        fc.property(lists, anyWrite, (source, write) => {
          // No Proxy may accept a frozen length given in another form, such as '2' for 2.
          fc.pre(lock !== 'freeze' || !fc.stringify(write).startsWith('define length'));
          const native = source.slice();
          const list = make(source);
          const mirror = mirrorOf(list);
          (Object[lock] as Write)(native);
          (Object[lock] as Write)(list);
          const expected = resultOf(native, write);
          expect(resultOf(list, write)).toEqual(expected);
          if (!expected.error) expect(shapeOf(list)).toEqual(shapeOf(native));
          expect(shapeOf(mirror)).toEqual(shapeOf(list));
        }),
        400,
      );
    },
  );
});

import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import { applyPatch, clone, observe, onPatch, toJson } from 'notifying';
import { expect, test } from 'vitest';
import { containersOf, plainCopy } from '../../support/graph';
import { check } from '../../support/property';
import { choose } from '../../support/state';

const remove = (path) => ({ op: 'remove' as const, path });

test.each([
  ['a removal has shifted its list', [remove('/1/0'), remove('/0'), remove('/0/0')], [['d']]],
  ['its route is spelled another way', [remove('/1/0'), remove([1, '0'])], [['a'], ['d']]],
  ['its index is text, then a number', [remove(['1', 0]), remove([1, 0])], [['a'], ['d']]],
])('an operation is no repeat because %s', (_, patches, expected) => {
  const state = observe([['a'], ['b', 'c', 'd']]);
  applyPatch(state, patches);
  expect(toJson(state)).toEqual(expected);
});

// Few values and low indexes, so that operations in a row are often alike.
const item = fc.letrec((tie) => ({
  item: fc.oneof({ maxDepth: 3 }, fc.constantFrom('a', 'b'), tie('list'), tie('list')),
  list: fc.array(tie('item'), { minLength: 1, maxLength: 4 }),
})).list;
const pick = fc.noBias(fc.nat(839));
const index = fc.constantFrom(0, 0, 0, 0, 1, 2);
const step = fc.record({
  again: fc.constantFrom(true, true, true, false),
  op: fc.constantFrom('remove', 'add', 'replace', 'move', 'copy'),
  value: fc.constantFrom<unknown>('x', ['y', 'z']),
  to: fc.tuple(pick, index),
  from: fc.tuple(pick, index),
});
const steps = fc.array(step, { maxLength: 12, size: 'max' });

const pointersToLists = (value, pointer = '') =>
  Array.isArray(value)
    ? [pointer, ...value.flatMap((child, at) => pointersToLists(child, `${pointer}/${at}`))]
    : [];

/** RFC 6902 defines a move as a removal and an addition, and the library checks each of those. */
function applyStrictly(document, operation) {
  const copy = structuredClone(document);
  const { op, from, path } = operation;
  if (op === 'move' && path.startsWith(`${from}/`)) throw new Error('A move into itself.');
  const value = from && structuredClone(fastJsonPatch.getValueByPointer(copy, from));
  const parts = from ? [op === 'move' && remove(from), { op: 'add', path, value }] : [operation];
  return fastJsonPatch.applyPatch(copy, structuredClone(parts.filter(Boolean)), true).newDocument;
}

test('random operations on nested lists give what they give in fast-json-patch', () => {
  check(
    fc.property(item, steps, (start, plan) => {
      let expected: any = JSON.parse(JSON.stringify(start));
      const patches = [];
      for (const { again, op, value, to, from } of plan) {
        const pointer = ([list, at]) => `${choose(pointersToLists(expected), list)}/${at}`;
        const kind = (again && patches.at(-1)?.op) || op;
        const rest = kind === 'move' || kind === 'copy' ? { from: pointer(from) } : { value };
        const operation = { op: kind, path: pointer(to), ...rest };
        try {
          expected = applyStrictly(expected, operation);
          patches.push(operation);
        } catch {
          // It does not fit the document as it is by now.
        }
      }
      const state = observe(JSON.parse(JSON.stringify(start)));
      applyPatch(state, patches);
      expect(toJson(state)).toEqual(expected);
    }),
    3000,
  );
});

test('a replica that shares the same lists follows a run of removals', () => {
  check(
    fc.property(item, fc.array(pick, { maxLength: 8 }), (start: any, removals) => {
      const shared = ['p', 'q', 'r', 's'];
      const state = observe(plainCopy(['x', 'y', start, shared, shared]));
      const replica = clone(state);
      const patches = [];
      onPatch(state, (made) => patches.push(...made));
      for (const at of removals) (choose(containersOf(state), at) as unknown[]).shift();
      applyPatch(replica, patches);
      expect(toJson(replica)).toEqual(toJson(state));
    }),
    500,
  );
});

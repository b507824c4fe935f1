import fc from 'fast-check';
import { batch, observe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, entriesOf, plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, record, thrownBy } from '../../support/recorder';
import { applyEdit, edits, states, type Edit } from '../../support/state';

describe.each([
  ['batch', batch],
  ['transaction', transaction],
])('%s', (_, group) => {
  it('returns the result and delivers one commit when the outermost ends', () => {
    const state = observe({ a: 0, list: [0] });
    const heard = record(state);
    const result = group(() => {
      state.a++;
      batch(() => transaction(() => state.list.push(1)));
      state.a--;
      return heard.commits.length;
    });
    expect(result).toBe(0);
    expect(heard.commits).toMatchObject([[{ value: 1 }, { added: [1] }, { value: 0 }]]);
  });

  it('delivers nothing when nothing changed', () => {
    const state = observe({ n: NaN });
    const heard = record(state);
    group(() => (state.n = NaN));
    expect(heard.commits).toEqual([]);
  });

  it('tags records with the innermost origin', () => {
    const state = observe({ n: 0 });
    const heard = record(state);
    const run = () => {
      state.n++;
      group(() => state.n++, { origin: 'inner' });
      thrownBy(() => group(() => fail(), { origin: 'failed' }));
      group(() => state.n++);
    };
    group(run, { origin: 'outer' });
    state.n++;
    expect(heard.records.map(({ origin }) => origin)).toEqual([
      'outer',
      'inner',
      'outer',
      undefined,
    ]);
  });

  it('is closed by a throw', () => {
    const list = observe<number[]>([]);
    const heard = record(list);
    expect(thrownBy(() => group(() => fail('stop')))).toBe('stop');
    list.push(1);
    expect(heard.commits).toHaveLength(1);
  });

  it('refuses an async function, one that returns a promise, and a non-function', () => {
    expect(() => group((async () => {}) as never)).toThrow(TypeError);
    expect(() => group((() => Promise.resolve()) as never)).toThrow(TypeError);
    expect(() => group(undefined as never)).toThrow(TypeError);
  });
});

describe('a batch that throws', () => {
  it('keeps and delivers what was done', () => {
    const list = observe<number[]>([]);
    const heard = record(list);
    expect(() => batch(() => (list.push(1), fail()))).toThrow('refused');
    expect([[...list], heard.commits.length]).toEqual([[1], 1]);
  });
});

describe('a transaction that throws', () => {
  const rollBack = (fn: () => unknown) =>
    expect(() => transaction(() => (fn(), fail()))).toThrow('refused');

  it('restores the order of keys, entries and members', () => {
    const data = () => ({
      fields: { a: 1, b: 2, c: 3 } as Record<string, number>,
      map: new Map(Object.entries({ a: 1, b: 2, c: 3 })),
      set: new Set('abc'),
    });
    const state = observe(data());
    rollBack(() => {
      delete state.fields.a;
      state.fields.a = 1;
      delete state.fields.b;
      state.map.delete('b');
      state.map.set('d', 4).clear();
      state.set.delete('a');
      state.set.add('a');
    });
    expect(shapeOf(state)).toEqual(shapeOf(data()));
  });

  it.each([undefined, NaN, null, 0])('puts the key %s back in its place', (key) => {
    const [set, map] = [observe(new Set([key, 'b'])), observe(new Map<unknown, number>())];
    map.set(key, 1).set('b', 2);
    rollBack(() => (set.delete(key), map.clear()));
    expect([...set, ...map.keys()]).toEqual([key, 'b', key, 'b']);
  });

  it('restores symbol keys, attributes and accessors', () => {
    const [first, second] = [Symbol('first'), Symbol('second')];
    const data = { [first]: 1, [second]: 2, shown: 1 };
    Object.defineProperty(data, 'hidden', { value: 1, configurable: true, writable: true });
    Object.defineProperty(data, 'computed', { get: () => 1, configurable: true, enumerable: true });
    const state = observe(data);
    const describe = () => [Reflect.ownKeys(state), Object.getOwnPropertyDescriptors(state)];
    const before = describe();
    rollBack(() => [first, 'hidden', 'computed'].map((key) => Reflect.deleteProperty(state, key)));
    expect(describe()).toEqual(before);
    rollBack(() => Object.defineProperty(state, 'shown', { value: 2, enumerable: false }));
    rollBack(() => Object.defineProperty(state, 'computed', { value: 2 }));
    expect(describe()).toEqual(before);
  });

  it('relinks what it puts back and unlinks what it takes out', () => {
    const list = observe([{ n: 0 }]);
    const [old, fresh] = [list[0], observe({ n: 0 })];
    const heard = record(list);
    rollBack(() => (list[0] = fresh));
    fresh.n = 1;
    old.n = 2;
    expect(heard.records).toMatchObject([{ path: [0], value: 2 }]);
  });

  it('undoes an edit made to an item while it was out of the tree', () => {
    const state = observe({ todo: [{ done: false }], done: [] as object[] });
    rollBack(() => {
      const [item] = state.todo.splice(0, 1);
      item.done = true;
      state.done.push(item);
    });
    expect(JSON.stringify(state)).toBe('{"todo":[{"done":false}],"done":[]}');
  });

  it('rolls back the start of an async function', () => {
    const state = observe({ n: 0 });
    const heard = record(state);
    expect(() => transaction((async () => state.n++) as never)).toThrow(TypeError);
    expect([state.n, heard.records]).toEqual([0, []]);
  });

  it('rolls back the rest when part of the state was frozen meanwhile', () => {
    const state = observe({ before: 0, child: { n: 0 }, list: [0], after: 0 });
    thrownBy(() =>
      transaction(() => {
        state.before++;
        state.child.n++;
        state.list.push(1);
        [state.child, state.list].forEach(Object.freeze);
        state.after++;
        fail();
      }),
    );
    const heard = record(state);
    expect([state.before, state.after]).toEqual([0, 0]);
    state.after++;
    expect(heard.commits).toHaveLength(1);
  });
});

describe('random nested groups', () => {
  type Step = Edit | Group;
  type Group = { atomic: boolean; throws: boolean; steps: Step[] };
  const edit = edits({ links: 'cyclic' });
  const groups = (depth: number): fc.Arbitrary<Group> =>
    fc.record({
      atomic: fc.constantFrom(true, true, false),
      throws: fc.boolean(),
      steps: fc.array(depth ? fc.oneof(edit, edit, groups(depth - 1)) : edit, { maxLength: 6 }),
    });

  function identities(containers: object[]) {
    return containers.flatMap((container) => [
      (container as unknown[]).length,
      ...entriesOf(container).flat(),
    ]);
  }

  function run(state: object, step: Step): void {
    if (!('steps' in step)) return void applyEdit(state, step);
    const containers = containersOf(state);
    const before = identities(containers);
    const group = step.atomic ? transaction : batch;
    const body = () => step.steps.forEach((inner) => run(state, inner));
    if (!step.throws) return group(body);
    expect(thrownBy(() => group(() => (body(), fail('stop'))))).toBe('stop');
    if (!step.atomic) return;
    const after = identities(containers);
    expect(after.length).toBe(before.length);
    expect(after.findIndex((value, i) => !Object.is(value, before[i]))).toBe(-1);
  }

  const surviving = (step: Step): Edit[] =>
    'steps' in step ? (step.atomic && step.throws ? [] : step.steps.flatMap(surviving)) : [step];

  it('restore state, order and identity, and deliver only the edits that survive', () => {
    check(
      fc.property(states(), groups(2), (data, group) => {
        const [state, twin] = [observe(plainCopy(data)), observe(plainCopy(data))];
        const [heard, expected] = [record(state), record(twin)];
        run(state, group);
        for (const edit of surviving(group)) applyEdit(twin, edit);

        const outline = ({ records }: typeof heard) =>
          records.map(({ type, method, path }) => [type, method, path.length]);
        expect(shapeOf(state)).toEqual(shapeOf(twin));
        expect(outline(heard)).toEqual(outline(expected));
        expect(heard.commits.length).toBe(Math.min(expected.commits.length, 1));
      }),
      250,
    );
  });
});

// One test for each cell of the table of roles in docs/models.md.
import {
  applyPatch,
  clone,
  createHistory,
  hookSetters,
  isObserved,
  observe,
  onPatch,
  reconcile,
  snapshot,
  toJson,
  trackChanges,
} from 'notifying';
import { holds, ignored, local, model, ref } from 'notifying/model';
import { describe, expect, test } from 'vitest';
import { copyOf, loaded, memory, peer, send, textOf } from '../storage/support';
import { record } from '../support/recorder';
import { persist } from 'notifying/persist';

class Thing {
  constructor(
    public id = 0,
    public n = 0,
  ) {
    hookSetters(this);
  }
}

const roles = {
  none: undefined,
  holds: () => holds(() => new Thing()),
  ref: (things) => ref((id) => things.find((thing) => thing.id === id)),
  local: () => local,
  ignored: () => ignored,
};

/** The two ways to make a model, each with one field that has the role. */
const makers = {
  'a class'(fields, value) {
    class Owner {
      field = value;
      constructor() {
        hookSetters(this);
      }
    }
    model(Owner, fields);
    return new Owner();
  },
  'an object': (fields, value) => model(observe({ field: value }), fields),
};

describe.each(Object.keys(makers))('on %s', (form) => {
  function setUp(name) {
    const things = [new Thing(1), new Thing(2)];
    const fields = roles[name] ? { field: roles[name](things) } : {};
    const [first, second] = things;
    return { owner: makers[form](fields, first), first, second };
  }

  /** Everything that is sent or stored while `edit` runs, by each means. */
  async function sentBy(owner, edit) {
    const sent = { json: [], native: [] };
    onPatch(owner, (patches) => sent.json.push(...patches));
    onPatch(owner, (patches) => sent.native.push(...patches), { format: 'native' });
    const { type, updates } = peer(owner);
    const storage = memory();
    const saver = persist(owner, { storage, key: 'k' });
    await saver.flush();
    updates.length = storage.writes.length = 0;
    edit();
    await saver.stop();
    const stored = toJson(await loaded(storage.text));
    const counts = [updates.length, storage.writes.length];
    return { ...sent, copies: [toJson(owner), stored, type.toJSON()], counts };
  }

  describe('a write to the field', () => {
    test.each(['none', 'holds', 'ref', 'local'])('is heard under %s', (name) => {
      const { owner, first, second } = setUp(name);
      const heard = record(owner);
      owner.field = second;
      expect(heard.briefs).toEqual([
        {
          type: 'update',
          path: [],
          method: 'assign',
          key: 'field',
          value: second,
          oldValue: first,
        },
      ]);
    });

    test('is unheard under ignored, and stores the value as it is', () => {
      const { owner } = setUp('ignored');
      const [heard, options] = [record(owner), { retries: 3 }];
      owner.field = options;
      expect([heard.records, owner.field === options, isObserved(options)]).toEqual([
        [],
        true,
        false,
      ]);
    });
  });

  describe('an edit inside its value', () => {
    test.each(['none', 'holds', 'local'])('is heard under %s', (name) => {
      const { owner, first } = setUp(name);
      const heard = record(owner);
      first.n++;
      expect(heard.paths).toEqual([['field']]);
    });

    test.each(['ref', 'ignored'])('is not heard by way of %s, but by another route', (name) => {
      const { owner, first, second } = setUp(name);
      const root = observe({ owner, deep: { down: [first, second] } });
      const [heard, heardAbove] = [record(owner), record(root)];
      first.n++;
      owner.field = second;
      heard.take();
      heardAbove.take();
      first.n++;
      second.n++;
      expect(heard.records).toEqual([]);
      expect(heardAbove.paths).toEqual([0, 1].map((at) => ['deep', 'down', at]));
    });
  });

  describe('snapshot and clone', () => {
    test.each(['none', 'holds', 'local'])('have a copy under %s', (name) => {
      const { owner, first } = setUp(name);
      const copies = [snapshot(owner).field, clone(owner).field];
      first.n++;
      expect(copies.map((copy) => [copy instanceof Thing, copy.n])).toEqual([
        [true, 0],
        [true, 0],
      ]);
    });

    test.each(['ref', 'ignored'])('have the live value under %s', (name) => {
      const { owner, first } = setUp(name);
      const taken = snapshot(owner);
      first.n++;
      expect(snapshot(owner)).toBe(taken);
      for (const copy of [taken, clone(owner), clone(taken)]) expect(copy.field).toBe(first);
      expect(Object.keys(taken)).toEqual(name === 'ref' ? ['field'] : []);
      expect(Object.keys(clone(taken))).toEqual(['field']);
    });

    test.each(['ref', 'ignored'])('a clone has the copy under %s, if there is one', (name) => {
      const { owner, first } = setUp(name);
      const root = observe({ owner, things: [first] });
      for (const copy of [clone(root), clone(snapshot(root))]) {
        expect(copy.things[0]).not.toBe(first);
        expect(copy.owner.field).toBe(copy.things[0]);
        expect(toJson(copy)).toEqual(toJson(root));
      }
    });
  });

  describe('JSON, patches, persist and Yjs', () => {
    const editBoth = ({ owner, second }) => {
      owner.field = second;
      second.n = 5;
    };

    test.each(['none', 'holds'])('carry the data under %s', async (name) => {
      const state = setUp(name);
      const { json, native, copies } = await sentBy(state.owner, () => editBoth(state));
      expect(json).toEqual([
        { op: 'replace', path: '/field', value: { id: 2, n: 0 } },
        { op: 'replace', path: '/field/n', value: 5 },
      ]);
      expect(native.map(({ value }) => value)).toEqual([{ id: 2, n: 0 }, 5]);
      expect(copies).toEqual(Array(3).fill({ field: { id: 2, n: 5 } }));
    });

    test('carry the id under ref', async () => {
      const state = setUp('ref');
      const { json, native, copies } = await sentBy(state.owner, () => editBoth(state));
      expect(json).toEqual([{ op: 'replace', path: '/field', value: 2 }]);
      expect(native).toEqual([{ op: 'replace', path: ['field'], value: 2 }]);
      expect(copies).toEqual(Array(3).fill({ field: 2 }));
    });

    test.each(['local', 'ignored'])('leave the field out under %s', async (name) => {
      const state = setUp(name);
      expect(await sentBy(state.owner, () => editBoth(state))).toEqual({
        json: [],
        native: [],
        copies: [{}, {}, {}],
        counts: [0, 0],
      });
    });
  });

  describe('undo and dirty checks', () => {
    /** Whether each of a write to the field, and an edit inside its value, counts for both. */
    function counts(name) {
      const { owner, first, second } = setUp(name);
      const [history, tracker] = [createHistory(owner), trackChanges(owner)];
      const woken = record(tracker);
      return [() => first.n++, () => (owner.field = second)].map((edit) => {
        edit();
        const answers = [tracker.isDirty(), tracker.paths().length > 0, woken.take().length > 0];
        answers.push(history.undo());
        expect(new Set(answers).size).toBe(1);
        return answers[0];
      });
    }

    test.each([
      ['none', true, true],
      ['holds', true, true],
      ['ref', false, true],
      ['local', false, false],
      ['ignored', false, false],
    ])('under %s, an edit inside counts: %s, and a write: %s', (name, inside, write) => {
      expect(counts(name)).toEqual([inside, write]);
    });

    test('undoing a reference leaves the edits of both targets', () => {
      const { owner, first, second } = setUp('ref');
      const history = createHistory(owner);
      owner.field = second;
      first.n = second.n = 7;
      history.undo();
      expect([owner.field === first, first.n, second.n, history.canUndo]).toEqual([
        true,
        7,
        7,
        false,
      ]);
    });
  });

  describe('incoming data', () => {
    const ways = {
      reconcile: (owner, data) => reconcile(owner, data),
      'a load': async (owner, data) => loaded(await textOf(data), owner),
      'a binding': (owner, data) => peer(owner, copyOf(peer(data).doc)),
      "a peer's edit"(owner, data) {
        const here = peer(owner);
        const there = peer({}, copyOf(here.doc));
        reconcile(there.state, data);
        send(there.doc, here.doc);
      },
    };

    describe.each(Object.keys(ways))('by %s', (way) => {
      test.each(['none', 'holds'])('is written through %s', async (name) => {
        const { owner, first } = setUp(name);
        await ways[way](owner, { field: { id: 1, n: 5 } });
        expect([owner.field === first, first.n]).toEqual([true, 5]);
      });

      test('points a ref elsewhere', async () => {
        const { owner, first, second } = setUp('ref');
        await ways[way](owner, { field: { id: 2, n: 5 } });
        expect(owner.field).toBe(second);
        expect(toJson([first, second])).toEqual([
          { id: 1, n: 0 },
          { id: 2, n: 0 },
        ]);
      });

      test.each(['local', 'ignored'])('leaves %s alone', async (name) => {
        const { owner, first } = setUp(name);
        await ways[way](owner, { field: { id: 1, n: 5 } });
        await ways[way](owner, {});
        expect([owner.field === first, first.n]).toEqual([true, 0]);
      });
    });

    test('by a patch is not written through ref, local or ignored', () => {
      for (const name of ['ref', 'local', 'ignored']) {
        const { owner, first } = setUp(name);
        const patch = [{ op: 'replace' as const, path: '/field/n', value: 5 }];
        expect(() => applyPatch(owner, patch)).toThrow('at /field/n');
        expect(first.n).toBe(0);
      }
    });

    test.each([
      ['none', 'first', 0],
      ['holds', 'first', 0],
      ['ref', 'first', 7],
      ['local', 'second', 7],
      ['ignored', 'second', 7],
    ])('a revert under %s leaves the %s value in the field, and n at %i', (name, which, n) => {
      const state = setUp(name);
      const tracker = trackChanges(state.owner);
      state.first.n = 7;
      state.owner.field = state.second;
      tracker.revert();
      expect([state.owner.field === state[which], state.first.n]).toEqual([true, n]);
    });
  });
});

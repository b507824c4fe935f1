import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import {
  batch,
  hookSetters,
  NotifyingArray,
  notifyingType,
  observe,
  opaque,
  snapshot,
  toJson,
  trackChanges,
  transaction,
} from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, record, thrownBy } from '../../support/recorder';
import { RingBuffer, ringState } from '../../support/ring-buffer';
import { Sensor } from '../../support/sensor';
import { applyEdit, editLists, states } from '../../support/state';

const create = () =>
  observe({ name: 'a', rows: [{ n: 0 }, { n: 1 }, { n: 2 }], byId: new Map([[1, 'one']]) });

describe('a tracker', () => {
  it('says what differs, and is clean once values are put back', () => {
    const state = create();
    const tracker = trackChanges(state);
    state.rows[1].n = 9;
    state.byId.set(2, 'two');
    expect(tracker.paths()).toEqual([
      ['rows', 1, 'n'],
      ['byId', 2],
    ]);
    const asked = [[], ['name'], ['rows'], ['rows', 0], ['rows', '1'], ['byId', 2], ['no', 'such']];
    expect(asked.map(tracker.isDirty)).toEqual([true, false, true, false, true, true, false]);
    state.rows[1] = { n: 1 };
    state.byId.delete(2);
    expect([tracker.isDirty(), tracker.paths(), tracker.patches()]).toEqual([false, [], []]);
  });

  it('is clean exactly when every overwritten value is back, through rollbacks and accepts', () => {
    const write = fc.tuple(
      fc.nat(2),
      fc.nat(1),
      fc.constantFrom('keep', 'keep', 'roll back', 'accept'),
    );
    check(
      fc.property(fc.array(write, { size: 'medium' }), (writes) => {
        const state = observe({ cells: [0, 0], form: { n: 0 } });
        const tracker = trackChanges(state);
        let saved = JSON.stringify(state);
        for (const [at, value, then] of writes) {
          const run = () => (at < 2 ? (state.cells[at] = value) : (state.form.n = value));
          if (then === 'roll back')
            thrownBy(() => transaction(() => (run(), tracker.accept(), fail())));
          else run();
          if (then === 'accept') [saved] = [JSON.stringify(state), tracker.accept()];
          expect(tracker.isDirty()).toBe(JSON.stringify(state) !== saved);
        }
      }),
    );
  });

  it('gives a net patch that follows items as they move', () => {
    const state = create();
    const tracker = trackChanges(state);
    state.rows.shift();
    state.rows[1].n = 7;
    state.rows[1].n = 8;
    state.rows.push({ n: 3 });
    expect(tracker.patches()).toEqual([
      { op: 'remove', path: '/rows/0' },
      { op: 'add', path: '/rows/2', value: { n: 3 } },
      { op: 'replace', path: '/rows/1/n', value: 8 },
    ]);
    expect(tracker.paths()).toEqual([['rows'], ['rows', 1, 'n']]);
  });

  it('keeps edits made during a save dirty', () => {
    const state = create();
    const tracker = trackChanges(state);
    state.name = 'sent';
    const sent = snapshot(state);
    state.rows[0].n++;
    tracker.accept(sent);
    expect(tracker.paths()).toEqual([['rows', 0, 'n']]);
    expect(() => tracker.accept(snapshot(create()))).toThrow(/a snapshot of the tracker's root/);
  });

  it('stays clean through an external commit, and then compares with its result', () => {
    const state = create();
    const tracker = trackChanges(state);
    batch(() => ((state.name = 'loaded'), state.rows.pop()), { external: true });
    expect(tracker.isDirty()).toBe(false);
    state.name = 'mine';
    batch(() => state.rows[0].n++, { external: true });
    expect(tracker.isDirty(['name'])).toBe(true);
    tracker.revert();
    expect([state.name, state.rows.length]).toEqual(['loaded', 2]);
  });

  it('tells listeners of edits and accepts, but not of a rollback', () => {
    const state = create();
    const tracker = trackChanges(state);
    const heard = record(tracker);
    thrownBy(() => transaction(() => ((state.name = 'x'), tracker.accept(), fail())));
    expect([heard.commits.length, tracker.isDirty()]).toEqual([0, false]);
    state.name = 'b';
    tracker.accept();
    expect([heard.commits.length, tracker.isDirty()]).toEqual([2, false]);
  });

  it('reverts setters, saved data and unobserved values, without running hooks', () => {
    const file = opaque({});
    class Form {
      file: object = file;
      ring = new (notifyingType(RingBuffer, ['write'], ringState))(2, [1]);
      #unit = 'C';
      get unit() {
        return this.#unit;
      }
      set unit(value) {
        this.#unit = value;
      }
    }
    let hooked = 0;
    const form = hookSetters(new Form(), (_, __, value, next) => (hooked++, next(value)));
    const tracker = trackChanges(form);
    Object.assign(form, { unit: 'F', file: opaque({}) }).ring.write(2);
    expect(tracker.paths()).toEqual([['file'], ['ring'], ['unit']]);
    expect(tracker.patches()).toEqual([{ op: 'replace', path: '/ring', value: [1, 2] }]);
    tracker.revert();
    expect([form.unit, form.file === file, form.ring.toArray(), hooked]).toEqual([
      'C',
      true,
      [1],
      2,
    ]);
  });

  it('says so when used after dispose', () => {
    const tracker = trackChanges(create());
    tracker.dispose();
    expect(() => tracker.isDirty()).toThrow(/disposed tracker/);
  });
});

describe('a tracker of unusual state', () => {
  it("is clean again when a Set's observed member is put back", () => {
    const member = observe({ n: 0 });
    const tracker = trackChanges(observe({ set: new Set([member]) }));
    member.n++;
    expect(tracker.isDirty(['set', member, 'n'])).toBe(true);
    member.n--;
    expect([tracker.isDirty(), tracker.isDirty(['set', member])]).toEqual([false, false]);
  });

  it('tells 0 from -0 in an array', () => {
    const list = observe([0, -0]);
    const tracker = trackChanges(list);
    list.reverse();
    expect(tracker.paths()).toEqual([[0], [1]]);
  });

  it('tells equal fields of different classes apart', () => {
    class Circle {
      size = 1;
    }
    class Square {
      size = 1;
    }
    const state = observe({ shape: observe(new Circle()) });
    const tracker = trackChanges(state);
    state.shape = observe(new Square());
    expect([tracker.isDirty(), tracker.paths(), tracker.patches()]).toEqual([
      true,
      [['shape']],
      [],
    ]);
  });

  it("counts and reverts a collection's own fields, which JSON leaves out", () => {
    class Page extends NotifyingArray {
      n = 0;
    }
    class Index extends Map {
      n = 0;
    }
    for (const collection of [new Page(), observe(new Index())]) {
      const tracker = trackChanges(collection);
      collection.n++;
      expect([tracker.isDirty(), tracker.paths(), tracker.patches()]).toEqual([true, [['n']], []]);
      tracker.revert();
      expect([collection.n, tracker.isDirty()]).toEqual([0, false]);
    }
  });

  it('patches a Map whose number key gave way to its string form', () => {
    const map = observe(new Map<unknown, string>([[1, 'a']]));
    const tracker = trackChanges(map);
    map.delete(1);
    map.set('1', 'b');
    expect(fastJsonPatch.applyPatch({ 1: 'a' }, tracker.patches()).newDocument).toEqual({ 1: 'b' });
  });

  it("reverts a setter's value without repeating its other writes", () => {
    const sensor = hookSetters(new Sensor());
    const tracker = trackChanges(sensor);
    sensor.unit = 'F';
    tracker.revert();
    expect([sensor.unit, [...sensor.log], tracker.isDirty()]).toEqual(['C', [], false]);
  });

  it('brings back a removed instance whose saved data is a string', () => {
    const query = new (notifyingType(URLSearchParams, ['set'], {
      save: (params) => params.get('page')!,
      restore: (params, page) => params.set('page', page),
    }))('page=1');
    const state = observe({
      list: [query],
      map: new Map([[0, query]]),
      set: new Set([query]),
      object: { query } as { query?: unknown },
    });
    const tracker = trackChanges(state);
    query.set('page', '2');
    batch(
      () => (state.list.pop(), state.map.clear(), state.set.clear(), delete state.object.query),
    );
    tracker.revert();
    for (const held of [state.list[0], state.map.get(0), [...state.set][0], state.object.query])
      expect(held).toBe(query);
    expect([`${query}`, tracker.isDirty()]).toEqual(['page=1', false]);
    expect(tracker.isDirty(['set', query])).toBe(false);
  });

  it('compares saved typed arrays by their contents', () => {
    const bytes = new (notifyingType(Uint8Array, ['fill'], {
      save: (array) => Uint8Array.from(array),
      restore: (array, data) => array.set(data),
    }))(2);
    const tracker = trackChanges(observe({ bytes }));
    bytes.fill(1);
    expect(tracker.paths()).toEqual([['bytes']]);
    bytes.fill(0);
    expect(tracker.isDirty()).toBe(false);
  });
});

describe('a tracker of random edits', () => {
  it('is dirty exactly when the data differs, and its patch leads there', () => {
    const shape = (value: object) =>
      JSON.stringify(fc.stringify(shapeOf(value, { keyOrder: false, sharing: false })));
    check(
      fc.property(states(), editLists({ links: 'shared' }, 10), (data, edits) => {
        const state = observe(plainCopy(data));
        const tracker = trackChanges(state);
        for (const edit of edits) {
          applyEdit(state, edit);
          const dirty = shape(state) !== shape(data);
          expect([tracker.isDirty(), tracker.paths().length > 0]).toEqual([dirty, dirty]);
          const patched = fastJsonPatch.applyPatch(toJson(data), tracker.patches(), true);
          expect(patched.newDocument).toEqual(toJson(state));
        }
      }),
    );
  });

  it('reverts to the same objects in the same order, in one commit', () => {
    check(
      fc.property(
        states(),
        editLists({ links: 'cyclic' }, 8),
        editLists({ links: 'cyclic' }),
        (data, earlier, edits) => {
          const state = observe(plainCopy(data));
          for (const edit of earlier) applyEdit(state, edit);
          const [shape, containers] = [shapeOf(state), containersOf(state)];
          const tracker = trackChanges(state);
          for (const edit of edits) applyEdit(state, edit);
          const heard = record(state);
          tracker.revert();
          expect(shapeOf(state)).toEqual(shape);
          expect(containersOf(state).every((each, at) => each === containers[at])).toBe(true);
          expect([tracker.isDirty(), heard.commits.length < 2]).toEqual([false, true]);
        },
      ),
    );
  });
});

it('a queue is dirty until it has come round', () => {
  const state = observe({ busy: false, queue: [0, { n: 1 }, 2, 3] });
  const tracker = trackChanges(state);
  const answers = [0, 1, 2, 3].map(() => {
    state.busy = true;
    state.queue.push(state.queue.shift());
    state.busy = false;
    return [tracker.isDirty(), tracker.isDirty(['queue']), tracker.isDirty(['busy'])].join();
  });
  expect(answers).toEqual([...Array(3).fill('true,true,false'), 'false,false,false']);
});

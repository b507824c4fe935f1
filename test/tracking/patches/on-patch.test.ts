import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import {
  applyPatch,
  batch,
  clone,
  createHistory,
  hookSetters,
  notifyingType,
  observe,
  onPatch,
  snapshot,
  toJson,
  transaction,
  type JsonPatch,
  type NativePatch,
} from 'notifying';
import * as rfc6902 from 'rfc6902';
import { describe, expect, it } from 'vitest';
import { plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, thrownBy } from '../../support/recorder';
import { RingBuffer, ringState } from '../../support/ring-buffer';
import { applyEdit, editLists, states } from '../../support/state';

function listen(root: object) {
  const calls: { patches: JsonPatch[]; inverse: JsonPatch[]; origin: unknown }[] = [];
  const stop = onPatch(root, (patches, inverse, origin) =>
    calls.push({ patches, inverse, origin }),
  );
  return { calls, stop, patches: () => calls.flatMap((call) => call.patches) };
}

const asText = (value: unknown) => JSON.parse(JSON.stringify(value));
const libraries = [
  (doc: unknown, patches: unknown) =>
    fastJsonPatch.applyPatch(doc, asText(patches), true).newDocument,
  (doc: unknown, patches: unknown) => {
    expect(rfc6902.applyPatch(doc, asText(patches)).filter(Boolean)).toEqual([]);
    return doc;
  },
];

/** Checks that other libraries, and ours, get from each state to the next and back. */
function expectReplayed(root: object, ...writes: (() => unknown)[]) {
  const { calls, stop } = listen(root);
  const replica = observe(toJson(root) as object);
  for (const write of writes) {
    const before = toJson(root);
    write();
    const commits = calls.splice(0);
    const patches = commits.flatMap((call) => call.patches);
    const inverse = commits.reverse().flatMap((call) => call.inverse);
    for (const apply of libraries) {
      expect(apply(asText(before), patches)).toEqual(toJson(root));
      expect(apply(toJson(root), inverse)).toEqual(before);
    }
    applyPatch(replica, patches);
    expect(toJson(replica)).toEqual(toJson(root));
  }
  stop();
}

const batches = fc.array(editLists({ links: 'shared' }, 6), { maxLength: 6 });

describe('JSON patches', () => {
  it('take other libraries to the same JSON and back, through undo too', () => {
    check(
      fc.property(states(), batches, (data, groups) => {
        const state = observe(plainCopy(data));
        const history = createHistory(state);
        const edits = groups.map(
          (group) => () => batch(() => group.forEach((edit) => applyEdit(state, edit))),
        );
        expectReplayed(
          state,
          ...edits,
          ...groups.map(() => history.undo),
          ...groups.map(() => history.redo),
        );
      }),
    );
  });

  it('go back and forth on the state that they came from, shared children and all', () => {
    check(
      fc.property(states(), editLists({ links: 'shared' }, 12), (data, edits) => {
        const state = observe(plainCopy(data));
        const before = toJson(state);
        const { calls, stop } = listen(state);
        batch(() => edits.forEach((edit) => applyEdit(state, edit)));
        stop();
        const after = toJson(state);
        applyPatch(state, calls[0]?.inverse ?? []);
        expect(toJson(state)).toEqual(before);
        applyPatch(state, calls[0]?.patches ?? []);
        expect(toJson(state)).toEqual(after);
      }),
    );
  });

  it('hold copies from the moment of each write', () => {
    const list = observe<{ n: number }[]>([]);
    const { calls } = listen(list);
    batch(() => (list.push({ n: 1 }), (list[0].n = 2)));
    list[0].n = 3;
    expect(calls[0].patches).toEqual([
      { op: 'add', path: '/0', value: { n: 1 } },
      { op: 'replace', path: '/0/n', value: 2 },
    ]);
    expect(calls[0].inverse).toEqual([
      { op: 'replace', path: '/0/n', value: 1 },
      { op: 'remove', path: '/0' },
    ]);
  });

  it('give each operation for all routes before the next', () => {
    const tags: string[] = [];
    const state = observe({ 'a/b': tags, '~': [tags] });
    const { patches } = listen(state);
    tags.push('x', 'y');
    const paths = patches().map(({ path }) => path);
    expect(paths.slice(0, 2).sort()).toEqual(['/a~1b/0', '/~0/0/0']);
    expect(paths.slice(2).sort()).toEqual(['/a~1b/1', '/~0/0/1']);
  });

  it('come once per run of one origin, and not for a rollback', () => {
    const state = observe({ n: 0 });
    const { calls } = listen(state);
    batch(() => {
      state.n++;
      thrownBy(() => transaction(() => (state.n++, fail())));
      state.n++;
      batch(() => state.n++, { origin: 'peer' });
    });
    expect(calls.map(({ patches, origin }) => [patches.length, origin])).toEqual([
      [2, undefined],
      [1, 'peer'],
    ]);
  });

  it('follow values and keys that JSON leaves out', () => {
    const state = observe<Record<PropertyKey, unknown>>({ a: undefined, list: [] });
    const hidden = observe({ n: 0, state });
    expectReplayed(
      state,
      () => (state.a = 1),
      () => (state.a = () => {}),
      () => (state[Symbol.for('s')] = hidden),
      () => Object.defineProperty(state, 'quiet', { value: { n: 0 }, configurable: true }),
      () => hidden.n++,
      () => (state.quiet as { n: number }).n++,
      () => Object.defineProperty(state, 'quiet', { enumerable: true }),
      () => Object.defineProperty(state, 'quiet', { get: () => 1 }),
      () => Object.assign(state.list as object, { extra: 1 }),
    );
  });

  it('replace a value whole if it has toJSON or saved data', () => {
    class Money {
      cents = 0;
      owner?: object;
      toJSON() {
        return `${this.cents / 100} EUR`;
      }
    }
    const ring = new (notifyingType(RingBuffer, ['write'], ringState))(2);
    const state = observe({
      price: hookSetters(new Money()),
      ring,
      again: [ring],
      at: new Date(0),
    });
    const history = createHistory(state);
    expectReplayed(
      state,
      () => (state.price.owner = state),
      () => (state.price.cents = 250),
      () => batch(() => (ring.write(1), ring.write(2), ring.write(3))),
      history.undo,
      () => state.at.setUTCFullYear(2000),
    );
  });

  it('follow an observed member of a Set', () => {
    const member = observe({ n: 0 });
    expectReplayed(observe({ set: new Set([1, member]) }), () => member.n++);
  });
});

describe('native patches', () => {
  it('lose no types, through structuredClone, forward and back', () => {
    const shape = (value: object) => shapeOf(snapshot(value), { keyOrder: false, sharing: false });
    check(
      fc.property(states(), batches, (data, groups) => {
        const state = observe(plainCopy(data));
        const replica = clone(state);
        const inverses: NativePatch[][] = [];
        onPatch(
          state,
          (patches, inverse) => {
            applyPatch(replica, structuredClone(patches));
            inverses.unshift(structuredClone(inverse));
          },
          { format: 'native' },
        );
        for (const group of groups) {
          batch(() => group.forEach((edit) => applyEdit(state, edit)));
          expect(shape(replica)).toEqual(shape(state));
        }
        applyPatch(replica, inverses.flat());
        expect(snapshot(replica)).toEqual(data);
      }),
    );
  });

  it("carry a setter's value and saved data into a replica's own instances", () => {
    const Ring = notifyingType(RingBuffer, ['write'], ringState);
    class Sensor {
      ring = new Ring(2);
      #unit = 'C';
      get unit() {
        return this.#unit;
      }
      set unit(value) {
        this.#unit = value;
      }
    }
    const [sensor, replica] = [hookSetters(new Sensor()), hookSetters(new Sensor())];
    onPatch(sensor, (patches) => applyPatch(replica, structuredClone(patches)), {
      format: 'native',
    });
    sensor.unit = 'F';
    sensor.ring.write(5n);
    expect([replica.unit, replica.ring.toArray()]).toEqual(['F', [5n]]);
  });
});

describe('while a patch listener is on', () => {
  type State = {
    list: unknown[];
    map: Map<unknown, unknown>;
    ring: RingBuffer<unknown>;
    bare: RingBuffer<unknown>;
  };
  const create = () =>
    observe<State>({
      list: [],
      map: new Map([[1, 'one']]),
      ring: new (notifyingType(RingBuffer, ['write'], ringState))(2),
      bare: new (notifyingType(RingBuffer, ['write']))(2),
    });

  it.each<[(state: State) => unknown, RegExp]>([
    [(s) => s.list.push(1, { back: s }), /a cycle at \/list\/1\/back/],
    [(s) => s.list.push(1n), /bigint.* at \/list\/0/],
    [(s) => s.map.set('1', 0), /colliding keys/],
    [(s) => s.map.set({}, 0), /as a key of the Map at \/map/],
    [(s) => (s.list.length = 5e6), /over a million/],
    [(s) => s.ring.write(1n), /bigint.* at \/ring\/0/],
    [(s) => s.bare.write(1), /write\(\) on an instance of .* was refused.*save and restore/],
  ])('a write that JSON cannot express is refused: %s', (write, message) => {
    const state = create();
    const before = toJson(state);
    const { calls, stop } = listen(state);
    expect(() => write(state)).toThrow(message);
    expect([toJson(state), state.bare.size, calls]).toEqual([before, 0, []]);
    stop();
    expect(() => write(state)).not.toThrow();
  });

  it('a cycle is refused in the native format too, and at the start', () => {
    const state = create();
    const stop = onPatch(state, () => {}, { format: 'native' });
    expect(() => state.list.push(state.list)).toThrow(/a cycle/);
    stop();
    state.list.push(state);
    expect(() => onPatch(state, () => {})).toThrow(/a cycle/);
    expect(() => onPatch(state, () => {}, { format: 'native' })).toThrow(/a cycle/);
  });

  it('a write to a child with over 10,000 routes is refused', () => {
    const child = observe({ n: 0 });
    let state: object = child;
    for (let level = 0; level < 14; level++) state = observe([state, state]);
    listen(state);
    expect(() => child.n++).toThrow(/over 10000 places/);
    expect(child.n).toBe(0);
  });

  it('an unknown format is an error', () => {
    expect(() => onPatch(create(), () => {}, { format: 'xml' as 'json' })).toThrow(
      /no format 'xml'/,
    );
  });
});

describe('replicas of unusual state', () => {
  it("follow a large Set's positions through deletes, rollbacks and undo, and stay Sets", () => {
    const action = fc.tuple(fc.nat(6), fc.nat(199));
    check(
      fc.property(fc.array(action, { maxLength: 40, size: 'max' }), (actions) => {
        const state = observe({ set: new Set(Array(150).keys()) });
        const { set } = state;
        const [replica, history] = [clone(state), createHistory(state)];
        const twin = replica.set;
        onPatch(state, (patches, inverse) => {
          const before = [...twin];
          applyPatch(replica, patches);
          applyPatch(replica, inverse);
          expect([...twin]).toEqual(before);
          applyPatch(replica, patches);
        });
        for (const [type, n] of actions) {
          const thin = () => set.forEach((member) => member % (n + 1) === 0 && set.delete(member));
          [
            () => set.add(n),
            () => set.delete(n),
            () => set.delete(n) && set.add(n),
            () => batch(thin),
            () => thrownBy(() => transaction(() => (thin(), fail()))),
            history.undo,
            history.redo,
          ][type]();
          expect([...twin]).toEqual([...set]);
        }
      }),
      40,
    );
  });

  it.each(['#private', 'heard'])(
    "do not repeat the other writes of a %s value's setter",
    (kept) => {
      class Sensor {
        log: string[] = [];
        heard = 'C';
        #hidden = 'C';
        get unit() {
          return kept === 'heard' ? this.heard : this.#hidden;
        }
        set unit(value) {
          if (kept === 'heard') this.heard = value;
          else this.#hidden = value;
          this.log.push(value);
        }
      }
      const [sensor, replica] = [hookSetters(new Sensor()), hookSetters(new Sensor())];
      const history = createHistory(sensor);
      const read = () => [replica.unit, [...replica.log]];
      let back: NativePatch[] = [];
      onPatch(sensor, (patches, inverse) => (applyPatch(replica, patches), (back = inverse)), {
        format: 'native',
      });
      sensor.unit = 'F';
      expect(read()).toEqual(['F', ['F']]);
      history.undo();
      expect(read()).toEqual(['C', []]);
      applyPatch(replica, back);
      expect(read()).toEqual(['F', ['F']]);
    },
  );
});

it('positions in a large Set stay right through NaN and through rollbacks', () => {
  const state = observe({ set: new Set(Array(100).keys()) });
  const replica: any = toJson(state);
  onPatch(state, (patches) => fastJsonPatch.applyPatch(replica, patches, true));
  const { set } = state;
  for (const member of [10, 20]) {
    expect(() =>
      transaction(() => [set.delete(member), set.delete(0), set.add(-1), fail()]),
    ).toThrow('refused');
    set.delete(member + 1);
  }
  set.add(NaN).add(100).delete(50);
  for (const member of [NaN, 100, 60]) set.delete(member);
  expect(replica).toEqual({ set: [...set] });
});

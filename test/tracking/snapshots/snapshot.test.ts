import fc from 'fast-check';
import {
  batch,
  clone,
  hookSetters,
  isObserved,
  NotifyingArray,
  notifyingType,
  observe,
  opaque,
  snapshot,
  sourceOf,
  subscribe,
  transaction,
} from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, thrownBy } from '../../support/recorder';
import { RingBuffer, ringState } from '../../support/ring-buffer';
import { applyEditAmong, choose, editLists, states } from '../../support/state';

class Room {
  name = 'hall';
  lamps = [{ on: false }];
  #celsius = 20;
  constructor() {
    hookSetters(this);
  }
  get celsius() {
    return this.#celsius;
  }
  set celsius(value) {
    this.#celsius = value;
  }
  get lit() {
    return this.lamps.some((lamp) => lamp.on);
  }
}

describe('a snapshot', () => {
  it('is plain, unobserved and frozen at every level', () => {
    const data = () => ({
      list: [{ n: 1 }],
      map: new Map([[1, {}]]),
      set: new Set([1]),
      at: new Date(5),
    });
    const taken = snapshot(observe(data()));
    expect(taken).toStrictEqual(data());
    expect(structuredClone(taken)).toStrictEqual(data());
    expect(
      containersOf(taken).filter((part) => isObserved(part) || !Object.isFrozen(part)),
    ).toEqual([]);
    expect(() => (taken.map as Map<number, object>).set(2, {})).toThrow(
      /snapshot cannot be changed/,
    );
    expect(() => (taken.set as Set<number>).clear()).toThrow(TypeError);
    expect(() => (taken.at as Date).setTime(0)).toThrow(TypeError);
  });

  it('is the same object until something in it changes, and shares the rest', () => {
    const state = observe({ rows: [{ n: 0 }, { n: 1 }], other: new Map([['k', {}]]) });
    const first = snapshot(state);
    state.rows[0].n = 0;
    expect(snapshot(state)).toBe(first);
    state.rows[1].n++;
    const second = snapshot(state);
    expect([first.rows[1].n, second.rows[1].n]).toEqual([1, 2]);
    expect(second.rows[0]).toBe(first.rows[0]);
    expect(second.other).toBe(first.other);
    expect(snapshot(state.rows)).toBe(second.rows);
  });

  it('is current inside a batch, and the same object again after a rollback', () => {
    const state = observe({ rows: [{ n: 0 }] });
    const first = snapshot(state);
    const attempt = () => {
      state.rows[0].n++;
      state.rows.unshift({ n: 5 });
      expect(snapshot(state).rows).toEqual([{ n: 5 }, { n: 1 }]);
      state.rows.pop();
      fail('stop');
    };
    expect(thrownBy(() => transaction(attempt))).toBe('stop');
    expect(snapshot(state)).toBe(first);
  });

  it('notices what changed while nothing was watching', () => {
    const state = observe({ rows: [{ n: 0 }] });
    const stop = subscribe(state, () => {});
    snapshot(state);
    stop();
    state.rows[0].n++;
    expect(snapshot(state)).toEqual({ rows: [{ n: 1 }] });
  });

  it('stays right for more roots than it keeps linked', () => {
    const roots = Array.from({ length: 300 }, () => observe({ child: { n: 0 }, same: [{}] }));
    const before = roots.map(snapshot);
    for (const root of roots) root.child.n++;
    const after = roots.map(snapshot);
    expect(after.every((taken, at) => taken.child.n === 1 && taken.same === before[at].same)).toBe(
      true,
    );
  });

  it('holds unobserved values by reference', () => {
    const [plain, url, kept] = [{}, new URL('https://example.com'), opaque({})];
    const taken = snapshot(observe({ list: NotifyingArray.of(plain), url, kept }));
    expect(taken.list[0]).toBe(plain);
    expect(taken.url).toBe(url);
    expect(taken.kept).toBe(kept);
    expect(Object.isFrozen(plain)).toBe(false);
  });

  it("gives an owner's fields and setter values, and its getters work", () => {
    const room = new Room();
    const first = snapshot(room);
    batch(() => ((room.celsius = 25), (room.lamps[0].on = true)));
    const second = snapshot(room);
    expect(second).toBeInstanceOf(Room);
    expect([first.celsius, first.lit, second.celsius, second.lit]).toEqual([20, false, 25, true]);
    expect(Object.keys(second)).toEqual(['name', 'lamps', 'celsius']);
  });

  it('keeps a getter of a plain object as a getter on the copy', () => {
    const state = observe({
      n: 1,
      get double() {
        return this.n * 2;
      },
    });
    const first = snapshot(state);
    state.n = 5;
    expect([first.double, snapshot(state).double]).toEqual([2, 10]);
  });

  it('holds saved data, or without it the instance itself', () => {
    const saved = new (notifyingType(RingBuffer, ['write'], ringState))(2, [1]);
    const unsaved = new (notifyingType(RingBuffer, ['write']))(2);
    const state = observe({ saved, unsaved });
    const first = snapshot(state);
    saved.write(2);
    expect([first.saved, snapshot(state).saved]).toEqual([[1], [1, 2]]);
    expect(Object.isFrozen(first.saved)).toBe(true);
    expect(sourceOf(first.saved)).toBe(saved);
    expect(first.unsaved).toBe(unsaved);
  });

  it('ends for a typed array whose saved data is one of its own kind', () => {
    const Bytes = notifyingType(Uint8Array, ['fill'], {
      save: (a) => a.slice(),
      restore: (a, d) => a.set(d),
    });
    const state = observe({ bytes: new Bytes(2) });
    const first = snapshot(state);
    state.bytes.fill(7);
    expect([first, snapshot(state)].map(({ bytes }) => Object.values(bytes))).toEqual([
      [0, 0],
      [7, 7],
    ]);
  });

  it('is whole after an attempt in which save threw', () => {
    let broken = true;
    const save = (ring: RingBuffer<unknown>) => (broken ? fail('broken') : ring.toArray());
    const Ring = notifyingType(RingBuffer, ['write'], { ...ringState, save });
    const state = observe({ a: { n: 1 }, b: [new Ring(1, [2])] });
    expect(thrownBy(() => snapshot(state))).toBe('broken');
    broken = false;
    expect(snapshot(state)).toEqual({ a: { n: 1 }, b: [[2]] });
  });

  it('works 100,000 levels down', () => {
    type Link = { n: number; next?: Link };
    let chain: Link = { n: 0 };
    const bottom = chain;
    for (let level = 0; level < 100_000; level++) chain = { n: 0, next: chain };
    const state = observe(chain);
    snapshot(state);
    observe(bottom).n = 1;
    let taken = snapshot(state);
    while (taken.next) taken = taken.next;
    expect(taken.n).toBe(1);
  });

  it('keeps a huge sparse array sparse', () => {
    const list = new NotifyingArray<number>(2 ** 32 - 2);
    snapshot(list);
    list[7] = 1;
    expect([snapshot(list).length, Object.keys(snapshot(list))]).toEqual([2 ** 32 - 2, ['7']]);
  });

  it('leads back to its source, finds it in a list, and can be cloned to life', () => {
    const state = observe({ rooms: [new Room(), new Room()], tags: new Set(['a']) });
    const taken = snapshot(state);
    expect(sourceOf(taken.rooms[1])).toBe(state.rooms[1]);
    expect(state.rooms.indexOf(taken.rooms[1] as Room)).toBe(1);
    const copy = clone(taken) as typeof state;
    copy.tags.add('b');
    copy.rooms[0].lamps[0].on = true;
    expect([copy.rooms[0].lit, isObserved(copy.rooms[0]), copy.tags.size]).toEqual([true, true, 2]);
  });

  it('needs an observed value', () => {
    expect(() => snapshot([])).toThrow(
      /snapshot\(\) needs an observed value but got a plain Array/,
    );
  });
});

describe('snapshots of random graphs', () => {
  it('equal their source when taken, sharing and cycles included, and never change', () => {
    const plan = fc.array(fc.tuple(editLists({ links: 'cyclic' }, 4), fc.nat(), fc.nat(5)), {
      maxLength: 12,
    });
    check(
      fc.property(states(), plan, (data, rounds) => {
        const state = observe(plainCopy(data));
        const known = new Set(containersOf(state));
        const taken: [object, unknown][] = [];
        const take = (source: object) => {
          taken.push([snapshot(source), shapeOf(source)]);
          expect(shapeOf(snapshot(source))).toEqual(shapeOf(source));
        };
        let stop = () => {};
        for (const [edits, pick, mode] of rounds) {
          const run = () => {
            for (const edit of edits) {
              applyEditAmong([...known], edit);
              for (const container of containersOf(state)) known.add(container);
              if (edit.from % 3 === 0) take(choose([...known], edit.to));
            }
          };
          if (mode === 0)
            expect(thrownBy(() => transaction(() => (run(), fail('stop'))))).toBe('stop');
          else run();
          if (mode === 1) stop();
          if (mode === 2) stop = subscribe(choose([...known], pick), () => {});
          take(mode > 2 ? state : choose([...known], pick));
        }
        for (const [copy, shape] of taken) expect(shapeOf(copy)).toEqual(shape);
      }),
      200,
    );
  });
});

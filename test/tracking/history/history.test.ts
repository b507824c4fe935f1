import fc from 'fast-check';
import {
  batch,
  createHistory,
  hookSetters,
  intercept,
  notifyingType,
  observe,
  subscribe,
  toJson,
  transaction,
} from 'notifying';
import { describe, expect, it } from 'vitest';
import { containersOf, plainCopy, shapeOf } from '../../support/graph';
import { check } from '../../support/property';
import { fail, record, thrownBy } from '../../support/recorder';
import { RingBuffer, ringState } from '../../support/ring-buffer';
import { applyEditAmong, editLists, states } from '../../support/state';
import { external, travelAll } from './support';

describe('a history', () => {
  it('makes a commit one step, and says whether it did anything', () => {
    const state = observe({ a: 0, b: 0 });
    const history = createHistory(state);
    expect([history.undo(), history.redo()]).toEqual([false, false]);
    batch(() => (state.a++, state.b++));
    state.a++;
    expect([history.undo(), toJson(state)]).toEqual([true, { a: 1, b: 1 }]);
    expect([history.undo(), toJson(state)]).toEqual([true, { a: 0, b: 0 }]);
    expect([history.redo(), toJson(state)]).toEqual([true, { a: 1, b: 1 }]);
    state.b = 9;
    expect(history.redo()).toBe(false);
  });

  it('makes a group one step, until the outermost ends', () => {
    const list = observe<number[]>([]);
    const history = createHistory(list);
    list.push(0);
    const end = history.beginGroup();
    list.push(1);
    const endInner = history.beginGroup();
    endInner();
    endInner();
    list.push(2);
    end();
    list.push(3);
    history.undo();
    history.undo();
    expect([...list]).toEqual([0]);
  });

  it.each([0, 2, Infinity])('keeps the last %d steps', (limit) => {
    const state = observe({ n: 0 });
    const history = createHistory(state, { limit });
    for (let step = 0; step < 150; step++) state.n++;
    expect(travelAll(history.undo)).toBe(Math.min(limit, 150));
    expect(() => createHistory(state, { limit: -1 })).toThrow(/whole limit/);
  });

  it('reports canUndo and canRedo, current in any listener', () => {
    const state = observe({ n: 0 });
    const seen: boolean[] = [];
    subscribe(state, () => seen.push(history.canUndo));
    const history = createHistory(state);
    const heard = record(history);
    state.n++;
    state.n++;
    history.undo();
    history.clear();
    expect(seen).toEqual([true, true, true]);
    expect(
      heard.commits.map((commit) => commit.map((change) => 'key' in change && change.key)),
    ).toEqual([['canUndo'], ['canRedo'], ['canUndo', 'canRedo']]);
  });

  it("joins listeners' writes to the step, and keeps redo when they answer an undo", () => {
    const state = observe({ items: [] as string[], log: [] as number[] });
    const history = createHistory(state);
    subscribe(state.items, () => state.log.unshift(state.items.length));
    state.items.push('a');
    state.items.push('b');
    history.undo();
    expect(toJson(state)).toEqual({ items: ['a'], log: [1, 1] });
    expect(history.redo()).toBe(true);
    expect(toJson(state)).toEqual({ items: ['a', 'b'], log: [2, 2, 1] });
    expect(travelAll(history.undo)).toBe(2);
    expect(toJson(state)).toEqual({ items: [], log: [0] });
  });

  it.each([(fn: () => void) => fn(), batch])('undoes an edit made out of the tree: %#', (run) => {
    const state = observe({ todo: [{ status: 'open' }], done: [] as { status: string }[] });
    const [card] = state.todo;
    const history = createHistory(state);
    run(() => {
      state.todo.splice(0, 1);
      card.status = 'done';
      state.done.push(card);
    });
    travelAll(history.undo);
    expect([state.todo[0] === card, card.status]).toEqual([true, 'open']);
    travelAll(history.redo);
    expect(toJson(state)).toEqual({ todo: [], done: [{ status: 'done' }] });
  });

  it('leaves a removed item alone until its removal is undone', () => {
    const state = observe({ n: 0, list: [{ n: 0 }] });
    const history = createHistory(state);
    const item = state.list.pop()!;
    state.n++;
    item.n++;
    history.undo();
    expect([state.n, item.n]).toEqual([0, 1]);
  });

  it("undoes a node's deletion before the emptying of its children", () => {
    const state = observe<{ node?: { kids: number[] } }>({ node: { kids: [1, 2] } });
    const history = createHistory(state);
    batch(() => ((state.node!.kids.length = 0), delete state.node));
    history.undo();
    expect(toJson(state)).toEqual({ node: { kids: [1, 2] } });
  });

  it('makes no step of an external commit, or of the responses to it', () => {
    const state = observe({ n: 0, echo: 0 });
    const history = createHistory(state);
    subscribe(state, () => (state.echo = state.n));
    external(() => (state.n = 5));
    expect([history.canUndo, history.undo(), toJson(state)]).toEqual([
      false,
      false,
      { n: 5, echo: 5 },
    ]);
  });

  it('joins responses to the step of a commit that was only partly external', () => {
    const state = observe({ theirs: 0, mine: 0, echo: 0 });
    const history = createHistory(state);
    const stop = subscribe(state, () => (stop(), state.echo++));
    batch(() => (external(() => state.theirs++), state.mine++));
    history.undo();
    expect(toJson(state)).toEqual({ theirs: 1, mine: 0, echo: 0 });
  });

  it('discards the steps that an external commit makes wrong, and all older ones', () => {
    const state = observe({ a: 0, b: 0, c: 0, other: 0, list: [0] });
    const history = createHistory(state);
    state.a++;
    state.b++;
    state.c++;
    state.list.push(1);
    history.undo();
    external(() => state.other++);
    expect(history.canRedo).toBe(true);
    external(() => (state.list.unshift(9), (state.b = 9)));
    expect([history.canRedo, travelAll(history.undo)]).toEqual([false, 1]);
    expect(toJson(state)).toEqual({ a: 1, b: 9, c: 0, other: 1, list: [9, 0] });
  });

  it('keeps a step that restored key order through an external write to another key', () => {
    const state = observe<Record<string, number>>({ a: 1, b: 2 });
    const history = createHistory(state);
    delete state.a;
    history.undo();
    external(() => state.b++);
    expect([history.redo(), toJson(state)]).toEqual([true, { b: 3 }]);
  });

  it('finds conflicts again after an external commit was rolled back', () => {
    const state = observe({ a: 0, b: 0 });
    const history = createHistory(state);
    state.a++;
    state.b++;
    thrownBy(() => transaction(() => (state.b++, fail()), { external: true }));
    external(() => state.a++);
    expect([travelAll(history.undo), toJson(state)]).toEqual([1, { a: 2, b: 0 }]);
  });

  it('joins later commits to the one in which a group began', () => {
    const state = observe({ n: 0 });
    const history = createHistory(state);
    batch(() => (state.n++, history.beginGroup(), state.n++));
    state.n++;
    expect(travelAll(history.undo)).toBe(1);
  });

  it('is as it was after a rollback, and after an undo that a guard refused', () => {
    const state = observe({ a: 0, b: 0 });
    const history = createHistory(state);
    batch(() => (state.a++, state.b++));
    state.b++;
    history.undo();
    const heard = record(history);
    thrownBy(() => transaction(() => (state.a++, history.undo(), history.undo(), fail())));
    const stop = intercept(state, () => fail('no'), { path: ['a'] });
    expect(thrownBy(history.undo)).toBe('no');
    stop();
    expect([toJson(state), heard.commits]).toEqual([{ a: 1, b: 1 }, []]);
    expect([travelAll(history.redo), travelAll(history.undo), toJson(state)]).toEqual([
      1,
      2,
      { a: 0, b: 0 },
    ]);
  });

  it('undoes fields, setters and saved data without running hooks', () => {
    class Sensor {
      writes = 0;
      ring = new (notifyingType(RingBuffer, ['write'], ringState))(2);
      late?: number;
      #unit = 'C';
      get unit() {
        return this.#unit;
      }
      set unit(value) {
        this.#unit = value;
        this.writes++;
      }
    }
    let hooked = 0;
    const sensor = hookSetters(new Sensor(), (_, __, value, next) => (hooked++, next(value)));
    const read = () => [sensor.unit, sensor.writes, sensor.ring.toArray(), 'extra' in sensor];
    const history = createHistory(sensor);
    sensor.unit = 'F';
    sensor.ring.write(1);
    Object.assign(sensor, { extra: 1 });
    hooked = 0;
    expect([travelAll(history.undo), read()]).toEqual([3, ['C', 0, [], false]]);
    expect([travelAll(history.redo), read()]).toEqual([3, ['F', 1, [1], true]]);
    expect([travelAll(history.undo), read()]).toEqual([3, ['C', 0, [], false]]);
    expect(hooked).toBe(0);
  });

  it("keeps a Map's order when its restore function refills it", () => {
    class Tally extends Map<string, number> {
      count(key: string) {
        this.set(key, (this.get(key) ?? 0) + 1);
      }
    }
    const tally = new (notifyingType(Tally, ['count'], {
      save: (map) => [...map],
      restore(map, entries) {
        map.clear();
        for (const [key, count] of entries) map.set(key, count);
      },
    }))();
    const history = createHistory(tally);
    for (const key of 'abc') tally.count(key);
    travelAll(history.undo);
    travelAll(history.redo);
    expect([...tally.keys()]).toEqual(['a', 'b', 'c']);
  });

  it('refuses a call that it could not undo, until it is disposed', () => {
    const ring = new (notifyingType(RingBuffer, ['write']))(2);
    const history = createHistory(observe({ ring }));
    expect(() => ring.write(1)).toThrow(/a history cannot tell what it changes/);
    history[Symbol.dispose]();
    expect(ring.write(1)).toBe(1);
  });
});

describe('a history of random edits', () => {
  it('passes through every earlier state, with the same objects in the same order', () => {
    const action = fc.oneof(
      editLists({ links: 'cyclic' }, 4),
      fc.constantFrom('undo' as const, 'redo' as const),
    );
    check(
      fc.property(states(), fc.array(action, { maxLength: 20, size: 'max' }), (data, actions) => {
        const state = observe(plainCopy(data));
        const history = createHistory(state);
        const heard = record(state);
        // Edits go to removed containers too, and may store them again.
        const known = new Set(containersOf(state));
        const capture = () => ({ shape: shapeOf(state), containers: containersOf(state) });
        const timeline = [capture()];
        let position = 0;
        const travel = (method: 'undo' | 'redo') => {
          const next = position + (method === 'undo' ? -1 : 1);
          expect(history[method]()).toBe(next in timeline);
          if (next in timeline) position = next;
          const { shape, containers } = capture();
          expect(shape).toEqual(timeline[position].shape);
          expect(containers.every((each, at) => each === timeline[position].containers[at])).toBe(
            true,
          );
        };
        for (const step of actions) {
          heard.take();
          if (typeof step === 'string') {
            travel(step);
            continue;
          }
          batch(() => {
            for (const edit of step) {
              applyEditAmong([...known], edit);
              for (const container of containersOf(state)) known.add(container);
            }
          });
          if (heard.take().length > 0) timeline.splice(++position, Infinity, capture());
        }
        for (const method of ['undo', 'redo', 'undo'] as const)
          timeline.forEach(() => travel(method));
      }),
      200,
    );
  });
});

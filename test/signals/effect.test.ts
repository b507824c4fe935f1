import {
  batch,
  clone,
  createHistory,
  hookSetters,
  intercept,
  notifyingType,
  observe,
  snapshot,
  subscribe,
  toJson,
  trackChanges,
  transaction,
} from 'notifying';
import { effect, untracked } from 'notifying/signals';
import { describe, expect, it } from 'vitest';
import { rolledBack, runsOf } from '../support/effects';

describe('an effect depends on', () => {
  it('the property it read and no other', () => {
    const state = observe({ a: 1, b: 1 });
    const seen = runsOf(() => state.a);
    state.b++;
    state.a++;
    expect(seen).toEqual([1, 2]);
  });

  it('the Map key it read, before that exists too', () => {
    const map = observe(new Map());
    const seen = runsOf(() => map.get('a'));
    map.set('b', 1).set('a', 2).delete('b');
    map.clear();
    expect(seen).toEqual([undefined, 2, undefined]);
  });

  it('presence alone, for has, in, size and keys', () => {
    const { map, object } = observe({ map: new Map([['a', 1]]), object: { a: 1 } });
    const reads = [
      () => map.has('a'),
      () => map.size,
      () => 'a' in object,
      () => Object.keys(object).length,
    ];
    const seen = reads.map(runsOf);
    map.set('a', 2);
    object.a = 2;
    map.delete('a');
    delete object.a;
    expect(seen.flat()).toEqual([true, false, 1, 0, true, false, 1, 0]);
  });

  it('an index, a length, or all of what it iterated', () => {
    const list = observe([1, 2]);
    const seen = [() => list[0], () => list.length, () => list.join()].map(runsOf);
    list[1] = 3;
    list.push(4);
    list.shift();
    expect(seen).toEqual([
      [1, 3],
      [2, 3, 2],
      ['1,2', '1,3', '1,3,4', '3,4'],
    ]);
  });

  it('Set members and the time of a Date', () => {
    const { set, date } = observe({ set: new Set(), date: new Date(0) });
    const seen = runsOf(() => [set.has(1), date.getTime()]);
    set.add(2).add(1);
    date.setTime(5);
    expect(seen).toEqual([
      [false, 0],
      [true, 0],
      [true, 5],
    ]);
  });

  it("a hooked instance's fields, later fields and private state", () => {
    class Account {
      name = 'a';
      #pin = 1;
      get pin() {
        return this.#pin;
      }
      set pin(value) {
        this.#pin = value;
      }
    }
    const account = hookSetters(new Account());
    const seen = runsOf(() => `${account.name}${account.pin}${account.note ?? ''}`);
    account.name = 'b';
    account.pin = 2;
    account.other = 0;
    account.note = '!';
    expect(seen).toEqual(['a1', 'b1', 'b2', 'b2!']);
  });

  it('private state that any getter or method shows, apart from the fields', () => {
    class Square {
      #side = 1;
      _name = 'a';
      get side() {
        return this.#side;
      }
      set side(value) {
        this.#side = value;
      }
      get name() {
        return this._name;
      }
      set name(value) {
        this._name = value;
      }
      get area() {
        return this.#side ** 2;
      }
      perimeter() {
        return this.#side * 4;
      }
    }
    const square = hookSetters(new Square());
    const reads = [() => square.area, () => square.perimeter(), () => square._name];
    const seen = reads.map(runsOf);
    square.side = 3;
    square.name = 'b';
    rolledBack(() => (square.side = 5));
    expect(seen).toEqual([
      [1, 9],
      [4, 12],
      ['a', 'b'],
    ]);
  });

  it('the calls made on any other class', () => {
    const query = new (notifyingType(URLSearchParams, ['set']))();
    const seen = runsOf(() => query.get('q'));
    query.set('q', 'x');
    expect(seen).toEqual([null, 'x']);
  });

  it.each([snapshot, toJson, clone])('everything below what it gave to %o', (copy) => {
    const state = observe({ part: { list: [{ n: 0 }] }, other: 0 });
    const seen = runsOf(() => copy(state.part).list[0].n);
    state.other++;
    state.part.list[0].n++;
    expect(seen).toEqual([0, 1]);
  });

  it('canUndo and isDirty', () => {
    const state = observe({ n: 0 });
    const [history, tracker] = [createHistory(state), trackChanges(state)];
    const seen = runsOf(() => `${history.canUndo} ${tracker.isDirty()}`);
    state.n++;
    tracker.accept();
    history.undo();
    expect(seen).toEqual(['false false', 'true true', 'true false', 'false true']);
  });

  it('only what its last run read, outside untracked', () => {
    const state = observe({ useA: true, a: 0, b: 10, hidden: 0 });
    const seen = runsOf(() => (state.useA ? state.a : state.b) + untracked(() => state.hidden));
    state.useA = false;
    state.a++;
    state.hidden = 100;
    state.b++;
    expect(seen).toEqual([0, 10, 111]);
  });

  it('nothing that it only wrote, or that guards and listeners read', () => {
    const state = observe({ list: [], other: 0 });
    intercept(state.list, () => void state.other);
    subscribe(state.list, () => void state.other);
    const seen = runsOf(() => state.list.push(0));
    state.list.push(1);
    state.other++;
    expect(seen).toEqual([1]);
  });
});

describe('effects and commits', () => {
  it('runs once per commit, when all of it is done', () => {
    const state = observe({ a: 0, b: 0 });
    const seen = runsOf(() => state.a + state.b);
    batch(() => [state.a++, state.b++]);
    transaction(() => [state.a++, state.b++]);
    expect(seen).toEqual([0, 2, 4]);
  });

  it('does not run for a rollback, and still runs afterwards', () => {
    const state = observe({ a: 0, b: 0, map: new Map(Object.entries({ x: 1, y: 2 })) });
    const seen = runsOf(() => state.a + state.map.get('y'));
    rolledBack(() => [state.a++, state.map.delete('x')]);
    batch(() => [state.b++, rolledBack(() => state.a++)]);
    expect(seen).toEqual([2]);
    batch(() => [state.a++, rolledBack(() => state.a++)]);
    expect(seen).toEqual([2, 3]);
  });

  it('runs for a write that a rollback could not take back', () => {
    const state = observe({ a: 0 });
    const seen = runsOf(() => state.a);
    rolledBack(() => [state.a++, Object.freeze(state)]);
    expect(seen).toEqual([0, 1]);
  });

  it('waits for the end of the commit that it is made in', () => {
    const state = observe({ n: 0 });
    let inBatch, inFailure;
    batch(() => [state.n++, (inBatch = runsOf(() => state.n)), state.n++]);
    rolledBack(() => [state.n++, (inFailure = runsOf(() => state.n))]);
    state.n = 9;
    expect([inBatch, inFailure]).toEqual([
      [2, 9],
      [2, 9],
    ]);
  });

  it('never runs if stopped in the commit that made it or woke it', () => {
    const state = observe({ n: 0 });
    const seen = [];
    const stop = effect(() => seen.push(state.n));
    batch(() => [state.n++, stop(), effect(() => seen.push('late'))()]);
    expect(seen).toEqual([0]);
  });

  it('takes its turn among listeners, in the order made', () => {
    const state = observe({ a: 0, b: 0 });
    const order = [];
    effect(() => state.b && order.push(1));
    subscribe(state, () => order.push(2));
    effect(() => state.a && order.push(3));
    batch(() => [state.a++, state.b++]);
    expect(order).toEqual([1, 2, 3]);
  });
});

describe('an effect that writes', () => {
  it('is heard before the first write returns, and is undone with it', () => {
    const state = observe({ n: 1, double: 0 });
    const seen = runsOf(() => state.double);
    effect(() => (state.double = state.n * 2));
    const history = createHistory(state);
    state.n = 2;
    history.undo();
    expect([seen, history.canUndo, history.canRedo]).toEqual([[0, 2, 4, 2], false, true]);
  });

  it('runs again if it changed what it had read', () => {
    const state = observe({ n: 0 });
    const seen = runsOf(() => (state.n < 3 ? state.n++ : 'done'));
    expect(seen).toEqual([0, 1, 2, 'done']);
  });

  it('does not run again for what it wrote before reading, or took back', () => {
    const state = observe({ n: 0, copy: 0 });
    const copied = runsOf(() => ((state.copy = state.n), state.copy));
    const tried = runsOf(() => (rolledBack(() => state.n++), state.n));
    state.n = 5;
    expect([...copied, ...tried]).toEqual([0, 5, 0, 5]);
  });

  it('ends an endless loop with an error', () => {
    const state = observe({ on: false, a: 0, b: 0 });
    expect(() => effect(() => state.a++)).toThrow(/endless loop/);
    effect(() => state.on && (state.a = state.b + 1));
    effect(() => state.on && (state.b = state.a + 1));
    expect(() => (state.on = true)).toThrow(/endless loop/);
    state.on = false;
    state.a = 0;
    expect(state.a).toBe(0);
  });
});

describe('errors', () => {
  it('go to the writer, stop no other effect, and leave the effect on', () => {
    const state = observe({ n: 0 });
    const failing = runsOf(() => (state.n === 1 ? JSON.parse('{') : state.n));
    const other = runsOf(() => state.n);
    expect(() => state.n++).toThrow(SyntaxError);
    state.n++;
    expect([failing, other]).toEqual([
      [0, 2],
      [0, 1, 2],
    ]);
  });

  it('in the first run go to the caller, and leave no effect behind', () => {
    const state = observe({ n: 0 });
    expect(() => effect(() => state.n + JSON.parse('{'))).toThrow(SyntaxError);
    expect(() => state.n++).not.toThrow();
  });

  it('name a missing function', () => {
    expect(() => effect(1)).toThrow('effect() needs a function');
    expect(() => untracked()).toThrow('untracked() needs a function');
  });
});

describe('a clean-up', () => {
  it('runs untracked, before the next run and once at the end', () => {
    const state = observe({ n: 0, other: 0 });
    const log = [];
    const stop = effect(() => {
      log.push(`run ${state.n}`);
      return () => log.push(`clean ${state.other}`);
    });
    state.n++;
    state.other++;
    stop();
    stop();
    state.n++;
    expect(log).toEqual(['run 0', 'clean 0', 'run 1', 'clean 1']);
  });

  it('that throws does not stop the next run', () => {
    const state = observe({ n: 0 });
    const seen = [];
    const stop = effect(() => (seen.push(state.n), () => JSON.parse('{')));
    expect(() => state.n++).toThrow(SyntaxError);
    expect(stop).toThrow(SyntaxError);
    state.n++;
    expect(seen).toEqual([0, 1]);
  });

  it('runs when the effect stops itself', () => {
    const state = observe({ n: 0 });
    const log = [];
    const stop = effect(() => {
      if (state.n > 0) stop();
      const { n } = state;
      return () => log.push(n);
    });
    state.n++;
    state.n++;
    expect(log).toEqual([0, 1]);
  });
});

describe('an inner effect', () => {
  it('runs at once, on its own reads, and ends with the run that made it', () => {
    const state = observe({ outer: 0, inner: 0 });
    const log = [];
    const stop = effect(() => {
      const { outer } = state;
      effect(() => log.push(`${outer}.${state.inner}`));
      log.push('outer');
    });
    state.inner++;
    batch(() => [state.inner++, state.outer++]);
    stop();
    state.inner++;
    expect(log).toEqual(['0.0', 'outer', '0.1', '1.2', 'outer']);
  });

  it('does not run on state that its owner has yet to see', () => {
    const state = observe({ tick: 0, user: { name: 'a' } });
    subscribe(state, () => (state.user = null), { path: ['tick'] });
    const names = [];
    effect(() => void (state.user && effect(() => names.push(state.tick + state.user.name))));
    state.tick++;
    expect(names).toEqual(['0a']);
  });

  it('lives on if made in untracked', () => {
    const state = observe({ n: 0 });
    let seen;
    effect(() => (seen = untracked(() => runsOf(() => state.n))))();
    state.n++;
    expect(seen).toEqual([0, 1]);
  });
});

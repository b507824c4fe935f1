import {
  batch,
  clone,
  hookSetters,
  observe,
  reconcile,
  snapshot,
  subscribe,
  toJson,
} from 'notifying';
import { cached, ignored, local, model, ref } from 'notifying/model';
import { describe, expect, test } from 'vitest';
import { runsOf } from '../support/effects';
import { record } from '../support/recorder';

function counters() {
  class Counter {
    a = 0;
    b = 0;
    runs = { count: 0 };
    both = () => [this.a++, this.b++];
    constructor() {
      hookSetters(this);
    }
    get sum() {
      this.runs.count++;
      return this.a + this.b;
    }
    step(by = 1) {
      this.a += by;
      this.b += by;
      return this;
    }
    async later() {
      this.step().step();
      await null;
      this.a++;
      this.b++;
    }
    isOver(limit) {
      return this.a > limit;
    }
  }
  return Counter;
}

describe('methods', () => {
  test('run as one batch with the enclosing tag, but arrow fields do not', () => {
    const counter = new (model(counters()))();
    const heard = record(counter);
    expect(counter.step(2)).toBe(counter);
    batch(() => counter.step(), { origin: 'me' });
    counter.both();
    expect(heard.commits.map((commit) => commit.map(({ origin }) => origin))).toEqual([
      [undefined, undefined],
      ['me', 'me'],
      [undefined],
      [undefined],
    ]);
    expect([counter.step.name, Object.keys(Object.getPrototypeOf(snapshot(counter)))]).toEqual([
      'step',
      [],
    ]);
  });

  test('that are async do so up to their first await', async () => {
    const counter = new (model(counters()))();
    const heard = record(counter);
    await counter.later();
    expect(heard.commits.map(({ length }) => length)).toEqual([4, 1, 1]);
  });

  test('have their reads tracked, and work on a snapshot', () => {
    const counter = new (model(counters()))();
    const runs = runsOf(() => counter.isOver(0));
    const before: any = snapshot(counter);
    counter.step();
    expect([runs, before.isOver(0)]).toEqual([[false, true], false]);
  });

  test('that only read may be called without end by a listener that writes', () => {
    const counter = new (model(counters()))();
    const state = observe({ n: 0 });
    subscribe(state, () => {
      for (let calls = 0; calls <= 1e6; calls++) counter.isOver(0);
      counter.step();
    });
    state.n++;
    expect(counter.a).toBe(1);
  });

  test('are left alone if ignored', () => {
    const Counter = counters();
    const { step } = Counter.prototype;
    model(Counter, { step: ignored });
    expect(Counter.prototype.step).toBe(step);
  });
});

describe('a cached getter', () => {
  const roles = { sum: cached, runs: ignored };

  test('runs once for each change of each instance, and wakes readers only if its value differs', () => {
    const Counter = model(counters(), roles);
    const [counter, other] = [new Counter(), new Counter().step(5)];
    const runs = runsOf(() => counter.sum);
    batch(() => [counter.a++, counter.b--]);
    counter.step();
    expect([counter.sum, other.sum, other.sum, runs]).toEqual([2, 10, 10, [0, 2]]);
    expect([counter.runs.count, other.runs.count]).toEqual([3, 1]);
  });

  test("is the plain getter on a snapshot, and a clone's own", () => {
    const counter = new (model(counters(), roles))().step();
    const [taken, copy] = [snapshot(counter), clone(counter).step()];
    counter.step(5);
    expect([counter.sum, taken.sum, copy.sum]).toEqual([12, 2, 4]);
  });

  test('works on a plain object', () => {
    let runs = 0;
    const state = model(
      observe({
        n: 1,
        get double() {
          return (runs++, this.n * 2);
        },
      }),
      { double: cached },
    );
    const taken = snapshot(state);
    state.n++;
    expect([state.double, state.double, runs, taken.double, toJson(state)]).toEqual([
      4,
      4,
      1,
      2,
      { n: 2 },
    ]);
  });
});

describe('a subclass', () => {
  test('inherits roles and may override them, and its methods are actions too', () => {
    const Counter = model(counters(), { a: local, runs: ignored, both: ignored });
    class Plain extends Counter {
      twice() {
        super.step();
        this.step();
      }
    }
    class Other extends Counter {}
    model(Other, { b: local, step: ignored });
    const [plain, other] = [new Plain(), new Other()];
    const heard = record(observe([plain, other]));
    plain.twice();
    other.step();
    expect(heard.commits.map(({ length }) => length)).toEqual([4, 1, 1]);
    expect(toJson([plain, other])).toEqual([{ b: 2 }, {}]);
  });

  test('has roles for the fields that it declares after its base has hooked it', () => {
    const ann = observe({ id: 1 });
    class Base {
      constructor() {
        hookSetters(this);
      }
    }
    class Team extends Base {
      members = [ann];
      options = { fast: true };
    }
    model(Team, { members: ref(() => ann), options: ignored });
    expect(toJson(new Team())).toEqual({ members: [1] });
    const team = new Team();
    reconcile(team, { members: [1, 1] });
    expect(team.members.map((member) => member === ann)).toEqual([true, true]);
  });
});

test('a second call replaces the roles for later instances', () => {
  const Counter = model(counters(), { a: local, runs: local });
  const before = new Counter();
  model(Counter, { b: local, runs: local });
  expect(toJson([before, new Counter()])).toEqual([{ b: 0 }, { a: 0 }]);
});

test('one instance can be given roles, and its class stays as it was', () => {
  const Counter = counters();
  const [mine, other] = [model(new Counter(), { runs: local }), new Counter()];
  const heard = record(observe([mine, other]));
  mine.step();
  other.step();
  expect(heard.commits.map(({ length }) => length)).toEqual([2, 1, 1]);
  expect(toJson([clone(mine), other])).toEqual([
    { a: 1, b: 1 },
    { a: 1, b: 1, runs: { count: 0 } },
  ]);
});

test('a static block can read private fields', () => {
  class Note {
    #people;
    author = null;
    static {
      model(this, { author: ref((id, note) => note.#people[id]) });
    }
    constructor(people) {
      this.#people = people;
      hookSetters(this);
    }
  }
  const people = observe([{ id: 0 }]);
  const note = new Note(people);
  reconcile(note, { author: 0 });
  expect(note.author).toBe(people[0]);
});

import { batch, observe, subscribe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { mirrorOf } from '../../support/mirror';
import { fail, record, thrownBy } from '../../support/recorder';

function expectWorkingDelivery() {
  const state = observe({ n: 0 });
  const heard = record(state);
  state.n++;
  expect(heard.commits).toMatchObject([[{ key: 'n', origin: undefined }]]);
}

describe('a listener that writes', () => {
  it('is heard by all listeners in the order of the writes, before the first returns', () => {
    const list = observe<number[]>([]);
    subscribe(list, () => void (list.length = 0));
    const mirror = mirrorOf(list);
    const heard = record(list);
    expect(list.push(1)).toBe(1);
    expect(heard.commits).toMatchObject([[{ added: [1] }], [{ removed: [1] }]]);
    expect(mirror).toEqual([]);
  });

  it('is not re-entered, and each of its writes is a commit', () => {
    const state = observe({ a: 0, b: 0, c: 0, d: 0 });
    const log: string[] = [];
    subscribe(state, (changes) => {
      const keys = changes.map((change) => 'key' in change && change.key).join('');
      log.push(`enter ${keys}`);
      if (keys === 'a') {
        state.b++;
        batch(() => (state.c++, state.d++));
      }
      log.push('leave');
    });
    state.a++;
    expect(log.join()).toBe('enter a,leave,enter b,leave,enter cd,leave');
  });

  it('does not inherit the origin', () => {
    const state = observe({ a: 0, b: 0 });
    subscribe(state, () => (state.b = 1));
    const heard = record(state);
    batch(() => state.a++, { origin: 'peer' });
    expect(heard.records.map((change) => change.origin)).toEqual(['peer', undefined]);
  });

  it('can roll back its own transaction without losing the queued commits', () => {
    const state = observe({ a: 0, b: 0, c: 0 });
    subscribe(state, () => {
      state.b = 1;
      thrownBy(() => transaction(() => (state.c++, fail())));
    });
    const heard = record(state);
    state.a++;
    expect(heard.records).toMatchObject([{ key: 'a' }, { key: 'b' }]);
    expect(state.c).toBe(0);
  });

  it('may chain up to 1,000 commits, again and again', () => {
    const state = observe({ n: 0 });
    subscribe(state, () => state.n % 1000 !== 0 && state.n++);
    state.n++;
    state.n++;
    expect(state.n).toBe(2000);
  });

  it('may make many more commits side by side', () => {
    const state = observe({ go: false, n: 0 });
    const fanOut = () => {
      while (state.n < 5000) state.n++;
    };
    subscribe(state, fanOut, { path: ['go'] });
    const heard = record(state);
    state.go = true;
    expect(heard.commits.length).toBe(5001);
  });

  it('ends in an error that names the loop when it never stops', () => {
    const state = observe({ counter: 0 });
    subscribe(state, () => state.counter++);
    const error = thrownBy(() => state.counter++);
    expect(String(error)).toMatch(/loop/i);
    expect(state.counter).toBeGreaterThanOrEqual(1000);
    expect(state.counter).toBeLessThan(1005);
    expectWorkingDelivery();
  });

  it('ends in that error too after a million commits from one write', () => {
    const [trigger, state] = [observe({ n: 0 }), observe({ n: 0 })];
    subscribe(trigger, () => {
      while (state.n < 2e6) state.n++;
    });
    expect(String(thrownBy(() => trigger.n++))).toMatch(/loop/i);
    expect(Math.abs(state.n - 1e6)).toBeLessThan(5);
    expectWorkingDelivery();
  });
});

describe('a listener that throws', () => {
  it.each([new Error('listener'), 'text', null])('stops no other; the writer gets %s', (error) => {
    const state = observe({ list: [0] });
    subscribe(state.list, () => fail(error));
    const heard = [record(state.list), record(state)];
    expect(thrownBy(() => state.list.push(1))).toBe(error);
    expect([...state.list]).toEqual([0, 1]);
    expect(heard.map(({ commits }) => commits.length)).toEqual([1, 1]);
    expectWorkingDelivery();
  });

  it('is one of several in an AggregateError', () => {
    const state = observe({ n: 0 });
    for (const error of ['first', 'second']) subscribe(state, () => fail(error));
    const error = thrownBy(() => state.n++);
    expect(error).toBeInstanceOf(AggregateError);
    expect((error as AggregateError).errors).toEqual(['first', 'second']);
  });

  it('reaches the first writer, not the listener whose write it heard', () => {
    const [first, second] = [observe({ n: 0 }), observe({ n: 0 })];
    let finished = false;
    subscribe(first, () => (second.n++, (finished = true)));
    subscribe(second, () => fail('late'));
    expect(thrownBy(() => first.n++)).toBe('late');
    expect(finished).toBe(true);
  });

  it('does not roll back the transaction it heard', () => {
    const state = observe({ n: 0 });
    subscribe(state, () => fail());
    expect(() => transaction(() => state.n++)).toThrow('refused');
    expect(state.n).toBe(1);
  });

  it('does not hide the error of the batch it heard', () => {
    const state = observe({ n: 0 });
    subscribe(state, () => fail('listener'));
    const error = thrownBy(() => batch(() => (state.n++, fail('batch'))));
    expect((error as AggregateError).errors).toEqual(['batch', 'listener']);
  });
});

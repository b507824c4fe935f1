import { NotifyingArray, batch, changes, intercept, observe, on, subscribe } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { fail, record, thrownBy } from '../../support/recorder';

describe('subscribe', () => {
  it('calls the listener once per commit, after the write and before it returns', () => {
    const list = observe<number[]>([]);
    const seen: number[][] = [];
    subscribe(list, () => seen.push([...list]));
    list.push(1, 2);
    expect(seen).toEqual([[1, 2]]);
  });

  it('calls the listeners of one target in the order they subscribed', () => {
    const state = observe({ n: 0 });
    const order: number[] = [];
    subscribe(state, () => order.push(1), { path: ['n'] });
    on(state, 'update', () => order.push(2));
    subscribe(state, () => order.push(3), { deep: false });
    on(state, 'change', () => order.push(4));
    subscribe(state, () => order.push(5));
    state.n++;
    expect(order).toEqual([1, 2, 3, 4, 5]);
  });

  it('keeps that order whichever part of a commit each listener hears', () => {
    const state = observe({ child: { n: 0 }, n: 0 });
    const order: number[] = [];
    subscribe(state, () => order.push(1), { deep: false });
    subscribe(state, () => order.push(2));
    subscribe(state, () => order.push(3), { path: ['child'] });
    batch(() => (state.child.n++, state.n++));
    state.child.n++;
    expect(order).toEqual([1, 2, 3, 2, 3]);
  });

  it('gives each listener the path from its own target', () => {
    const state = observe({ a: { b: [{ n: 0 }] } });
    const heard = [state, state.a, state.a.b, state.a.b[0]].map((target) => record(target));
    state.a.b[0].n++;
    expect(heard.map(({ paths }) => paths)).toEqual([[['a', 'b', 0]], [['b', 0]], [[0]], [[]]]);
  });

  it('hears only the target itself with deep: false', () => {
    const state = observe({ child: { n: 0 }, n: 0 });
    const heard = record(state, { deep: false });
    batch(() => (state.child.n++, state.n++));
    state.child.n++;
    expect(heard.commits).toMatchObject([[{ path: [], key: 'n' }]]);
  });

  it('hears only what changed while it was subscribed', () => {
    const list = observe<number[]>([]);
    record(list);
    const heard = batch(() => {
      list.push(1);
      const late = record(list);
      list.push(2);
      return late;
    });
    expect(heard.records).toMatchObject([{ added: [2] }]);
  });

  it('does not give the commit being delivered to a listener added meanwhile', () => {
    const state = observe({ child: { n: 0 } });
    const late = vi.fn();
    const stop = subscribe(state.child, () => {
      stop();
      subscribe(state.child, late);
      subscribe(state, late);
    });
    state.child.n++;
    expect(late).not.toHaveBeenCalled();
    state.child.n++;
    expect(late).toHaveBeenCalledTimes(2);
  });
});

describe('unsubscribing', () => {
  it('ends one subscription of a function that has two, however often it is called', () => {
    const list = observe<number[]>([]);
    const listener = vi.fn();
    const stop = subscribe(list, listener);
    subscribe(list, listener);
    stop();
    stop();
    list.push(1);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('takes effect in the middle of a batch or a delivery', () => {
    const list = observe<number[]>([]);
    subscribe(list, () => second.stop());
    const [second, third, last] = [record(list), record(list), record(list)];
    batch(() => (list.push(1), third.stop()));
    expect([second, third, last].map(({ commits }) => commits.length)).toEqual([0, 0, 1]);
  });

  it.skipIf(!Symbol.dispose)('is Disposable', () => {
    const list = observe<number[]>([]);
    const listener = vi.fn();
    subscribe(list, listener)[Symbol.dispose]();
    on(list, 'change', listener)[Symbol.dispose]();
    intercept(list, listener)[Symbol.dispose]();
    list.push(1);
    expect(listener).not.toHaveBeenCalled();
  });

  it('follows a signal, also one that has already aborted', () => {
    const list = observe<number[]>([]);
    const controller = new AbortController();
    const listener = vi.fn();
    for (const signal of [controller.signal, AbortSignal.abort()]) {
      subscribe(list, listener, { signal });
      on(list, 'splice', listener, { signal });
      intercept(list, listener, { signal });
    }
    list.push(1);
    controller.abort();
    list.push(2);
    expect(listener).toHaveBeenCalledTimes(3);
  });
});

describe('on', () => {
  it('calls once per record of its type, or for all with "change"', () => {
    const state = observe({ map: new Map([['a', 1]]), list: [0] });
    const seen: string[] = [];
    on(state, 'delete', (change) => seen.push(`delete ${change.key}`));
    on(state, 'change', (change) => seen.push(change.type));
    batch(() => (state.list.pop(), state.map.set('b', 2).clear()));
    expect(seen.filter((text) => text.includes(' '))).toEqual(['delete a', 'delete b']);
    expect(seen.filter((text) => !text.includes(' ')).join()).toBe('splice,add,delete,delete');
  });

  it('is not called for the rest of a commit after unsubscribing', () => {
    const set = observe(new Set([1, 2, 3]));
    const listener = vi.fn(() => stop());
    const stop: () => void = on(set, 'delete', listener);
    set.clear();
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('still gets the rest of a commit after throwing', () => {
    const set = observe(new Set([1, 2, 3]));
    const seen: unknown[] = [];
    on(set, 'delete', ({ key }) => seen.push(key) === 1 && fail());
    expect(() => set.clear()).toThrow('refused');
    expect(seen).toEqual([1, 2, 3]);
  });
});

describe('bad arguments', () => {
  const listeners: Record<string, (target: never) => unknown> = {
    subscribe: (target) => subscribe(target, () => {}),
    on: (target) => on(target, 'change', () => {}),
    intercept: (target) => intercept(target, () => {}),
    changes: (target) => changes(target),
  };

  it.each(Object.keys(listeners))('%s says what to do about an unobserved target', (name) => {
    for (const target of [[], {}, new Map(), new (class Cart {})(), null, undefined, 1]) {
      const error = thrownBy(() => listeners[name](target as never));
      expect(error).toBeInstanceOf(TypeError);
      expect(String(error)).toContain(`${name}()`);
      expect(String(error)).toMatch(/observe\(|hookSetters\(|Notifying/);
    }
  });

  it('are refused at once, not at the first write', () => {
    const list = new NotifyingArray();
    expect(() => subscribe(list, undefined as never)).toThrow(TypeError);
    expect(() => intercept(list, undefined as never)).toThrow(TypeError);
    expect(() => on(list, 'splice', undefined as never)).toThrow(TypeError);
    expect(() => on(list, 'push' as never, () => {})).toThrow(/push/);
    expect(() => subscribe(list, () => {}, { path: 'a.b' as never })).toThrow(TypeError);
    expect(() => subscribe(list, () => fail(), { signal: {} as never })).toThrow(TypeError);
    expect(list.push(1)).toBe(1);
  });
});

import { getEventListeners } from 'node:events';
import { NotifyingArray, changes, hookSetters, intercept, observe, on } from 'notifying';
import { subscribe, transaction } from 'notifying';
import { describe, expect, it } from 'vitest';
import { collect, survivors } from '../../support/gc.node';
import { fail, record, thrownBy } from '../../support/recorder';

class Owner {
  constructor(public held: unknown) {
    hookSetters(this);
  }
}

/** Each kind returns the containers it made, the outermost first. */
const containers: Record<string, (item: object) => object[]> = {
  array: (item) => [observe([item])],
  'shallow array': (item) => [NotifyingArray.of(item)],
  object: (item) => [observe({ item })],
  Map: (item) => [observe(new Map([[1, item]]))],
  Set: (item) => [observe(new Set([item]))],
  owner: (item) => [new Owner(item)],
  'nested container': (item) => {
    const outer = observe({ rows: [{ item }] });
    return [outer, outer.rows, outer.rows[0]];
  },
  'cyclic container': (item) => {
    const outer = observe({ kids: [] as object[] });
    outer.kids.push({ parent: outer, item });
    return [outer, outer.kids, outer.kids[0]];
  },
};
const weak = (values: object[]) => values.map((value) => new WeakRef(value));

describe.each(Object.entries(containers))('a %s whose item lives on', (_, make) => {
  it('is collected once it is dropped from the tree', async () => {
    const state = observe({ item: { n: 0 }, slot: null as unknown });
    let heard = 0;
    subscribe(state, () => heard++);
    const refs = (() => {
      const made = make(state.item);
      state.slot = made[0];
      state.item.n++;
      state.slot = null;
      return weak(made);
    })();
    expect(await survivors(refs)).toBe(0);
    state.item.n++;
    expect(heard).toBe(4);
  });

  it('is collected after its last listener left, or if it never had one', async () => {
    const item = observe({ n: 0 });
    const refs = (() => {
      const made = make(item);
      const stop = subscribe(made[0], () => {});
      item.n++;
      stop();
      return weak([...made, ...make(item)]);
    })();
    expect(await survivors(refs)).toBe(0);
    expect(item.n).toBe(1);
  });
});

describe('garbage collection', () => {
  it('takes every list that a filter replaced', async () => {
    const state = observe({ rows: [{ n: 0 }, { n: 1 }] });
    subscribe(state, () => {});
    const refs = Array.from({ length: 10_000 }, () => {
      const ref = new WeakRef(state.rows);
      state.rows = state.rows.filter(() => true);
      return ref;
    });
    expect(await survivors(refs)).toBe(0);
    const heard = record(state);
    state.rows[1].n++;
    expect(heard.paths).toEqual([['rows', 1]]);
  });

  it('takes removed, rolled-back and refused children', async () => {
    const list = observe<object[]>([]);
    subscribe(list, () => {});
    const refs = (() => {
      const [removed, undone, refused] = [0, 1, 2].map(() => observe({ list }));
      transaction(() => (list.push(removed), list.pop()));
      thrownBy(() => transaction(() => (list.push(undone), fail())));
      const stop = intercept(list, () => fail());
      thrownBy(() => list.push(refused));
      stop();
      return weak([removed, undone, refused]);
    })();
    expect(await survivors(refs)).toBe(0);
    expect(list).toHaveLength(0);
  });

  it('takes a whole tree that nothing refers to, listener and all', async () => {
    const refs = (() => {
      const state = observe({ rows: [{ n: 0 }] });
      const listener = () => state;
      subscribe(state, listener);
      state.rows[0].n++;
      return weak([state, listener]);
    })();
    expect(await survivors(refs)).toBe(0);
  });

  it('spares a container that only its listener needs', async () => {
    const item = observe({ n: 0 });
    const paths: unknown[] = [];
    on(observe({ rows: [item] }), 'change', (change) => paths.push(change.path));
    await collect();
    item.n++;
    expect(paths).toEqual([['rows', 0]]);
  });

  it('takes the listeners of ended subscriptions while target and signal live on', async () => {
    const state = observe({ child: { n: 0 } });
    const { signal } = new AbortController();
    subscribe(state, () => {});
    const refs = (() => {
      const listeners = [() => {}, () => {}, () => {}, () => {}];
      const controller = new AbortController();
      const stops = [
        subscribe(state, listeners[0], { signal }),
        on(state, 'update', listeners[1], { path: ['child'] }),
        intercept(state, listeners[2], { signal }),
      ];
      subscribe(state, listeners[3], { signal: controller.signal });
      state.child.n++;
      for (const stop of stops) stop();
      controller.abort();
      return weak(listeners);
    })();
    expect(await survivors(refs)).toBe(0);
    expect([state.child.n, getEventListeners(signal, 'abort')]).toEqual([1, []]);
  });

  it('takes the unread records of an ended stream', async () => {
    const list = observe<object[]>([]);
    const { signal } = new AbortController();
    const stream = changes(list, { signal });
    const passThrough = () => (list.push({}), new WeakRef(list.pop()!));
    const refs = [passThrough()];
    await stream.return?.();
    refs.push(passThrough());
    expect(await survivors(refs)).toBe(0);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect((await stream.next()).done).toBe(true);
  });
});

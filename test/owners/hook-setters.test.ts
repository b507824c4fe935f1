import lodash from 'lodash';
import {
  NotifyingArray,
  hookSetters,
  intercept,
  isObserved,
  observe,
  transaction,
} from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { fail, record, thrownBy } from '../support/recorder';

class Cart {
  items: { qty: number }[] = [];
  total = 0;
  declare note?: unknown;
  #discount = 0;

  get discount() {
    return this.#discount;
  }
  set discount(value) {
    this.#discount = Math.min(value, 50);
  }
  get cents() {
    return this.total * 100;
  }
  set cents(value) {
    this.total = value / 100;
  }
  get empty() {
    return this.items.length === 0;
  }
}

function hooked(hook?: Parameters<typeof hookSetters<Cart>>[1]) {
  const cart = hookSetters(new Cart(), hook);
  return { cart, heard: record(cart) };
}
const rollBack = (fn: () => unknown) =>
  expect(() => transaction(() => (fn(), fail()))).toThrow('refused');

describe('hookSetters', () => {
  it('keeps identity, class, key order and JSON', () => {
    const cart = new Cart();
    const json = JSON.stringify(cart);
    expect(hookSetters(cart)).toBe(cart);
    expect(cart).toBeInstanceOf(Cart);
    expect(cart.constructor).toBe(Cart);
    expect(JSON.stringify(cart)).toBe(json);
    expect(Reflect.ownKeys({ ...cart })).toEqual(['items', 'total']);
    expect(lodash.keysIn(cart)).toEqual(['items', 'total']);
    expect(['note' in cart, cart.note, cart.empty]).toEqual([false, undefined, true]);
  });

  it('leaves the class and its other instances alone', () => {
    const before = Object.getOwnPropertyDescriptors(Cart.prototype);
    const { cart, heard } = hooked();
    hooked().cart.note = 'elsewhere';
    const other = new Cart();
    other.total = 1;
    expect(Object.getOwnPropertyDescriptors(Cart.prototype)).toEqual(before);
    expect([isObserved(other), cart.total, cart.note]).toEqual([false, 0, undefined]);
    expect(heard.records).toEqual([]);
  });

  it('hears fields and the data in them', () => {
    const { cart, heard } = hooked();
    cart.total = 0;
    cart.total = 5;
    cart.items = [];
    cart.items.push({ qty: 1 });
    cart.items[0].qty = 2;
    expect(heard.records).toMatchObject([
      { type: 'update', path: [], method: 'assign', key: 'total', value: 5, oldValue: 0 },
      { type: 'update', path: [], key: 'items' },
      { type: 'splice', path: ['items'] },
      { type: 'update', path: ['items', 0], key: 'qty' },
    ]);
    expect(heard.records[0].target).toBe(cart);
  });

  it('hears a field that is first assigned later', () => {
    const { cart, heard } = hooked();
    cart.note = undefined;
    cart.note = [];
    (cart.note as number[]).push(1);
    expect(heard.records.map((change) => change.type)).toEqual(['add', 'update', 'splice']);
    expect(Object.keys(cart)).toEqual(['items', 'total', 'note']);
  });

  it('treats a field that was deleted, unheard, as new and lets go of its child', () => {
    const { cart, heard } = hooked();
    const { items } = cart;
    Reflect.deleteProperty(cart, 'items');
    items.push({ qty: 1 });
    expect(cart.items).toBe(undefined);
    cart.items = [];
    expect(heard.records).toMatchObject([{ type: 'add', key: 'items' }]);
  });

  it('leaves read-only, hidden and symbol fields as they were described', () => {
    const key = Symbol('key');
    const owner = Object.assign(new Cart(), { [key]: 0 });
    Object.defineProperty(owner, 'id', { value: 1, enumerable: true, configurable: true });
    Object.defineProperty(owner, 'hidden', { value: 1, writable: true, configurable: true });
    Object.defineProperty(owner, 'fixed', { value: 1, writable: true, enumerable: true });
    Object.assign(owner, { last: 1 });
    const heard = record(hookSetters(owner));
    expect(Object.keys(owner)).toEqual(['items', 'total', 'id', 'fixed', 'last']);
    expect([Reflect.set(owner, 'id', 2), Reflect.set(owner, 'empty', 2)]).toEqual([false, false]);
    Reflect.set(owner, 'hidden', 2);
    owner[key]++;
    expect(heard.records).toMatchObject([{ key: 'hidden' }, { key }]);
  });

  it('hooks a plain object in place, and observe() of an instance does the same', () => {
    for (const [owner, hook] of [
      [{ total: 0 }, hookSetters],
      [Object.assign(Object.create(null), { total: 0 }), hookSetters],
      [new Cart(), observe],
    ]) {
      expect(hook(owner)).toBe(owner);
      const heard = record(observe({ owner }));
      owner.total++;
      owner.later = 1;
      expect(heard.paths).toEqual([['owner'], ['owner']]);
    }
  });

  it('makes an instance report to a listened-to parent that already held it', () => {
    const owner = new Cart();
    const heard = record(NotifyingArray.of(owner));
    hookSetters(owner).total++;
    expect(heard.paths).toEqual([[0]]);
  });

  it('makes a plain item of a listened-to shallow list report once it is stored again', () => {
    const owner = { total: 0 };
    const list = NotifyingArray.of(owner);
    const heard = record(list);
    hookSetters(owner);
    list.push(list.pop()!);
    heard.take();
    owner.total++;
    expect(heard.paths).toEqual([[0]]);
  });

  it('leaves a write to an heir on the heir', () => {
    const { cart, heard } = hooked();
    const heir = Object.create(cart);
    heir.total = 5;
    heir.note = 1;
    expect([heir.total, heir.note, cart.total, cart.note]).toEqual([5, 1, 0, undefined]);
    expect(heard.records).toEqual([]);
  });

  it('rolls back old and new fields', () => {
    const { cart, heard } = hooked();
    const { items } = cart;
    rollBack(() => Object.assign(cart, { items: [], cents: 100, note: 'a' }));
    expect([cart.items === items, cart.total, 'note' in cart]).toEqual([true, 0, false]);
    cart.note = 'b';
    expect(heard.records).toMatchObject([{ type: 'add', value: 'b' }]);
  });

  it('refuses writes once the owner is frozen, as a plain instance does', () => {
    const { cart, heard } = hooked();
    Object.freeze(cart);
    expect(() => (cart.note = 1)).toThrow(TypeError);
    expect(() => (cart.total = 1)).toThrow(TypeError);
    expect([cart.total, heard.records]).toEqual([0, []]);
  });

  it('can be copied by lodash into data that is not tied to it', () => {
    const { cart, heard } = hooked();
    const copy = lodash.cloneDeep(cart);
    copy.total = 5;
    copy.items.push({ qty: 1 });
    expect([cart.total, cart.items.length, copy.total, heard.records]).toEqual([0, 0, 5, []]);
  });

  it('refuses a frozen or sealed owner, a primitive, and a hook that is no function', () => {
    expect(() => hookSetters(Object.freeze(new Cart()))).toThrow(TypeError);
    expect(() => hookSetters(Object.seal(new Cart()))).toThrow(TypeError);
    expect(() => hookSetters(1 as never)).toThrow(TypeError);
    expect(() => hookSetters(new Cart(), 1 as never)).toThrow(TypeError);
  });
});

describe("a class's own setter", () => {
  it("runs, and reports its getter's values if they differ", () => {
    const { cart, heard } = hooked();
    cart.discount = 80;
    cart.discount = 90;
    expect(heard.briefs).toEqual([
      { type: 'update', path: [], method: 'assign', key: 'discount', value: 50, oldValue: 0 },
    ]);
  });

  it('reports nothing itself when it caused another record', () => {
    const { cart, heard } = hooked();
    cart.cents = 200;
    expect(heard.records).toMatchObject([{ key: 'total', value: 2 }]);
  });

  it('reports itself in a transaction when the setter it calls changes nothing', () => {
    class Tiered extends Cart {
      #tier = 0;
      get tier() {
        return this.#tier;
      }
      set tier(value) {
        this.#tier = value;
        this.discount = value * 100;
      }
    }
    const cart = hookSetters(new Tiered());
    cart.discount = 50;
    const heard = record(cart);
    cart.tier = 1;
    transaction(() => (cart.tier = 2));
    expect(heard.records).toMatchObject([1, 2].map((value) => ({ key: 'tier', value })));
  });

  it('is heard when inherited, or defined on the instance', () => {
    let stored = 0;
    const cart = Object.defineProperty(new (class extends Cart {})(), 'note', {
      get: () => stored,
      set: (value) => (stored = value),
      configurable: true,
    });
    const heard = record(hookSetters(cart));
    cart.discount = 1;
    cart.note = 2;
    expect(heard.records).toMatchObject([{ key: 'discount' }, { key: 'note', value: 2 }]);
  });

  it('runs even if its getter throws until the first write', () => {
    class Lazy {
      #value?: number;
      get value() {
        return this.#value ?? fail();
      }
      set value(value) {
        this.#value = value;
      }
    }
    const lazy = hookSetters(new Lazy());
    record(lazy);
    lazy.value = 1;
    expect(lazy.value).toBe(1);
  });

  it('is rolled back, and can be refused', () => {
    const { cart, heard } = hooked();
    rollBack(() => (cart.discount = 10));
    intercept(cart, () => fail());
    expect(() => (cart.discount = 20)).toThrow('refused');
    expect([cart.discount, heard.records]).toEqual([0, []]);
  });

  it('changes nothing when a guard refuses the second of its writes', () => {
    class Point {
      x = 0;
      y = 0;
      set both(value: number) {
        this.x = value;
        this.y = value;
      }
    }
    const point = hookSetters(new Point());
    const heard = record(point);
    intercept(point, () => fail(), { path: ['y'] });
    expect(() => (point.both = 1)).toThrow('refused');
    expect([point.x, heard.records]).toEqual([0, []]);
  });
});

describe('fields that a subclass declares after the call', () => {
  class Model {
    id = 0;
    constructor() {
      hookSetters(this);
    }
  }
  class User extends Model {
    tags: string[] = [];
    name = '';
  }

  it.each<(user: User) => object>([
    (user) => user,
    (user) => hookSetters(user),
    (user) => observe({ user }),
    (user) => observe(new Map()).set(1, user),
    (user) => observe(new Set()).add(user),
  ])('are picked up by %s', (reach) => {
    const user = new User();
    const heard = record(reach(user));
    user.name = 'a';
    user.tags.push('b');
    expect(heard.records.map((change) => change.type)).toEqual(['update', 'splice']);
    expect(Object.keys(user)).toEqual(['id', 'tags', 'name']);
  });

  it('are picked up by storing alone, so that they roll back', () => {
    const user = new User();
    observe<User[]>([]).push(user);
    rollBack(() => (user.name = 'a'));
    expect(user.name).toBe('');
  });

  it('are picked up by a second call while the owner is listened to', () => {
    class Watched extends Model {
      #heard = record(this);
      tags: string[] = [];
      heard() {
        return this.#heard.paths;
      }
    }
    const owner = hookSetters(new Watched());
    owner.tags.push('a');
    expect(owner.heard()).toEqual([['tags']]);
  });
});

describe('a hook', () => {
  it('runs before each write: to a field, a new field or a setter', () => {
    const seen: unknown[] = [];
    const { cart } = hooked((owner, key, value, next) => {
      seen.push([owner === cart, key, value, Reflect.get(owner, key)]);
      next(value);
    });
    cart.total = 1;
    cart.note = 2;
    cart.discount = 3;
    expect(seen).toEqual([
      [true, 'total', 1, 0],
      [true, 'note', 2, undefined],
      [true, 'discount', 3, 0],
    ]);
  });

  it('can replace a value, drop a write or throw', () => {
    const { cart, heard } = hooked((_, key, value, next) => {
      if (value === 13) fail();
      if (key === 'total') next(Math.round(value as number));
    });
    cart.total = 1.4;
    cart.note = 'dropped';
    expect(() => (cart.total = 13)).toThrow('refused');
    expect([cart.total, 'note' in cart]).toEqual([1, false]);
    expect(heard.records).toMatchObject([{ value: 1 }]);
  });

  it('chains newest first, is added once, and belongs to one owner', () => {
    const append =
      (text: string) => (_: Cart, __: unknown, value: unknown, next: (value: unknown) => void) =>
        next(value + text);
    const [first, second] = [append('1'), append('2')];
    const { cart, heard } = hooked(first);
    for (const hook of [second, first, undefined]) hookSetters(cart, hook);
    const other = hooked().cart;
    cart.note = other.note = '>';
    expect([cart.note, other.note, heard.records.length]).toEqual(['>21', '>', 1]);
  });

  it('shares one commit with the other writes it makes', () => {
    const { cart, heard } = hooked((owner, key, value, next) => {
      next(value);
      if (key === 'total') owner.note = 'edited';
    });
    cart.total = 1;
    expect(heard.commits).toMatchObject([[{ key: 'total' }, { key: 'note' }]]);
  });

  it('may let a write through later', () => {
    const pending: (() => void)[] = [];
    const { cart, heard } = hooked((_, __, value, next) => void pending.push(() => next(value)));
    cart.total = 1;
    pending[0]();
    expect(heard.records).toMatchObject([{ key: 'total', value: 1 }]);
  });

  it('does not run on rollback', () => {
    const hook = vi.fn((_, __, value, next) => next(value));
    const { cart } = hooked(hook);
    thrownBy(() => transaction(() => ((cart.total = cart.discount = 1), fail())));
    expect([hook.mock.calls.length, cart.total, cart.discount]).toEqual([2, 0, 0]);
  });
});

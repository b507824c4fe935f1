import { clone, hookMethods, hookSetters, isObserved, observe, opaque, reconcile } from 'notifying';
import { describe, expectTypeOf, it } from 'vitest';
import { RingBuffer } from '../support/ring-buffer';

class Cart {
  items: { sku: string }[] = [];
  constructor() {
    hookSetters(this);
  }
}

describe('owners', () => {
  it('keep the type they were given', () => {
    const data = { rows: [{ id: 1 }], index: new Map<string, Date>() };
    expectTypeOf(observe(data)).toEqualTypeOf<typeof data>();
    expectTypeOf(clone(data)).toEqualTypeOf<typeof data>();
    expectTypeOf(opaque(data)).toEqualTypeOf<typeof data>();
    expectTypeOf(hookSetters(new Cart())).toEqualTypeOf<Cart>();
    const ring = hookMethods(new RingBuffer<string>(1), ['write']);
    expectTypeOf(ring).toEqualTypeOf<RingBuffer<string>>();
    expectTypeOf(isObserved(null)).toEqualTypeOf<boolean>();
  });

  it('tell a hook its owner, and let it pass the value on', () => {
    hookSetters(new Cart(), (owner, key, value, next) => {
      expectTypeOf(owner).toEqualTypeOf<Cart>();
      expectTypeOf(key).toExtend<PropertyKey>();
      expectTypeOf(value).not.toBeAny();
      next(value);
    });
  });

  it('let reconcile take a key function written for the items', () => {
    reconcile(observe([{ id: 1 }]), [{ id: 2 }], { key: (row: { id: number }) => row.id });
  });
});

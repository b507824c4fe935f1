import { NotifyingArray, NotifyingMap, batch, changes, intercept, observe, on } from 'notifying';
import { subscribe, transaction, type Change } from 'notifying';
import { describe, expectTypeOf, it } from 'vitest';

const list = new NotifyingArray<number>();

describe('on', () => {
  it('knows the item type of a splice', () => {
    on(list, 'splice', (change) => {
      expectTypeOf(change.type).toEqualTypeOf<'splice'>();
      expectTypeOf(change.added).toEqualTypeOf<readonly number[]>();
      expectTypeOf(change.removed).toEqualTypeOf<readonly number[]>();
    });
    on(observe([{ id: 1 }]), 'splice', (change) => {
      expectTypeOf(change.added[0]).toEqualTypeOf<{ id: number }>();
    });
  });

  it("knows a Map's keys and values", () => {
    on(new NotifyingMap<string, number>(), 'update', (change) => {
      expectTypeOf(change.key).toEqualTypeOf<string>();
      expectTypeOf(change.oldValue).toEqualTypeOf<number>();
    });
  });

  it('narrows by type on any target', () => {
    const target: object = list;
    on(target, 'call', (change) => expectTypeOf(change.args).toEqualTypeOf<readonly unknown[]>());
    on(target, 'add', (change) => expectTypeOf(change).not.toHaveProperty('oldValue'));
    on(target, 'change', (change) => expectTypeOf(change.type).toEqualTypeOf<Change['type']>());
    // @ts-expect-error A method is not a type of record.
    on(list, 'push', () => {});
  });
});

describe('listening', () => {
  it('has a Change that is a union without any', () => {
    expectTypeOf<Change['type']>().toEqualTypeOf<'splice' | 'add' | 'update' | 'delete' | 'call'>();
    expectTypeOf<Change['path']>().toEqualTypeOf<readonly unknown[]>();
    expectTypeOf<Change['origin']>().toBeUnknown();
    expectTypeOf<Extract<Change, { type: 'update' }>['value']>().toBeUnknown();
  });

  it('accepts listeners written for Change, and returns a disposable function', () => {
    const one: (change: Change) => void = () => {};
    const many: (changes: readonly Change[]) => void = () => {};
    expectTypeOf(subscribe(list, many)).toExtend<(() => void) & Disposable>();
    expectTypeOf(on(list, 'splice', one)).toExtend<(() => void) & Disposable>();
    expectTypeOf(intercept(list, one)).toExtend<(() => void) & Disposable>();
    expectTypeOf(changes(list, { size: 1 })).toExtend<AsyncIterableIterator<readonly Change[]>>();
    // @ts-expect-error A primitive cannot be listened to.
    subscribe(1, many);
  });

  it('passes results through batch and transaction', () => {
    expectTypeOf(batch(() => list.length, { origin: 'me' })).toEqualTypeOf<number>();
    expectTypeOf(transaction(() => list.join(), { external: true })).toEqualTypeOf<string>();
  });
});

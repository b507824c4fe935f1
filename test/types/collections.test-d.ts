import { NotifyingArray, NotifyingDate, NotifyingMap, NotifyingSet } from 'notifying';
import { insertAll, notifyingType } from 'notifying';
import { describe, expectTypeOf, it } from 'vitest';
import { RingBuffer } from '../support/ring-buffer';

describe('the four collections', () => {
  it('are generic like the natives, and fit where those do', () => {
    expectTypeOf(new NotifyingArray(1, 2).pop()).toEqualTypeOf<number | undefined>();
    expectTypeOf(NotifyingArray.of('a')[0]).toEqualTypeOf<string>();
    expectTypeOf(NotifyingArray.from('ab', (_, i) => i)[0]).toEqualTypeOf<number>();
    expectTypeOf(new NotifyingMap([['a', 1]]).get('a')).toEqualTypeOf<number | undefined>();
    expectTypeOf(new NotifyingSet([1])).toExtend<Set<number>>();
    expectTypeOf(new NotifyingDate(2020, 1)).toExtend<Date>();
    // @ts-expect-error The items are numbers.
    new NotifyingArray<number>().push('a');
  });

  it('are types as well as values', () => {
    expectTypeOf<NotifyingArray<number>>().toExtend<number[]>();
    expectTypeOf<NotifyingMap<string, number>>().toExtend<Map<string, number>>();
    expectTypeOf<NotifyingSet<string>>().toExtend<Set<string>>();
    expectTypeOf<NotifyingDate>().toExtend<Date>();
  });

  it('can be extended with type arguments', () => {
    class Todos extends NotifyingArray<{ done: boolean }> {
      get open() {
        return this.filter((todo) => !todo.done);
      }
    }
    class Index<V> extends NotifyingMap<string, V> {}
    expectTypeOf(new Todos().open).toEqualTypeOf<{ done: boolean }[]>();
    expectTypeOf(new Index<Date>().get('a')).toEqualTypeOf<Date | undefined>();
    expectTypeOf(Todos.withListener(() => {})).toExtend<Todos>();
  });

  it('infer their contents in withListener', () => {
    const listener = () => {};
    expectTypeOf(NotifyingArray.withListener(listener, 'a', 'b')[0]).toEqualTypeOf<string>();
    expectTypeOf([...NotifyingSet.withListener(listener, [1])]).toEqualTypeOf<number[]>();
    const map = NotifyingMap.withListener(listener, [['a', 1]]);
    expectTypeOf(map.get('a')).toEqualTypeOf<number | undefined>();
    expectTypeOf(NotifyingDate.withListener(listener, 0)).toExtend<Date>();
  });

  it('take only their own items in insertAll', () => {
    insertAll(NotifyingArray.of(1), new Set([2]), 0);
    // @ts-expect-error The items are numbers.
    insertAll(NotifyingArray.of(1), ['a']);
  });
});

describe('notifyingType', () => {
  it('keeps generics and constructor arguments', () => {
    const Ring = notifyingType(RingBuffer, ['write']);
    expectTypeOf(new Ring<string>(2).toArray()).toEqualTypeOf<string[]>();
    expectTypeOf(new Ring(2, [1]).toArray()).toEqualTypeOf<number[]>();
    expectTypeOf(Ring.withListener(() => {}, 2)).toExtend<RingBuffer<unknown>>();
    expectTypeOf(new (notifyingType(Set))([1])).toExtend<Set<number>>();
    // @ts-expect-error The capacity is a number.
    new Ring('2');
    // @ts-expect-error The capacity is a number.
    Ring.withListener(() => {}, '2');
  });

  it('keeps statics and overloads', () => {
    const Bytes = notifyingType(Uint8Array, 'all');
    expectTypeOf(Bytes.BYTES_PER_ELEMENT).toEqualTypeOf<number>();
    expectTypeOf(new Bytes(2)).toExtend<Uint8Array>();
    expectTypeOf(new Bytes([1, 2])).toExtend<Uint8Array>();
  });

  it('hands restore what save returned', () => {
    notifyingType(URLSearchParams, ['set'], {
      save: (params) => params.toString(),
      restore(params, saved) {
        expectTypeOf(params).toEqualTypeOf<URLSearchParams>();
        expectTypeOf(saved).toEqualTypeOf<string>();
      },
    });
  });
});

import { inspect, types } from 'node:util';
import { NotifyingArray, NotifyingDate, NotifyingMap, NotifyingSet } from 'notifying';
import { observe } from 'notifying';
import { describe, expect, it } from 'vitest';
import { record } from '../support/recorder';

describe('inspecting', () => {
  class Todos extends NotifyingArray<number> {}

  it.each([
    [NotifyingArray.of(1, 2), /^NotifyingArray\(2\) \[ 1, 2 \]$/],
    [Todos.of(1), /^Todos\(1\) \[ 1 \]$/],
    [new NotifyingMap([['a', 1]]), /^NotifyingMap\(1\) (\[Map\] )?\{ 'a' => 1 \}$/],
    [new NotifyingSet([1]), /^NotifyingSet\(1\) (\[Set\] )?\{ 1 \}$/],
    [new NotifyingDate(0), /^NotifyingDate 1970-01-01T00:00:00.000Z$/],
    [observe({ a: { b: 1 } }), /^\{ a: \{ b: 1 \} \}$/],
  ])('shows class name and contents, no internals: case %#', (value, expected) => {
    record(value);
    expect(inspect(value)).toMatch(expected);
  });

  it('finds no Proxy around a Map, Set or Date', () => {
    const values = [new NotifyingMap(), new NotifyingSet(), new NotifyingDate()];
    expect(values.filter(types.isProxy)).toEqual([]);
  });
});

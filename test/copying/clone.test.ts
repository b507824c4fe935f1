import fc from 'fast-check';
import { NotifyingArray, NotifyingMap, clone, hookSetters, isObserved } from 'notifying';
import { observe, opaque } from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { containersOf, plainCopy, shapeOf } from '../support/graph';
import { check } from '../support/property';
import { record } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';

describe('clone', () => {
  it('copies any graph, plain or observed, into observed state that shares nothing with it', () => {
    const edits = editLists({ links: 'cyclic' }, 12);
    check(
      fc.property(states(), edits, edits, fc.boolean(), (data, setUp, later, live) => {
        const source = live ? observe(plainCopy(data)) : plainCopy(data);
        for (const edit of setUp) applyEdit(source, edit);
        const before = shapeOf(source);

        const copy = clone(source);
        expect(shapeOf(copy)).toEqual(before);
        expect(containersOf(copy).every(isObserved)).toBe(true);
        expect(containersOf(source).every((part) => isObserved(part) === live)).toBe(true);
        for (const edit of later) applyEdit(copy, edit);
        expect(shapeOf(source)).toEqual(before);
      }),
    );
  });

  it('copies no listeners, and adopts what is stored in the copy', () => {
    const source = observe({ list: [] as object[] });
    const heard = record(source);
    const copy = clone(source);
    copy.list.push({});
    expect([heard.records, isObserved(copy.list[0])]).toEqual([[], true]);
  });

  it('keeps classes and runs no constructor of theirs', () => {
    const constructed = vi.fn();
    class Todos extends NotifyingArray<number> {
      label = constructed() ?? 'todos';
    }
    class Index extends NotifyingMap<number, number> {
      label = constructed() ?? 'index';
    }
    class Board {
      todos = new Todos(1, 2);
      index = new Index([[1, 2]]);
      self = this;
      constructor() {
        constructed();
        hookSetters(this);
      }
    }
    const board = new Board();
    constructed.mockClear();
    const copy = clone(board);
    const heard = record(copy);
    copy.todos.push(3);
    copy.index.set(3, 4);
    expect(constructed).not.toHaveBeenCalled();
    expect([copy, copy.todos, copy.index].map((part) => part.constructor)).toEqual([
      Board,
      Todos,
      Index,
    ]);
    expect([copy.self === copy, copy.todos.label, copy.index.label]).toEqual([
      true,
      'todos',
      'index',
    ]);
    expect([board.todos.length, board.index.size]).toEqual([2, 1]);
    expect(heard.paths).toEqual([['todos'], ['index']]);
  });

  it.each([1, 1000])('copies the fields of an array of %d', (length) => {
    class Page extends NotifyingArray<number> {
      meta = observe({ n: 0 });
    }
    const plain = Object.assign(new Array(length), { meta: { n: 0 } });
    for (const source of [new Page(length), plain]) {
      const copy = clone(source);
      copy.meta.n++;
      expect([source.meta.n, copy.meta.n]).toEqual([0, 1]);
    }
  });

  it('copies plain Set members, and keeps what they share', () => {
    const tag = { names: ['a'] };
    const source = observe({ tags: new Set([tag]), counts: new Map([[tag, 1]]) });
    const copy = clone(source);
    const [member] = copy.tags;
    member.names.push('b');
    expect([tag, member]).toEqual([{ names: ['a'] }, { names: ['a', 'b'] }]);
    expect([isObserved(member), copy.counts.get(member)]).toEqual([true, 1]);
  });

  it('holds opaque values, unhooked instances and plain keys by reference', () => {
    const [kept, instance, key] = [opaque({}), new (class Money {})(), {}];
    const copy = clone({ kept, instance, map: new Map([[key, 1]]), set: new Set([instance]) });
    expect([copy.kept === kept, copy.instance === instance]).toEqual([true, true]);
    expect([copy.map.has(key), copy.set.has(instance)]).toEqual([true, true]);
  });

  it('keeps sharing between an observed Set member and its other places', () => {
    const row = observe({ n: 0 });
    const copy = clone(observe({ selected: new Set([row]), rows: [row] }));
    expect(copy.rows[0]).not.toBe(row);
    expect(copy.selected.has(copy.rows[0])).toBe(true);
  });

  it('takes an original and its observed form for one child', () => {
    const row = {};
    const copy = clone([row, observe(row)]);
    expect(copy[0]).toBe(copy[1]);
  });

  it('keeps getters, null prototypes and an own __proto__ key', () => {
    const copy = clone({
      n: 1,
      get double() {
        return this.n * 2;
      },
      bare: Object.create(null),
      parsed: JSON.parse('{"__proto__":{"n":1}}'),
    });
    copy.n = 2;
    expect([copy.double, Object.getPrototypeOf(copy.bare)]).toEqual([4, null]);
    expect([copy.parsed.n, Object.keys(copy.parsed)]).toEqual([undefined, ['__proto__']]);
  });

  it('makes writable state from frozen defaults', () => {
    const copy = clone(Object.freeze({ list: Object.freeze([1]) })) as { list: number[] };
    copy.list[0] = 2;
    copy.list = copy.list.concat(3);
    expect([...copy.list]).toEqual([2, 3]);
  });
});

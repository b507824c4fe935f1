import {
  NotifyingArray,
  NotifyingDate,
  NotifyingMap,
  NotifyingSet,
  notifyingType,
  observe,
  transaction,
} from 'notifying';
import { describe, expect, it, vi } from 'vitest';
import { fail, record } from '../support/recorder';

describe('a subclass of a notifying collection', () => {
  class Todos extends NotifyingArray<string> {
    #pushes = 0;
    get pushes() {
      return this.#pushes;
    }
    override push(...titles: string[]) {
      this.#pushes++;
      return super.push(...titles.map((title) => title.trim()));
    }
    get first() {
      return this[0];
    }
    set first(title) {
      this.#pushes += 10;
      this[0] = title;
    }
  }

  it('has private fields, overrides and super', () => {
    const todos = new Todos();
    const heard = record(todos);
    todos.push(' a ');
    todos.first = 'b';
    expect(todos.pushes).toBe(11);
    expect(heard.records).toMatchObject([
      { type: 'splice', method: 'push', added: ['a'] },
      { type: 'splice', method: 'assign', added: ['b'] },
    ]);
  });

  it('keeps its class through every mutator', () => {
    const todos = new Todos('a', 'b', 'c');
    todos.splice(1, 1, 'x', 'y');
    todos.unshift(todos.shift()!);
    todos.sort().reverse();
    expect(Object.getPrototypeOf(todos)).toBe(Todos.prototype);
    expect(todos.pushes).toBe(0);
  });

  it('is what from, of and withListener make, but not what map and slice make', () => {
    for (const made of [Todos.from('a'), Todos.of('a'), Todos.withListener(() => {})]) {
      expect(made).toBeInstanceOf(Todos);
      expect(made.map(String).constructor).toBe(Array);
      expect(made.slice().constructor).toBe(Array);
    }
  });

  it('does not have its overrides called by the constructor', () => {
    class Counted extends NotifyingMap<string, number> {
      #sets = 0;
      override set(key: string, value: number) {
        return super.set(key, value + this.#sets++);
      }
    }
    class Tags extends NotifyingSet<string> {
      #prefix = '#';
      override add(tag: string) {
        return super.add(this.#prefix + tag);
      }
    }
    const listener = vi.fn();
    const map = Counted.withListener(listener, [['a', 1]]);
    expect([...map]).toEqual([['a', 1]]);
    expect([...new Tags(['a']).add('b')]).toEqual(['a', '#b']);
    expect(listener).not.toHaveBeenCalled();
  });

  it('is rolled back without its overrides being called', () => {
    class Doubling extends NotifyingMap<string, number> {
      override set(key: string, value: number) {
        return super.set(key, value * 2);
      }
    }
    const map = new Doubling().set('a', 1).set('b', 2);
    expect(() => transaction(() => (map.set('a', 5).delete('a'), fail()))).toThrow('refused');
    expect([...map.values()]).toEqual([2, 4]);
  });

  it('reports what is stored even if it overrides the readers', () => {
    class Defaulting extends NotifyingMap<string, number> {
      override get(key: string) {
        return super.get(key) ?? 0;
      }
      override has() {
        return true;
      }
    }
    const map = new Defaulting();
    const heard = record(map);
    map.set('a', 0);
    expect(heard.records).toMatchObject([{ type: 'add', key: 'a', value: 0 }]);
  });

  it('can be stored in observed state', () => {
    const todos = new Todos();
    const state = observe({ todos });
    const heard = record(state);
    todos.push('a');
    expect(state.todos).toBe(todos);
    expect(heard.paths).toEqual([['todos']]);
  });
});

describe('notifyingType of a built-in', () => {
  it('is the exported class', () => {
    expect(notifyingType(Array)).toBe(NotifyingArray);
    expect(notifyingType(Map)).toBe(NotifyingMap);
    expect(notifyingType(Set)).toBe(NotifyingSet);
    expect(notifyingType(Date)).toBe(NotifyingDate);
  });

  it('keeps exact records for mutators that methods names too', () => {
    const map = new (notifyingType(Map, ['set', 'get']))();
    const heard = record(map);
    map.set('a', 1);
    map.get('a');
    map.delete('a');
    expect(heard.records.map((change) => change.type)).toEqual(['add', 'call', 'delete']);
  });
});

describe('notifyingType of a subclass of a built-in', () => {
  class Stack extends Array<number> {
    #peeks = 0;
    peek() {
      return [this.at(-1), ++this.#peeks];
    }
  }

  class Lowercase extends Map<string, unknown> {
    override set(key: string, value: unknown) {
      return super.set(key.toLowerCase(), value);
    }
  }

  it('needs no methods to give exact records', () => {
    class Registry extends Set<number> {}
    const set = new (notifyingType(Registry))([1]);
    const heard = record(set);
    set.add(2);
    expect(set).toBeInstanceOf(Registry);
    expect(heard.records).toMatchObject([{ type: 'add', key: 2 }]);
  });

  it('hears index writes, and adds call records for the named methods, which see #private', () => {
    const stack = new (notifyingType(Stack, ['peek']))();
    const heard = record(stack);
    stack.push(1);
    stack[0] = 2;
    expect(stack.peek()).toEqual([2, 1]);
    expect(stack).toBeInstanceOf(Stack);
    expect(heard.records.map((change) => change.type)).toEqual(['splice', 'splice', 'call']);
  });

  it('yields a call for a mutator that the base overrides, and exact records for the rest', () => {
    const map = new (notifyingType(Lowercase))([['A', 1]]);
    const heard = record(map);
    map.set('B', 2);
    map.delete('a');
    expect([...map]).toEqual([['b', 2]]);
    expect(heard.records).toMatchObject([
      { type: 'call', method: 'set', args: ['B', 2] },
      { type: 'delete', key: 'a' },
    ]);
  });

  it('hears an observed child that an overridden mutator stored, until it is removed', () => {
    const child = observe({ n: 0 });
    const map = new (notifyingType(Lowercase))().set('A', child);
    const heard = record(map);
    child.n++;
    map.set('A', 0);
    child.n++;
    expect(heard.paths).toEqual([['a'], []]);
  });

  it('runs the readers that the base overrides', () => {
    class Loud extends Array<string> {
      override join() {
        return 'LOUD';
      }
      override includes() {
        return true;
      }
    }
    const list = new (notifyingType(Loud))();
    expect([list.join(), list.includes()]).toEqual(['LOUD', true]);
  });
});

import fc from 'fast-check';
import { batch, observe, reconcile, view } from 'notifying';
import { bindList } from 'notifying/dom';
import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { check } from '../support/property';
import { applyEditAmong, edits } from '../support/state';
import { showTodos } from './components/todos-dom.js';
import { todos } from './components/todos.js';
import { container } from './page';
import { rolledBack } from '../support/effects';
import { tapCount } from '../support/taps';

const item = (text) => Object.assign(document.createElement('li'), { textContent: `${text}` });
const textsIn = (parent) => [...parent.childNodes].map((node) => node.textContent);

function bound(items, render = item) {
  const [list, parent] = [observe(items), container('ul')];
  return { list, parent, stop: bindList(parent, list, render) };
}

/** A move is one call, which the observer reports as a removal and an insertion of one node. */
function operationsOf(parent, write) {
  const observer = new MutationObserver(() => {});
  observer.observe(parent, { childList: true, subtree: true, characterData: true });
  write();
  const records = observer.takeRecords();
  observer.disconnect();
  const inserted = records.flatMap((record) => [...record.addedNodes]);
  const taken = records.flatMap((record) => [...record.removedNodes]);
  const moved = taken.filter((node) => inserted.includes(node)).length;
  return [inserted.length - moved, taken.length - moved, moved];
}

describe('DOM operations in a list of 100: added, removed, moved', () => {
  it.each([
    ['a push', (list) => list.push(-1), [1, 0, 0]],
    ['an unshift', (list) => list.unshift(-1, -2), [2, 0, 0]],
    ['a shift', (list) => list.shift(), [0, 1, 0]],
    ['an assignment', (list) => (list[50] = -1), [1, 1, 0]],
    ['a truncation', (list) => (list.length = 90), [0, 10, 0]],
    ['first to last', (list) => batch(() => list.push(list.shift())), [0, 0, 1]],
    ['last to first', (list) => batch(() => list.unshift(list.pop())), [0, 0, 1]],
    ['a swap', (list) => batch(() => ([list[1], list[98]] = [list[98], list[1]])), [0, 0, 2]],
    ['a reversal', (list) => list.reverse(), [0, 0, 99]],
    ['an item that comes and goes', (list) => batch(() => [list.push(-1), list.pop()]), [0, 0, 0]],
    ['a rollback', (list) => rolledBack(() => list.splice(3, 9)), [0, 0, 0]],
  ])('%s', (_, write, expected) => {
    const { list, parent } = bound(Array.from({ length: 100 }, (_, n) => n));
    expect(operationsOf(parent, () => write(list))).toEqual(expected);
    expect(textsIn(parent)).toEqual(list.map(String));
  });
});

describe('DOM operations among 100 items of three values', () => {
  it.each([
    ['a shift and a push', (list) => [list.shift(), list.push(9)], [1, 1, 0]],
    ['two removals', (list) => [list.splice(90, 1), list.splice(5, 1)], [0, 2, 0]],
    ['two insertions', (list) => [list.splice(90, 0, 2), list.unshift(1)], [2, 0, 0]],
    ['first to last', (list) => list.push(...list.splice(0, 2)), [0, 0, 2]],
    ['a shift, step by step', (list) => Array.prototype.shift.call(list), [0, 1, 0]],
    ['a refill less one', (list) => list.push(...list.splice(0).slice(1)), [0, 1, 0]],
    [
      'edits round a rollback',
      (list) => [list.shift(), rolledBack(() => list.splice(3, 50)), list.push(9)],
      [1, 1, 0],
    ],
  ])('%s', (_, write, expected) => {
    const { list, parent } = bound(Array.from({ length: 100 }, (_, n) => n % 3));
    expect(operationsOf(parent, () => batch(() => write(list)))).toEqual(expected);
    expect(textsIn(parent)).toEqual(list.map(String));
  });
});

describe('bindList', () => {
  it('keeps nodes, what was typed in them and the focus through a sort', async () => {
    const { list, parent } = bound([3, 1, 2], () => document.createElement('input'));
    const [three, one, two] = parent.children;
    three.focus();
    await userEvent.keyboard('typed');
    list.sort();
    expect([...parent.children].map((node) => [one, two, three].indexOf(node))).toEqual([0, 1, 2]);
    expect(three.value).toBe('typed');
    expect(document.activeElement).toBe(three);
  });

  it("keeps users' text as text, and refuses a string in place of a node", () => {
    const markup = '<b>bold</b>';
    const { parent } = bound([markup], (text) => new Text(text));
    expect([parent.textContent, parent.childElementCount]).toEqual([markup, 0]);
    expect(() => bound([markup], (text) => text)).toThrow('needs a DOM node from render');
  });

  it('aborts a signal when its item leaves, and all of them when it ends', () => {
    const aborted = [];
    const { list, parent, stop } = bound(['a', 'b', 'c'], (text, signal) => {
      signal.addEventListener('abort', () => aborted.push(text));
      return item(text);
    });
    list.reverse();
    list.pop();
    expect(aborted).toEqual(['a']);
    stop();
    list.push('d');
    expect([aborted, textsIn(parent), tapCount(list)]).toEqual([['a', 'c', 'b'], [], 0]);
  });

  it('stays between its siblings, through an empty spell too', () => {
    const [list, parent] = [observe(['a']), container()];
    parent.append('head');
    bindList(parent, list, item);
    parent.append('foot');
    list.pop();
    list.push('b');
    list.push('c');
    expect(textsIn(parent)).toEqual(['head', 'b', 'c', 'foot']);
  });

  it('moves and removes all the nodes of a fragment', () => {
    const { list, parent } = bound(['a', 'b', 'c'], (text) => {
      const fragment = new DocumentFragment();
      fragment.append(text, text.toUpperCase());
      return fragment;
    });
    list.reverse();
    list.splice(1, 1);
    expect(parent.textContent).toBe('cCaA');
  });

  it('moves one node when an edit reorders a view', () => {
    const rows = observe([1, 2, 3, 4].map((id) => ({ id, score: id })));
    const sorted = view(rows).sort((a, b) => a.score - b.score);
    const { parent } = bound(sorted.live(), (row) => item(row.id));
    expect(operationsOf(parent, () => (rows[0].score = 9))).toEqual([0, 0, 1]);
    expect(parent.textContent).toBe('2341');
  });

  it('shows the other items when render throws, and tells the writer', () => {
    const { list, parent } = bound([1], (text) => item(JSON.parse(text)));
    expect(() => list.push('{', 2)).toThrow(SyntaxError);
    list.unshift(0);
    list[2] = 9;
    expect(parent.textContent).toBe('0192');
  });

  it('leaves nothing behind when the first rendering throws', () => {
    const [list, parent] = [observe([1, '{']), container()];
    expect(() => bindList(parent, list, (text) => item(JSON.parse(text)))).toThrow(SyntaxError);
    expect([textsIn(parent), tapCount(list)]).toEqual([[], 0]);
  });

  it('follows a render that writes to the list', () => {
    const [list, parent] = [observe([1]), container()];
    bindList(parent, list, (n) => (n < 3 && list.unshift(n + 1), item(n)));
    expect(parent.textContent).toBe('321');
  });

  it('copes with a node that other code has taken out', () => {
    const { list, parent } = bound(['a', 'b', 'c']);
    parent.children[1].remove();
    list.splice(1, 0, 'x');
    expect(parent.textContent).toBe('axc');
  });

  it('orders the other items round those that show nothing', () => {
    const render = (text) => (text < 'a' ? new DocumentFragment() : item(text));
    const { list, parent } = bound(['a', '1', '2', '3', 'b'], render);
    list.splice(0, 5, 'b', '1', '2', '3', 'a');
    list.splice(0, 5, 'c', '1', '2', 'a', '3', 'b');
    expect(parent.textContent).toBe('cab');
  });

  it('leaves alone a node that another list has taken', () => {
    const node = item('a');
    const [to, from] = [bound([], () => node), bound(['a'], () => node)];
    batch(() => to.list.push(from.list.pop()));
    expect([from.parent.textContent, to.parent.textContent]).toEqual(['', 'a']);
  });

  it('skips holes, however many', () => {
    const { list, parent } = bound(['a']);
    list[1e6] = 'b';
    list.unshift('c');
    expect(parent.textContent).toBe('cab');
  });

  it('names a wrong argument', () => {
    expect(() => bindList(null, observe([]), item)).toThrow('needs an element but got null');
    expect(() => bindList(container(), [], item)).toThrow('needs an observed value');
    expect(() => bindList(container(), observe(new Set()), item)).toThrow('view(source).live()');
    expect(() => bindList(container(), observe([]))).toThrow('needs a function');
  });

  it("lets an item's effect follow it until it leaves", () => {
    reconcile(todos, [{ title: 'a', done: false }]);
    const parent = container();
    showTodos(parent);
    const [todo] = todos;
    todo.title = 'b';
    parent.firstChild.click();
    expect([parent.textContent, todo.done]).toEqual(['b', true]);
    todos.pop();
    expect(tapCount(todo)).toBe(0);
  });

  it('mirrors any edits, with one live node for each item', () => {
    const commits = fc.tuple(fc.constantFrom(batch, batch, rolledBack), fc.array(edits()));
    check(
      fc.property(fc.array(fc.nat(3)), fc.array(commits), (start, steps) => {
        const shown = new Map();
        const { list, parent, stop } = bound([...start], (value, signal) => {
          const node = item('');
          shown.set(node, value);
          signal.addEventListener('abort', () => shown.delete(node));
          return node;
        });
        for (const [group, writes] of steps) {
          group(() => writes.forEach((write) => applyEditAmong([list], write)));
          const items = list.filter(() => true);
          expect([shown.size, parent.childElementCount]).toEqual([items.length, items.length]);
          items.forEach((value, at) => expect(shown.get(parent.children[at])).toBe(value));
        }
        stop();
      }),
    );
  });
});

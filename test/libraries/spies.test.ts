import { spyOn as jestSpyOn } from 'jest-mock';
import { hookSetters, observe } from 'notifying';
import { describe, expect, test, vi } from 'vitest';

class Issue {
  column = 0;
  close = () => (this.column = 9);
  constructor() {
    hookSetters(this);
  }
  move() {
    this.column++;
  }
}

describe.each([
  ['Jest', jestSpyOn],
  ['Vitest', vi.spyOn],
])("%s's spyOn", (_, spyOn: any) => {
  test.each<any>([
    ['a method', () => new Issue(), 'move'],
    ['an arrow-function field', () => new Issue(), 'close'],
    [
      "a plain object's function",
      () => ({
        column: 0,
        move() {
          this.column++;
        },
      }),
      'move',
    ],
  ])('of %s records calls', (_, make, name) => {
    const { issue } = observe({ issue: make() });
    const spy = spyOn(issue, name);
    issue[name]();
    expect([spy.mock.calls.length, issue.column > 0]).toEqual([1, true]);
    issue.column = 0;
    spy.mockRestore();
    issue[name]();
    expect([spy.mock.calls.length, issue.column > 0]).toEqual([0, true]);
  });
});

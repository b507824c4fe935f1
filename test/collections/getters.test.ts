import { createHistory, observe, subscribe } from 'notifying';
import { describe, expect, it } from 'vitest';
import { outcome } from '../support/recorder';

/** Makes the item at `index` a getter that counts its runs, and may shorten the list. */
function withGetter(list, index, shortens = false) {
  const runs = { count: 0 };
  Object.defineProperty(list, index, {
    get() {
      runs.count++;
      if (shortens) list.length = 1;
      return 'got';
    },
    set() {},
    configurable: true,
    enumerable: true,
  });
  return runs;
}

describe.each([0, 2])('with a getter at index %i', (index) => {
  it.each<any>([
    ['reverse', (list) => void list.reverse()],
    ['pop', (list) => list.pop()],
    ['shift', (list) => list.shift()],
    ['splice', (list) => list.splice(0, 2)],
    ['truncation', (list) => (list.length = 0)],
    ['delete', (list) => delete list[index]],
    ['define', (list) => void Object.defineProperty(list, index, { value: 1 })],
  ])('%s runs it as often as natively, with the same result', (_, write) => {
    for (const shortens of [false, true]) {
      const [native, ours] = [['a', 'b', 'c'], observe(['a', 'b', 'c'])].map((list, isOurs) => {
        const runs = withGetter(list, index, shortens);
        if (isOurs) createHistory(list);
        return [outcome(() => write(list)), runs.count, Object.keys(list), list.length];
      });
      expect(ours).toEqual(native);
    }
  });

  it('adopting and listening do not run it', () => {
    const list = [{}, {}, {}];
    const runs = withGetter(list, index);
    const state = observe({ list });
    subscribe(state, () => {});
    state.list[1]['n'] = 1;
    expect(runs.count).toBe(0);
  });
});

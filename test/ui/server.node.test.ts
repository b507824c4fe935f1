import { observe, view } from 'notifying';
import { observer, useComputed, useView } from 'notifying/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { tapCount } from '../support/taps';

it('an observer renders on a server, and leaves nothing on the state', () => {
  const state = observe({ rows: [{ title: 'a' }] });
  const Row = observer(({ row }) => createElement('li', null, row.title));
  const List = observer(() => state.rows.map((row, key) => createElement(Row, { row, key })));
  expect(renderToString(createElement(List))).toBe('<li>a</li>');
  expect(tapCount(state, state.rows, state.rows[0])).toBe(0);
});

it("a hook that is given the server's value does no work there", () => {
  const list = observe([1]);
  const [count, create] = [vi.fn(() => list.length), vi.fn(() => view(list).count())];
  const Page = () =>
    `${useComputed(count, [], { server: 0 })} ${useView(create, [], { server: { value: 7 } }).value}`;
  expect(renderToString(createElement(Page))).toBe('0 7');
  expect([count.mock.calls, create.mock.calls]).toEqual([[], []]);
});

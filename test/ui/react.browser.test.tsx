import { observe, snapshot, sourceOf, transaction, view } from 'notifying';
import { observer, useComputed, useSnapshot, useView } from 'notifying/react';
import { computed } from 'notifying/signals';
import React, {
  memo,
  startTransition,
  StrictMode,
  Suspense,
  useLayoutEffect,
  useMemo,
  useState,
  version,
} from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { container } from './page';
import { edit, show, until, withoutAct } from './rendering';
import { tapCount } from '../support/taps';

it('runs on the React that its project names', () => {
  expect(version.split('.')[0]).toBe(import.meta.env.REACT ?? '19');
});

describe.each([
  ['useSnapshot', (list) => useSnapshot(list).length],
  ['useComputed', (list) => useComputed(() => list.length, [list])],
  ['useComputed without deps', (list) => useComputed(() => [...list]).length],
  ['useView', (list) => useView(() => view(list).count(), [list]).value],
  ['observer', (list) => list.length, observer],
  [
    'observer of a computed',
    (list) => useMemo(() => computed(() => [...list]), [list]).value.length,
    observer,
  ],
])('%s', (name, useLength, component = (render) => render) => {
  it('shows the real value again when a transaction that it rendered in fails', async () => {
    const list = observe([1]);
    const Length = component(() => useLength(list));
    const { target, root } = await show(<Length />);
    const shown = [];
    withoutAct();
    const attempt = () => {
      list.push(2);
      flushSync(() => root.render(<Length again />));
      shown.push(target.textContent);
      throw new Error('refused');
    };
    expect(() => transaction(attempt)).toThrow('refused');
    await until(() => expect([...shown, target.textContent]).toEqual(['2', '1']));
  });

  const Length = component(({ list }) => <i>{useLength(list)}</i>);

  it('follows its source, and then another, and leaves no subscription in StrictMode', async () => {
    const [first, second] = observe([[0], []]);
    const page = (list) => (
      <StrictMode>
        <Length list={list} />
      </StrictMode>
    );
    const { target, render, unmount } = await show(page(first));
    await edit(() => first.push(0));
    expect(target.textContent).toBe('2');
    await render(page(second));
    await edit(() => second.push(0));
    expect(target.textContent).toBe('1');
    await unmount();
    await untilUntapped(first, second);
  });

  it('leaves no subscription from a render that suspends for good', async () => {
    const list = observe([]);
    const never = new Promise(() => {});
    const Stuck = component(() => {
      useLength(list);
      throw never;
    });
    const { target, unmount } = await show(
      <Suspense fallback="waiting">
        <Stuck />
      </Suspense>,
    );
    expect(target.textContent).toBe('waiting');
    await unmount();
    await untilUntapped(list);
  });

  /** What a dropped render read has no subscriber, but keeps a tap until it is collected. */
  const untilUntapped = (...lists) =>
    /^(useComputed|observer)/.test(name)
      ? until(() => (gc(), expect(tapCount(...lists)).toBe(0)))
      : expect(tapCount(...lists)).toBe(0);

  it('misses no edit made between rendering and subscribing', async () => {
    const list = observe([]);
    function Writer() {
      useLayoutEffect(() => void list.push(0), []);
      return <Length list={list} />;
    }
    expect((await show(<Writer />)).target.textContent).toBe('1');
  });

  it.runIf(React.Activity)('catches up when it is shown after being hidden', async () => {
    const list = observe([]);
    const child = <Length list={list} />;
    const page = (mode) => <React.Activity mode={mode}>{child}</React.Activity>;
    const { target, render } = await show(page('visible'));
    await render(page('hidden'));
    await edit(() => list.push(0));
    await render(page('visible'));
    expect(target.textContent).toBe('1');
    await edit(() => list.push(0));
    expect(target.textContent).toBe('2');
  });

  it('does not tear when an edit interrupts a transition', async () => {
    const list = observe([]);
    const rendered = [];
    const committed = [];
    const Slow = component(() => {
      const length = useLength(list);
      // React yields after 5 ms, and the edit comes in that gap.
      if (rendered.push(length) === 1) queueMicrotask(() => list.push(0));
      for (const start = performance.now(); performance.now() - start < 6;);
      useLayoutEffect(() => void committed.push(target.textContent));
      return length;
    });
    let open;
    function Page() {
      const [isOpen, setOpen] = useState(false);
      open = () => startTransition(() => setOpen(true));
      return isOpen && [0, 1, 2].map((key) => <Slow key={key} />);
    }
    const { target } = await show(<Page />);
    withoutAct();
    open();
    await until(() => expect(target.textContent).toBe('111'));
    expect(rendered.slice(0, 3)).toEqual([0, 1, 1]);
    expect(new Set(committed)).toEqual(new Set(['111']));
  });
});

describe('useSnapshot', () => {
  it('renders one of 1,000 memoised rows for one edit', async () => {
    const rows = observe(Array.from({ length: 1000 }, (_, id) => ({ id, n: 0 })));
    const rendered = [];
    const Row = memo(({ row }) => (rendered.push(row.id), (<p>{row.n}</p>)));
    const Rows = () => useSnapshot(rows).map((row) => <Row key={row.id} row={row} />);
    const { target } = await show(<Rows />);
    rendered.length = 0;
    await edit(() => rows[500].n++);
    expect([rendered, target.children[500].textContent]).toEqual([[500], '1']);
  });

  it('keeps the caret in place in a bound input', async () => {
    const form = observe({ text: 'ad' });
    function Field() {
      const shown = useSnapshot(form);
      return <input value={shown.text} onChange={(e) => (sourceOf(shown).text = e.target.value)} />;
    }
    const input = (await show(<Field />)).target.firstChild;
    withoutAct();
    input.focus();
    input.setSelectionRange(1, 1);
    await userEvent.keyboard('bc');
    expect([form.text, input.value, input.selectionStart]).toEqual(['abcd', 'abcd', 3]);
  });

  it("hydrates with the server's snapshot, then shows the client's state", async () => {
    const state = observe({ text: 'server' });
    const server = snapshot(state);
    const Page = () => <p>{useSnapshot(state, { server }).text}</p>;
    const target = container();
    target.innerHTML = renderToString(<Page />);
    const paragraph = target.firstChild;
    expect(paragraph.textContent).toBe('server');
    state.text = 'client';
    const onRecoverableError = vi.fn();
    let root;
    await edit(() => (root = hydrateRoot(target, <Page />, { onRecoverableError })));
    expect(onRecoverableError).not.toHaveBeenCalled();
    expect(target.firstChild).toBe(paragraph);
    expect(paragraph.textContent).toBe('client');
    await edit(() => root.unmount());
  });

  it('gives null and undefined back, and follows a source that comes later', async () => {
    const user = observe({ name: 'Ada' });
    const seen = [];
    const Probe = ({ of }) => (seen.push(useSnapshot(of)), null);
    const { render } = await show(<Probe of={null} />);
    await render(<Probe of={undefined} />);
    await render(<Probe of={user} />);
    await edit(() => (user.name = 'Grace'));
    await render(<Probe of={null} />);
    expect(seen).toStrictEqual([null, undefined, { name: 'Ada' }, { name: 'Grace' }, null]);
    expect(tapCount(user)).toBe(0);
  });

  it.each([null, false])("takes %s as the server's snapshot for none", (server) => {
    const state = observe({ text: 'present' });
    const Page = () => useSnapshot(state, { server }).text;
    expect(renderToString(<Page />)).toBe('present');
  });

  it('names itself when given what is not observed', () => {
    const Page = () => useSnapshot([]);
    expect(() => renderToString(<Page />)).toThrow('useSnapshot() needs an observed value');
  });
});

describe.each([
  ['useComputed', (list, server) => useComputed(() => list.length, [list], { server })],
  [
    'useView',
    (list, value) => useView(() => view(list).count(), [list], { server: { value } }).value,
  ],
])('%s with a value for the server', (_, useLength) => {
  it("hydrates with that, then shows the client's state", async () => {
    const list = observe([1, 2]);
    const Page = () => <p>{useLength(list, 0)}</p>;
    const target = container();
    target.innerHTML = renderToString(<Page />);
    const paragraph = target.firstChild;
    expect(paragraph.textContent).toBe('0');
    const onRecoverableError = vi.fn();
    let root;
    await edit(() => (root = hydrateRoot(target, <Page />, { onRecoverableError })));
    expect(onRecoverableError).not.toHaveBeenCalled();
    expect([target.firstChild === paragraph, paragraph.textContent]).toEqual([true, '2']);
    await edit(() => root.unmount());
  });
});

describe('useComputed', () => {
  it('renders only when its result changes, and keeps that across renders', async () => {
    const list = observe([1, 2]);
    const results = [];
    const Even = () => void results.push(useComputed(() => list.filter((n) => n % 2 === 0)));
    const { render } = await show(<Even />);
    await edit(() => list.push(3));
    await render(<Even />);
    await edit(() => list.push(4));
    expect(results).toEqual([[2], [2], [2, 4]]);
    expect(results[1]).toBe(results[0]);
  });

  it('runs its function once to mount', async () => {
    const state = observe({ n: 0 });
    const read = vi.fn(() => state.n);
    const Page = () => useComputed(read, []);
    await show(<Page />);
    expect(read).toHaveBeenCalledOnce();
  });

  it('does not throw for a child whose data goes with it', async () => {
    const users = observe(new Map([[1, { name: 'a' }]]));
    const User = ({ id }) => useComputed(() => users.get(id).name, [id]);
    const Users = () => useComputed(() => [...users.keys()]).map((id) => <User key={id} id={id} />);
    const { target } = await show(<Users />);
    await edit(() => users.delete(1));
    expect(target.textContent).toBe('');
  });
});

describe('useView', () => {
  it('builds its view once per deps, and renders only for changes to the result', async () => {
    const list = observe([3, 1, 2]);
    const [built, rendered] = [[], []];
    function Least({ count }) {
      const build = () => (built.push(count), view(list).sort().slice(0, count).live());
      rendered.push(useView(build, [count]).join());
    }
    const { render } = await show(<Least count={1} />);
    await edit(() => list.push(9));
    await edit(() => list.push(0));
    await render(<Least count={2} />);
    expect([built, rendered]).toEqual([
      [1, 2],
      ['1', '0', '0,1'],
    ]);
  });

  it('renders once when React commits a task later than it rendered', async () => {
    const list = observe([{ kind: 'a' }]);
    let renders = 0;
    function Kinds() {
      renders++;
      const groups = useView(() => view(list).groupBy((item) => item.kind), []);
      for (const start = performance.now(); performance.now() - start < 6;);
      return <p>{[...groups.keys()].join()}</p>;
    }
    withoutAct();
    const target = container();
    const root = createRoot(target);
    startTransition(() => root.render(<Kinds />));
    await until(() => expect([target.textContent, tapCount(list)]).toEqual(['a', 1]));
    list.push({ kind: 'b' });
    await until(() => expect(target.textContent).toBe('a,b'));
    expect(renders).toBe(2);
    root.unmount();
  });

  it('says what is missing from an unfinished view, or without deps', () => {
    const list = observe([]);
    const Unfinished = () => useView(() => view(list), []);
    const NoDeps = () => useView(() => view(list).live());
    expect(() => renderToString(<Unfinished />)).toThrow('End the chain with live()');
    expect(() => renderToString(<NoDeps />)).toThrow('Pass [] if it has none');
  });
});

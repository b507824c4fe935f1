import fc from 'fast-check';
import { batch, hookSetters, isObserved, observe, transaction, view } from 'notifying';
import { observer, useSnapshot } from 'notifying/react';
import { computed, effect } from 'notifying/signals';
import {
  Component,
  createRef,
  forwardRef,
  memo,
  startTransition,
  StrictMode,
  Suspense,
  useEffect,
  useLayoutEffect,
  useState,
  version,
} from 'react';
import { flushSync } from 'react-dom';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { plainCopy } from '../support/graph';
import { checkAsync } from '../support/property';
import { fail, thrownBy } from '../support/recorder';
import { applyEdit, editLists, states } from '../support/state';
import { tapCount } from '../support/taps';
import { container } from './page';
import { edit, show, until, withoutAct } from './rendering';

let complaints;
beforeEach(() => void (complaints = vi.spyOn(console, 'error')));
afterEach(() => {
  const { calls } = complaints.mock;
  complaints.mockRestore();
  expect(calls).toEqual([]);
});

class Issue {
  title = 'Untitled';
  assignee = null;

  constructor(store, id) {
    this.store = store;
    this.id = id;
    hookSetters(this);
  }

  rename(title) {
    this.title = title;
  }
}

class Store {
  search = '';
  users = [{ name: 'Ada' }, { name: 'Grace' }];
  issues = [];

  constructor(count) {
    hookSetters(this);
    for (let id = 0; id < count; id++) this.issues.push(new Issue(this, id));
  }
}

it('renders only the rows that read what changed, though each points back at its store', async () => {
  const store = new Store(2000);
  for (const id of [3, 7]) store.issues[id].assignee = store.users[0];
  const rendered = [];
  const Row = observer(({ issue }) => {
    rendered.push(issue.id);
    return <li>{`${issue.title} ${issue.assignee?.name}`}</li>;
  });
  const List = observer(() => {
    rendered.push('list');
    return store.issues.map((issue) => <Row key={issue.id} issue={issue} />);
  });
  const { target, unmount } = await show(<List />);
  const renderedBy = async (write) => ((rendered.length = 0), await edit(write), [...rendered]);

  expect(await renderedBy(() => store.issues[5].rename('Fix it'))).toEqual([5]);
  expect(await renderedBy(() => (store.search = 'x'))).toEqual([]);
  expect(await renderedBy(() => (store.users[0].name = 'Lovelace'))).toEqual([3, 7]);
  expect(await renderedBy(() => store.issues.push(new Issue(store, 2000)))).toEqual(['list', 2000]);
  expect([5, 7].map((at) => target.children[at].textContent)).toEqual([
    'Fix it undefined',
    'Untitled Lovelace',
  ]);
  await unmount();
  expect(tapCount(store, store.issues, ...store.issues, ...store.users)).toBe(0);
});

it('follows what its last render read, and no longer what an earlier one did', async () => {
  const state = observe({ side: 'a', a: 1, b: 2 });
  const render = vi.fn(() => state[state.side]);
  const Side = observer(render);
  const { target } = await show(<Side />);
  await edit(() => (state.side = 'b'));
  await edit(() => state.a++);
  expect([target.textContent, render.mock.calls.length]).toEqual(['2', 2]);
  await edit(() => batch(() => [state.b++, state.b++]));
  expect([target.textContent, render.mock.calls.length]).toEqual(['4', 3]);
});

it('works a computed out once per change, and renders only if its value differs', async () => {
  const state = observe({ list: [1, 2], label: 'a' });
  const filter = vi.fn(() => state.list.filter((n) => n % 2));
  const odd = computed(filter);
  const hasOdd = computed(() => odd.value.length > 0);
  const render = vi.fn(() => `${state.label} ${hasOdd.value}`);
  const Summary = observer(render);
  const { target } = await show(<Summary />);
  const counts = () => [target.textContent, render.mock.calls.length, filter.mock.calls.length];
  await edit(() => (state.label = 'b'));
  expect(counts()).toEqual(['b true', 2, 1]);
  await edit(() => state.list.push(3));
  expect(counts()).toEqual(['b true', 2, 2]);
  await edit(() => (state.list = [2]));
  expect(counts()).toEqual(['b false', 3, 3]);
});

it('follows views, Maps and Dates, beside the hooks', async () => {
  const state = observe({ list: [3, 1], names: new Map(), due: new Date(0), note: { text: 'a' } });
  const sorted = view(state.list).sort().live();
  const Page = observer(
    () => `${sorted} ${state.names.get(1)} ${+state.due} ${useSnapshot(state.note).text}`,
  );
  const { target } = await show(<Page />);
  const shown = [];
  for (const write of [
    () => state.list.push(2),
    () => state.names.set(1, 'x'),
    () => state.due.setTime(5),
    () => (state.note.text = 'b'),
  ]) {
    await edit(write);
    shown.push(target.textContent);
  }
  expect(shown).toEqual(['1,2,3 undefined 0 a', '1,2,3 x 0 a', '1,2,3 x 5 a', '1,2,3 x 5 b']);
});

it('follows state of its own, and keeps the caret in a bound input, in StrictMode', async () => {
  const Form = observer(() => {
    const [form] = useState(() => observe({ text: 'ad' }));
    return <input value={form.text} onChange={(event) => (form.text = event.target.value)} />;
  });
  const { target } = await show(
    <StrictMode>
      <Form />
    </StrictMode>,
  );
  const input = target.firstChild;
  withoutAct();
  input.focus();
  input.setSelectionRange(1, 1);
  await userEvent.keyboard('bc');
  expect([input.value, input.selectionStart]).toEqual(['abcd', 3]);
});

it('does not render a row whose data has gone with it', async () => {
  const users = observe(new Map([[1, { name: 'Ada' }]]));
  const User = observer(({ id }) => users.get(id).name);
  const Users = observer(() => [...users.keys()].map((id) => <User key={id} id={id} />));
  const { target } = await show(<Users />);
  await edit(() => users.delete(1));
  expect(target.textContent).toBe('');
});

it('shows a write that it made while rendering', async () => {
  const state = observe({ status: 'idle' });
  const Loader = observer(() => {
    const { status } = state;
    if (status === 'idle') state.status = 'loading';
    return status;
  });
  expect((await show(<Loader />)).target.textContent).toBe('loading');
});

it('comes back from Suspense when the state changes again', async () => {
  const state = observe({ page: 'home' });
  const never = new Promise(() => {});
  const Page = observer(() => {
    if (state.page === 'slow') throw never;
    return <p>{state.page}</p>;
  });
  const { target } = await show(
    <Suspense fallback="waiting">
      <Page />
    </Suspense>,
  );
  await edit(() => (state.page = 'slow'));
  expect(target.innerText).toBe('waiting');
  await edit(() => (state.page = 'about'));
  expect(target.innerText).toBe('about');
});

it('comes back from Suspense by a change to a computed that it has not read since', async () => {
  const state = observe({ isSlow: false, n: 0 });
  const double = computed(() => state.n * 2);
  const never = new Promise(() => {});
  let isReady = false;
  const Page = observer(() => {
    if (state.isSlow && !isReady) throw never;
    return <p>{double.value}</p>;
  });
  const { target } = await show(
    <Suspense fallback="waiting">
      <Page />
    </Suspense>,
  );
  await edit(() => batch(() => Object.assign(state, { isSlow: true, n: 1 })));
  expect(target.innerText).toBe('waiting');
  isReady = true;
  await edit(() => state.n++);
  expect(target.innerText).toBe('4');
});

it('lets go of what a render read, once React has dropped that render', async () => {
  const state = observe({ n: 0 });
  const never = new Promise(() => {});
  const Count = observer(() => state.n);
  const Stuck = () => {
    throw never;
  };
  const { render } = await show(
    <Suspense>
      <Count />
      <Stuck />
    </Suspense>,
  );
  expect(tapCount(state)).toBe(1);
  await render(null);
  await until(() => (gc(), expect(tapCount(state)).toBe(0)));
});

it('keeps following what is on the screen while a transition waits', async () => {
  const [shown, next] = observe([{ n: 0 }, { n: 10 }]);
  const never = new Promise(() => {});
  const render = vi.fn(({ item }) => item.n);
  const Item = observer(render);
  const Stuck = () => {
    throw never;
  };
  let go;
  function Page() {
    const [item, setItem] = useState(shown);
    go = () => startTransition(() => setItem(next));
    return (
      <Suspense>
        <Item item={item} />
        {item === next && <Stuck />}
      </Suspense>
    );
  }
  const { target } = await show(<Page />);
  await edit(go);
  expect(render.mock.lastCall[0].item).toBe(next);
  render.mockClear();
  await edit(() => next.n++);
  expect(render).not.toHaveBeenCalled();
  await edit(() => shown.n++);
  expect(target.textContent).toBe('1');
});

it('lets a transition finish in spite of edits to what it does not read', async () => {
  const state = observe({ text: 'a', ticks: 0 });
  const render = vi.fn(() => {
    queueMicrotask(() => state.ticks++);
    for (const start = performance.now(); performance.now() - start < 6;);
    return state.text;
  });
  const Slow = observer(render);
  const { target, root } = await show(null);
  withoutAct();
  startTransition(() => root.render([0, 1, 2].map((key) => <Slow key={key} />)));
  await until(() => expect(target.textContent).toBe('aaa'));
  expect(render).toHaveBeenCalledTimes(3);
});

it('hydrates in one render, and follows the state from then on', async () => {
  const state = observe({ text: 'server' });
  const render = vi.fn(() => <p>{state.text}</p>);
  const Page = observer(render);
  const target = container();
  target.innerHTML = renderToString(<Page />);
  const paragraph = target.firstChild;
  render.mockClear();
  const onRecoverableError = vi.fn();
  let root;
  await edit(() => (root = hydrateRoot(target, <Page />, { onRecoverableError })));
  expect([render.mock.calls.length, onRecoverableError.mock.calls]).toEqual([1, []]);
  await edit(() => (state.text = 'client'));
  expect([target.firstChild === paragraph, paragraph.textContent]).toEqual([true, 'client']);
  await edit(() => root.unmount());
});

it('misses no edit that a child makes as an update is committed', async () => {
  const state = observe({ side: 'a', a: 0, b: 0 });
  function Child({ side }) {
    useLayoutEffect(() => void (side === 'b' && state.b++), [side]);
    return null;
  }
  const Page = observer(() => [state[state.side], <Child key="child" side={state.side} />]);
  const { target } = await show(<Page />);
  await edit(() => (state.side = 'b'));
  expect(target.textContent).toBe('1');
});

it.each([
  ['a ref callback', (set) => ({ ref: (element) => void (element && set(1)) })],
  ['a layout effect', (set) => useLayoutEffect(() => set(1))],
  ['an effect', (set) => useEffect(() => set(1), [[]])],
])('comes to rest when %s keeps setting the same React state', async (_, useSetting) => {
  const state = observe({ text: 'a' });
  let renders = 0;
  const Page = observer(() => {
    const [n, set] = useState(0);
    if (++renders > 20) throw new Error('It renders for ever.');
    return <p {...useSetting(set)}>{state.text + n}</p>;
  });
  const { target } = await show(<Page />);
  await edit(() => (state.text = 'b'));
  expect(target.textContent).toBe('b1');
});

it.each([0, 1])('leaves no rolled-back value in a computed as it unmounts (%i)', async (other) => {
  const state = observe({ other: 0, n: 1 });
  const double = computed(() => state.n * 2);
  const seen = [];
  const stop = effect(() => void seen.push(double.value));
  const Page = observer(() => state.other + double.value);
  const { root } = await show(<Page />);
  withoutAct();
  thrownBy(() =>
    transaction(() => {
      Object.assign(state, { other, n: 50 });
      flushSync(() => root.render(null));
      fail();
    }),
  );
  expect([double.value, seen]).toEqual([2, [2]]);
  stop();
});

it('leaves nothing on the state from renders that were made again', async () => {
  const state = observe({ n: 0 });
  const Page = observer(() => {
    const [seen, setSeen] = useState(0);
    if (seen !== state.n) setSeen(state.n);
    return seen;
  });
  const { target, unmount } = await show(<Page />);
  await edit(() => state.n++);
  expect(target.textContent).toBe('1');
  await unmount();
  expect(tapCount(state)).toBe(0);
});

it('hands a computed on to the component that takes its place, and drops it with the last', async () => {
  const list = observe([1, 2]);
  const filter = vi.fn(() => list.filter((n) => n % 2));
  const odd = computed(filter);
  const render = vi.fn(() => `${odd.value}`);
  const [First, Second] = [observer(render), observer(render)];
  const page = await show(<First />);
  await page.render(<Second />);
  withoutAct();
  page.root.unmount();
  list.push(3);
  expect([render.mock.calls.length, filter.mock.calls.length]).toEqual([2, 1]);
  await until(() => expect(tapCount(list)).toBe(0));
});

it('shows the state after any edits, rollbacks and changes of what is mounted', async () => {
  const step = fc.record({
    edits: editLists({ json: true }, 3),
    how: fc.constantFrom('plain', 'batch', 'rolled back', 'transition'),
    copies: fc.nat(2),
  });
  const Value = observer(({ of }) =>
    isObserved(of) ? Object.keys(of).map((key) => <Entry key={key} of={of} name={key} />) : `${of}`,
  );
  const Entry = observer(({ of, name }) => (
    <>
      {name}(<Value of={of[name]} />)
    </>
  ));
  const textOf = (value) =>
    isObserved(value)
      ? Object.keys(value)
          .map((key) => `${key}(${textOf(value[key])})`)
          .join('')
      : `${value}`;
  const { target, root } = await show(null);

  await checkAsync(
    fc.asyncProperty(
      states({ json: true }),
      fc.array(step, { maxLength: 6 }),
      async (data, steps) => {
        const state = observe(plainCopy(data));
        for (const { edits, how, copies } of steps) {
          const write = () => edits.forEach((each) => applyEdit(state, each));
          const render = () =>
            root.render(
              <StrictMode>
                {Array.from({ length: copies }, (_, key) => (
                  <Value key={key} of={state} />
                ))}
              </StrictMode>,
            );
          await edit(() => {
            if (how === 'rolled back')
              thrownBy(() => transaction(() => [write(), flushSync(render), fail()]));
            else if (how === 'batch') batch(() => [write(), render()]);
            else if (how === 'transition')
              [() => startTransition(render), write].forEach((run) => run());
            else [write, render].forEach((run) => run());
          });
          expect(target.textContent).toBe(textOf(state).repeat(copies));
        }
      },
    ),
  );
});

const refTakers = [forwardRef((props, ref) => <p ref={ref}>{props.state.n}</p>)];
if (!version.startsWith('18')) refTakers.push(({ state, ref }) => <p ref={ref}>{state.n}</p>);

it.each(refTakers.map((each) => [each]))('passes a ref on (%#)', async (Inner) => {
  const [state, ref, Outer] = [observe({ n: 0 }), createRef(), observer(Inner)];
  await show(<Outer state={state} ref={ref} />);
  await edit(() => state.n++);
  expect(ref.current.outerHTML).toBe('<p>1</p>');
});

it("keeps the component's name in an error's stack, and its other properties", async () => {
  function Broken() {
    throw new Error('broken');
  }
  Object.assign(Broken, { Part: 'a part', type: 'tab' });
  const Observed = observer(Broken);
  let stack;
  class Boundary extends Component {
    state = { failed: false };
    static getDerivedStateFromError = () => ({ failed: true });
    componentDidCatch = (_, { componentStack }) => (stack = componentStack);
    render = () => (this.state.failed ? 'failed' : <Observed />);
  }
  complaints.mockImplementation(() => {});
  // React 18 throws it once more, as an event.
  const swallow = (event) => event.preventDefault();
  addEventListener('error', swallow);
  const { target } = await show(<Boundary />);
  removeEventListener('error', swallow);
  complaints.mockClear();
  expect([target.textContent, Observed.Part, Observed.displayName]).toEqual([
    'failed',
    'a part',
    'Broken',
  ]);
  expect(stack).toContain('Broken');
});

it('says what to pass in place of anything but a function component', () => {
  for (const wrong of [undefined, memo(() => null), class extends Component {}]) {
    expect(() => observer(wrong)).toThrow(/needs a function component.*without memo/);
  }
});

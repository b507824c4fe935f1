// Runs in the page: does an operation on an app and on plain data, times it, and checks the DOM.
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { operations } from './operations.js';
import { byScore, PAGE } from './parts.jsx';
import { actionsOn } from './apps/in-place.js';

const WORDS = ['red', 'tall', 'faded', 'calm', 'speedy', 'green'];
const nextFrame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

const makeRow = (id) => ({
  id,
  label: `${WORDS[id % WORDS.length]} row ${id}`,
  score: Math.imul(id, 0x9e3779b1) >>> 2,
  isSelected: false,
});

export function drive(app, isSearch) {
  const element = document.body.appendChild(document.createElement('div'));
  const expected = { rows: [], search: '' };
  const plain = actionsOn(expected);
  let nextId = 0;
  if (isSearch) app.startSearch?.();
  flushSync(() => createRoot(element).render(isSearch ? <app.Search /> : <app.Table />));

  function check() {
    const { rows, search } = expected;
    const wanted = isSearch
      ? rows
          .filter((row) => row.label.includes(search))
          .sort(byScore)
          .slice(0, PAGE)
      : rows;
    const shown = Array.from(element.querySelectorAll('tr'), (tr) => tr.className + tr.textContent);
    const textOf = ({ id, label, isSelected }) => `${isSelected ? 'selected' : ''}${id}${label}×`;
    if (shown.join() !== wanted.map(textOf).join())
      throw new Error('The page shows the wrong rows.');
  }

  /** Gives the milliseconds until the DOM has changed, and until the frame is drawn. */
  async function call([name, ...args]) {
    const makesRows = name === 'replace' || name === 'append';
    const first = nextId;
    if (makesRows) nextId += args[0];
    const argsFor = () =>
      makesRows ? [Array.from({ length: args[0] }, (_, at) => makeRow(first + at))] : args;
    plain[name](...argsFor());
    const given = argsFor();
    await nextFrame();

    const start = performance.now();
    app.actions[name](...given);
    // Valtio tells React in a microtask, and React renders a store's change in another.
    for (let turn = 0; turn < 10; turn++) await undefined;
    const script = performance.now() - start;
    const late = new MutationObserver(() => (late.hasFired = true));
    late.observe(element, {
      subtree: true,
      childList: true,
      attributes: true,
      characterData: true,
    });
    await nextFrame();
    const total = performance.now() - start;
    if (late.hasFired) throw new Error('The page changed after its script time was taken.');
    late.disconnect();
    return { script, total };
  }

  window.startOperation = async (index) => {
    for (const step of operations[index].start ?? []) await call(step);
  };
  window.runOperation = async ([index, run]) => {
    const { prepare = () => [], measure } = operations[index];
    for (const step of prepare()) await call(step);
    const times = await call(measure(run));
    check();
    return times;
  };
  window.showRows = (count) => call(['replace', count]);
}

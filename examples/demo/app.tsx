import { useComputed, useSnapshot } from 'notifying/react';
import { lazy, StrictMode, Suspense, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { add, history, save, search, tracker } from './state';
import { Table } from './table';

// Each panel starts by going through every place, so they wait until the first rows are drawn.
const Panels = lazy(async () => {
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return import('./panels');
});

function App() {
  return (
    <>
      <header>
        <h1>Places</h1>
        <p>
          One observed array, edited in place. Everything else here follows it through{' '}
          <code>notifying</code>.
        </p>
      </header>
      <Toolbar />
      <main>
        <Table />
        <Suspense>
          <Panels />
        </Suspense>
      </main>
      <footer>
        <span>
          Enter confirms, Esc cancels, ↑ ↓ change row, Ctrl+Z undoes, Ctrl+S saves in this tab.
        </span>
        <span>
          Data: <a href="https://www.geonames.org">GeoNames</a>,{' '}
          <a href="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</a>
        </span>
      </footer>
    </>
  );
}

function Toolbar() {
  const { canUndo, canRedo } = useSnapshot(history);
  const isDirty = useComputed(() => tracker.isDirty(), []);
  const [text, setText] = useState('');

  // A new search filters every place, so it waits for a pause in the typing.
  useEffect(() => {
    const timer = setTimeout(() => search(text), 150);
    return () => clearTimeout(timer);
  }, [text]);

  function onAdd() {
    flushSync(() => {
      setText('');
      add();
    });
    document.querySelector<HTMLElement>('tbody input')!.focus();
  }

  // Not `disabled`, which would take the focus away from the button that was just pressed.
  const button = (label: string, enabled: boolean, onClick: () => void) => (
    <button
      className={label.toLowerCase()}
      aria-disabled={!enabled}
      onClick={enabled ? onClick : undefined}
    >
      {label}
    </button>
  );
  return (
    <div className="toolbar">
      <input
        type="search"
        aria-label="Search"
        placeholder="Search by name"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      {button('Add', true, onAdd)}
      {button('Undo', canUndo, history.undo)}
      {button('Redo', canRedo, history.redo)}
      <output className={isDirty ? 'unsaved' : undefined}>
        {isDirty ? 'Unsaved changes' : 'All saved'}
      </output>
      {button('Revert', isDirty, tracker.revert)}
      {button('Save', isDirty, save)}
    </div>
  );
}

addEventListener('keydown', (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if (key === 's') save();
  else if ((event.target as HTMLInputElement).type === 'search') return;
  else if (key === 'y' || (key === 'z' && event.shiftKey)) history.redo();
  else if (key === 'z') history.undo();
  else return;
  event.preventDefault();
});

createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

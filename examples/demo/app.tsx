import { useComputed, useSnapshot } from 'notifying/react';
import { StrictMode, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { countryName, number } from './format';
import { add, byCountry, history, log, save, search, tracker } from './state';
import { Table } from './table';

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
        <Countries />
        <Patches />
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

function Countries() {
  // This reads only the groups' lengths, so renaming a place does not run it.
  const counts = useComputed(
    () =>
      [...byCountry]
        .map(([code, { length }]) => ({ code, length }))
        .sort((a, b) => b.length - a.length),
    [],
  );
  return (
    <section className="card countries">
      <h2>
        By country <small>{counts.length}</small>
      </h2>
      <ol aria-label="By country" tabIndex={0}>
        {counts.map(({ code, length }) => (
          <li key={code} style={{ backgroundSize: `${(100 * length) / counts[0].length}%` }}>
            {countryName(code)} <b>{number(length)}</b>
          </li>
        ))}
      </ol>
    </section>
  );
}

function Patches() {
  const entries = useSnapshot(log);
  return (
    <section className="card patches">
      <h2>
        JSON Patch <small>newest first</small>
      </h2>
      {entries.length === 0 && <p className="empty">Edit a cell to see its patch.</p>}
      <ol aria-label="Patches" tabIndex={0}>
        {entries.map(({ serial, patch }) => (
          <li key={serial} className={patch.op}>
            <b>{patch.op}</b> {patch.path}{' '}
            {'value' in patch && <i>{JSON.stringify(patch.value)}</i>}
          </li>
        ))}
      </ol>
    </section>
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

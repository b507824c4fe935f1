// Search, undo and fetching.
import type { History } from 'notifying';
import { observer } from 'notifying/react';
import { useEffect } from 'react';
import { Icon } from './parts';
import type { Board } from './store';

const MESSAGES = {
  none: 'Showing the copy saved in this browser',
  pending: 'Fetching…',
  done: 'Fetched. Your edits stay in this browser',
  failed: 'Could not fetch. The board is unchanged',
};

interface Props {
  board: Board;
  history: History;
}

export const Toolbar = observer(function Toolbar({ board, history }: Props) {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'z') return;
      // The form and text fields keep the browser's own undo.
      if (board.draft || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      if (event.shiftKey) history.redo();
      else history.undo();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [board, history]);

  return (
    <header className="toolbar">
      <h1>
        <Icon name="board" /> Board
      </h1>
      <label className="search">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Search"
          placeholder="Search titles, people and labels"
          value={board.search}
          onChange={(event) => (board.search = event.target.value)}
        />
      </label>
      <p role="status" className={board.request}>
        {MESSAGES[board.request]}
      </p>
      <button aria-disabled={!history.canUndo} onClick={() => history.undo()}>
        <Icon name="undo" /> Undo
      </button>
      <button aria-disabled={!history.canRedo} onClick={() => history.redo()}>
        <Icon name="redo" /> Redo
      </button>
      <button aria-disabled={board.request === 'pending'} onClick={() => board.fetchMoves()}>
        <Icon name="fetch" /> Team’s moves
      </button>
      <button
        className="primary"
        aria-describedby="about-fetch"
        aria-disabled={board.request === 'pending'}
        onClick={() => board.fetch()}
      >
        <Icon name="fetch" /> Fetch
      </button>
      {board.storageFailed && (
        <p role="alert">
          The copy in this browser could not be read or written, so a reload may lose your edits.
        </p>
      )}
    </header>
  );
});

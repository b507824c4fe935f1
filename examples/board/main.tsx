// Starts the app: one board, with its undo history and its place in the browser's storage, which
// it shares with the board's other tabs.
import { createHistory } from 'notifying';
import { devtools } from 'notifying/devtools';
import { persist } from 'notifying/persist';
import { createRoot } from 'react-dom/client';
import { App } from './app';
import { Board } from './store';

const board = new Board();
// A card that is moved across several columns at once goes back in one step.
const history = createHistory(board, { rebase: true, mergeWithin: 400 });
const { ready } = persist(board, { storage: localStorage, key: 'board', follow: true, onError });

// This example is always in development. An app would put this behind its bundler's flag.
devtools(board, { name: 'Board' });

function onError(error: unknown) {
  console.warn(error);
  // An error with patches is about one edit, such as to an issue that another tab has deleted.
  if (!(error instanceof Error && 'patches' in error)) board.storageFailed = true;
}

const root = document.getElementById('app');
if (root) createRoot(root).render(<App board={board} history={history} />);

await ready.catch(onError);
// A stored board wins until the person asks for the server's.
if (board.issues.length === 0) await board.fetch();

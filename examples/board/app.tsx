// The layout of the page.
import type { History } from 'notifying';
import { observer } from 'notifying/react';
import { Columns } from './columns';
import { IssueForm } from './issue-form';
import { Sidebar } from './sidebar';
import type { Board } from './store';
import { Toolbar } from './toolbar';

export const App = observer(function App({ board, history }: { board: Board; history: History }) {
  return (
    <>
      <Toolbar board={board} history={history} />
      <Sidebar board={board} />
      <Columns board={board} />
      {board.draft && <IssueForm draft={board.draft} />}
    </>
  );
});

// A column for each status, on which cards can be dropped.
import { observer } from 'notifying/react';
import { useState, type DragEvent } from 'react';
import { Card, DRAG_TYPE, moveCard } from './card';
import { STATUS_NAMES } from './parts';
import { STATUSES, type Board, type Status } from './store';

export function Columns({ board }: { board: Board }) {
  return (
    <main>
      {STATUSES.map((status) => (
        <Column key={status} board={board} status={status} />
      ))}
    </main>
  );
}

interface Props {
  board: Board;
  status: Status;
}

const Column = observer(function Column({ board, status }: Props) {
  const issues = board.columns.get(status) ?? [];
  const [isTarget, setIsTarget] = useState(false);

  function onDragOver(event: DragEvent) {
    if (!event.dataTransfer.types.includes(DRAG_TYPE)) return;
    event.preventDefault();
    setIsTarget(true);
  }

  function onDrop(event: DragEvent) {
    event.preventDefault();
    setIsTarget(false);
    const issue = board.findIssue(Number(event.dataTransfer.getData(DRAG_TYPE)));
    if (issue) moveCard(issue, status);
  }

  return (
    <section
      className={`column ${status} ${isTarget ? 'target' : ''}`}
      aria-label={STATUS_NAMES[status]}
      onDragOver={onDragOver}
      onDragLeave={() => setIsTarget(false)}
      onDrop={onDrop}
    >
      <h2>
        {STATUS_NAMES[status]} <small>{issues.length}</small>
      </h2>
      {issues.length === 0 && <p className="empty">{board.search ? 'No matches' : 'No issues'}</p>}
      <ul>
        {issues.map((issue) => (
          <Card key={issue.id} issue={issue} />
        ))}
      </ul>
    </section>
  );
});

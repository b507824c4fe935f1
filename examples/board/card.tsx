// One issue on the board, and the ways to move it.
import { observer } from 'notifying/react';
import type { KeyboardEvent } from 'react';
import { flushSync } from 'react-dom';
import { focusCard, focusNeighbour } from './focus';
import { Avatar, Chip, STATUS_NAMES } from './parts';
import { STATUSES, type Issue, type Status } from './store';

export const DRAG_TYPE = 'application/x-issue-id';

/** In its new column the card is a new element, so the focus has to be sent after it. */
export function moveCard(issue: Issue, status: Status) {
  flushSync(() => issue.moveTo(status));
  focusCard(issue.id);
}

export const Card = observer(function Card({ issue }: { issue: Issue }) {
  const at = STATUSES.indexOf(issue.status);
  const left: Status | undefined = STATUSES[at - 1];
  const right: Status | undefined = STATUSES[at + 1];

  function onKeyDown(event: KeyboardEvent) {
    if (!event.key.startsWith('Arrow') || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (!event.shiftKey) focusNeighbour(event.currentTarget, event.key);
    else if (event.key === 'ArrowLeft' && left) moveCard(issue, left);
    else if (event.key === 'ArrowRight' && right) moveCard(issue, right);
  }

  const moveButton = (status: Status, arrow: string) => (
    <button
      className="move"
      tabIndex={-1}
      aria-label={`Move #${issue.id} to ${STATUS_NAMES[status]}`}
      onClick={() => moveCard(issue, status)}
    >
      {arrow}
    </button>
  );

  return (
    <li
      id={`issue-${issue.id}`}
      className="card"
      draggable
      onDragStart={(event) => event.dataTransfer.setData(DRAG_TYPE, String(issue.id))}
      onKeyDown={onKeyDown}
    >
      <button className="title" onClick={() => issue.board.edit(issue)}>
        {issue.title}
      </button>
      <div className="chips">
        {[...issue.labels].map((label) => (
          <Chip key={label.id} label={label} />
        ))}
      </div>
      <div className="details">
        <span className="number">#{issue.id}</span>
        {left && moveButton(left, '←')}
        {right && moveButton(right, '→')}
        <span className="assignee">{issue.assignee?.name ?? 'Unassigned'}</span>
        {issue.assignee && <Avatar user={issue.assignee} />}
      </div>
    </li>
  );
});

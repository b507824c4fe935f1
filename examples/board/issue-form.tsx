// The edit form. It writes straight to the draft, which the board then saves or drops.
import { observer } from 'notifying/react';
import { Chip, STATUS_NAMES } from './parts';
import type { Issue } from './store';

const showModal = (dialog: HTMLDialogElement | null) => dialog?.showModal();

export const IssueForm = observer(function IssueForm({ draft }: { draft: Issue }) {
  const { board } = draft;
  return (
    // Letting the dialog close itself first gives the focus back to the card.
    <dialog
      ref={showModal}
      aria-labelledby="form-heading"
      onClose={({ currentTarget: { returnValue } }) => {
        if (returnValue === 'save') board.saveEdit();
        else if (returnValue === 'delete') board.deleteEdited();
        else board.cancelEdit();
      }}
    >
      <form method="dialog">
        <h2 id="form-heading">
          Edit #{draft.id} <small>{STATUS_NAMES[draft.status]}</small>
        </h2>
        <label>
          Title
          <input
            required
            pattern=".*\S.*"
            value={draft.title}
            onChange={(event) => (draft.title = event.target.value)}
          />
        </label>
        <label>
          Notes
          <textarea
            rows={3}
            value={draft.notes}
            onChange={(event) => (draft.notes = event.target.value)}
          />
        </label>
        <label>
          Assignee
          <select
            value={draft.assignee?.id ?? ''}
            onChange={(event) => (draft.assignee = board.users.get(event.target.value) ?? null)}
          >
            <option value="">Unassigned</option>
            {[...board.users.values()].map((user) => (
              <option key={user.id} value={user.id}>
                {user.name}
              </option>
            ))}
          </select>
        </label>
        <fieldset className="chips">
          <legend>Labels</legend>
          {[...board.labels.values()].map((label) => (
            <label key={label.id}>
              <input
                type="checkbox"
                checked={draft.labels.has(label)}
                onChange={() => draft.toggleLabel(label)}
              />
              <Chip label={label} />
            </label>
          ))}
        </fieldset>
        <footer>
          <button className="primary" value="save">
            Save
          </button>
          <button formNoValidate>Cancel</button>
          <button formNoValidate value="delete">
            Delete
          </button>
        </footer>
      </form>
    </dialog>
  );
});

// The team, whose names can be edited in place, the labels and some help.
import { observer } from 'notifying/react';
import { useState } from 'react';
import { Avatar, Chip } from './parts';
import type { Board, User } from './store';

export const Sidebar = observer(function Sidebar({ board }: { board: Board }) {
  return (
    <aside>
      <h2>
        Team <small>click to rename</small>
      </h2>
      <ul className="team">
        {[...board.users.values()].map((user) => (
          <Member key={user.id} user={user} />
        ))}
      </ul>
      <h2>Labels</h2>
      <div className="chips">
        {[...board.labels.values()].map((label) => (
          <button
            key={label.id}
            aria-label={`Search for ${label.name}`}
            onClick={() => (board.search = label.name)}
          >
            <Chip label={label} />
          </button>
        ))}
      </div>
      <footer>
        <p>
          Drag a card to move it, or press <kbd>Shift</kbd> with <kbd>←</kbd> or <kbd>→</kbd>.
          Arrows alone go from card to card.
        </p>
        <p id="about-fetch">
          Fetch replaces the board with the server’s sample data. Undo brings your edits back, until
          you reload. Undo leaves the team’s moves alone.
        </p>
      </footer>
    </aside>
  );
});

const Member = observer(function Member({ user }: { user: User }) {
  // Kept here until it is complete, so that a rename is one undo step.
  const [typed, setTyped] = useState<string | null>(null);

  function finish() {
    if (typed !== null) user.rename(typed);
    setTyped(null);
  }

  return (
    <li>
      <Avatar user={user} />
      <input
        aria-label={`Rename ${user.name}`}
        maxLength={24}
        value={typed ?? user.name}
        onChange={(event) => setTyped(event.target.value)}
        onBlur={finish}
        onKeyDown={({ key, currentTarget }) => {
          if (key === 'Enter') currentTarget.blur();
          if (key === 'Escape') setTyped(null);
        }}
      />
    </li>
  );
});

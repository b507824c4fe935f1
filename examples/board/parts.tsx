// Small pieces that several components show.
import { observer } from 'notifying/react';
import type { CSSProperties } from 'react';
import type { Label, Status, User } from './store';

export const STATUS_NAMES: Record<Status, string> = {
  backlog: 'Backlog',
  doing: 'In progress',
  review: 'In review',
  done: 'Done',
};

const ICONS = {
  board: 'M3 3v10M8 3v5M13 3v8',
  search: 'M11 11l3 3M12 7A5 5 0 1 1 2 7a5 5 0 0 1 10 0',
  undo: 'M5.5 3l-3 3 3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H7',
  redo: 'M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h3',
  fetch: 'M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10',
};

export function Icon({ name }: { name: keyof typeof ICONS }) {
  return (
    <svg viewBox="0 0 16 16" aria-hidden>
      <path d={ICONS[name]} />
    </svg>
  );
}

const tint = (hue: number): CSSProperties & { '--hue': number } => ({ '--hue': hue });

export const Chip = observer(function Chip({ label }: { label: Label }) {
  return (
    <span className="chip" style={tint(label.hue)}>
      {label.name}
    </span>
  );
});

export const Avatar = observer(function Avatar({ user }: { user: User }) {
  const [initial] = user.name;
  return (
    <span className="avatar" style={tint(user.hue)} aria-hidden>
      {initial}
    </span>
  );
});

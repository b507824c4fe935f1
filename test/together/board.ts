// The state and the edits of the test of all layers. Each runs alike on observed and on plain data.
import fc from 'fast-check';
import { choose } from '../support/state';

/** `hookSetters` for the observed side, and a function that does nothing for the plain one. */
export type Hook = (instance: object) => unknown;

export class Card {
  points = 0;
  tags = [];
  constructor(
    public id: number,
    hook: Hook,
  ) {
    hook(this);
  }
}

export class Board {
  /** Ahead of the list, so that it is the first to claim a card. */
  selected = null;
  cards = [];
  pinned = new Map();
  labels = new Set();
  due = new Date(0);
  notes = {};
  constructor(hook: Hook, count: number) {
    for (let id = 0; id < count; id++) this.cards.push(new Card(id, hook));
    this.selected = this.cards[0] ?? null;
    hook(this);
  }
}

export const plainCard = (id) => ({ id, points: 0, tags: [] });

interface Numbers {
  at: number;
  to: number;
  /** An id that no card has had. */
  id: number;
}

const onCard = (write) => (board: Board, numbers: Numbers) =>
  board.cards.length > 0 && write(choose(board.cards, numbers.at), board, numbers);
const place = (board: Board, pick: number) => pick % (board.cards.length + 1);

export const edits: Record<string, (board: Board, numbers: Numbers, hook: Hook) => unknown> = {
  addCard: (board, { to, id }, hook) => board.cards.splice(place(board, to), 0, new Card(id, hook)),
  addPlain(board, { to, id }) {
    const card = plainCard(id);
    board.cards.push(card);
    board.cards.at(-1).points = to % 5;
  },
  remove: (board, { at }) => board.cards.splice(place(board, at), 1),
  repeat: onCard((card, board) => board.cards.unshift(card)),
  reverse: (board) => board.cards.reverse(),
  sort: (board) => board.cards.sort((a, b) => a.points - b.points),
  score: onCard((card, _, { to }) => (card.points = to % 5)),
  tag: onCard((card, _, { to }) => card.tags.push(`t${to % 3}`)),
  untag: onCard((card) => (card.tags = card.tags.slice(1))),
  select: onCard((card, board) => (board.selected = card)),
  scoreSelected: (board) => board.selected && board.selected.points++,
  pin: onCard((card, board, { to }) => board.pinned.set(`p${to % 3}`, card)),
  unpin: (board, { to }) => board.pinned.delete(`p${to % 3}`),
  label: (board, { to }) => board.labels.delete(`l${to % 4}`) || board.labels.add(`l${to % 4}`),
  postpone: (board, { to }) => board.due.setTime(to % 4),
  note: (board, { at, to }) => {
    board.notes[`n${at % 3}`] ??= {};
    board.notes[`n${at % 3}`][`k${to % 2}`] = [to % 3];
  },
  unnote: (board, { at }) => delete board.notes[`n${at % 3}`],
};

const pick = fc.noBias(fc.nat(839));
export const picks = fc.record({ at: pick, to: pick });
export const editLists = fc.array(fc.tuple(fc.constantFrom(...Object.keys(edits)), picks), {
  minLength: 1,
  maxLength: 4,
});

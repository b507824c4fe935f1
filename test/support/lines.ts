// The lines that people write to change a list or a table, most of which replace it.
import fc from 'fast-check';
import { choose } from './state';

export const row = (id) => ({ id, n: id % 3, tags: [] });

export const tables = () => ({
  rows: [0, 1, 2, 3, 4].map(row),
  spare: [],
  byId: { r5: row(5), r6: row(6) },
  map: new Map([7, 8].map((id) => [`r${id}`, row(id)])),
  board: { title: '', cards: [9, 10].map(row) },
  numbers: [3, 1, 2, 1],
});

const moved = (list, from, to) => {
  const copy = [...list];
  copy.splice(to % (list.length || 1), 0, ...copy.splice(from % (list.length || 1), 1));
  return copy;
};
const withRow = (write) => (s, picks) =>
  s.rows.length > 0 && write(s, choose(s.rows, picks.at), picks);

/** Each takes the state, two random numbers, and an id that no row has had. */
export const lines = {
  append: (s, { id }) => (s.rows = [...s.rows, row(id)]),
  prepend: (s, { id }) => (s.rows = [row(id), ...s.rows]),
  filter: (s, { at }) => (s.rows = s.rows.filter(({ id }) => id % 4 !== at % 4)),
  swap: withRow((s, old) => (s.rows = s.rows.map((r) => (r === old ? { ...r, n: r.n + 1 } : r)))),
  swapDeep: withRow(
    (s, old, { id }) =>
      (s.rows = s.rows.map((r) => (r === old ? { ...r, tags: [...r.tags, { id }] } : r))),
  ),
  swapAt: withRow((s, old) => (s.rows[s.rows.indexOf(old)] = { ...old, n: old.n + 1 })),
  move: (s, { at, to }) => (s.rows = moved(s.rows, at, to)),
  mix: (s, { at, to, id }) => (s.rows = moved([row(id), ...s.rows.slice(1)], at, to)),
  sorted: (s) => (s.rows = [...s.rows].sort((a, b) => a.n - b.n)),
  sort: (s) => s.rows.sort((a, b) => b.n - a.n),
  reverse: (s) => s.rows.reverse(),
  push: (s, { id }) => s.rows.push(row(id)),
  splice: (s, { at }) => s.rows.splice(at % (s.rows.length || 1), 1),
  edit: withRow((_, r, { to }) => (r.n = to % 5)),
  tag: withRow((_, r, { id }) => r.tags.push({ id })),
  put: (s, { at, id }) => (s.byId = { ...s.byId, [`r${at % 8}`]: row(id) }),
  putFirst: (s, { id }) => (s.byId = { [`r${id}`]: row(id), ...s.byId }),
  omit: (s, { at }) =>
    (s.byId = Object.fromEntries(Object.entries(s.byId).filter(([key]) => key !== `r${at % 8}`))),
  editEntry: (s, { to }) => Object.values<any>(s.byId).forEach((r) => (r.n = to % 5)),
  set: (s, { at, id }) => (s.map = new Map(s.map).set(`r${at % 10}`, row(id))),
  unset: (s) => (s.map = new Map([...s.map].slice(1))),
  turnMap: (s) => (s.map = new Map([...s.map].reverse())),
  nested: (s, { id }) =>
    (s.board = { ...s.board, title: `${id}`, cards: [...s.board.cards, row(id)] }),
  sortNumbers: (s, { at }) => s.numbers.sort((a, b) => (at % 2 ? a - b : b - a)),
  addNumber: (s, { at }) => (s.numbers = [...s.numbers, at % 4]),
};

/** Lines that hold a row or a list in two places. */
export const aliasing = {
  keep: (s) => (s.spare = s.rows),
  copy: (s) => (s.spare = [...s.rows]),
  bringBack: (s) => (s.rows = s.spare),
  drop: (s) => (s.spare = []),
  repeat: withRow((s, r) => (s.rows = [...s.rows, r])),
  index: withRow((s, r, { at }) => (s.byId = { ...s.byId, [`r${at % 8}`]: r })),
  wrap: (s) => (s.board = { ...s.board, cards: s.rows }),
};

const pick = fc.noBias(fc.nat(839));

/** Lists of commits, each a few functions that take a state. */
export function commitsOf(given: object, maxLength = 12) {
  const line = fc.tuple(fc.constantFrom(...Object.keys(given)), pick, pick);
  return fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { maxLength, size: 'max' });
}

/** Runs one such commit's lines. `id` has to be another number for each commit. */
export function runLines(state, commit, id, given: object = { ...lines, ...aliasing }) {
  commit.forEach(([name, at, to], index) =>
    given[name](state, { at, to, id: 100 + id * 3 + index }),
  );
}

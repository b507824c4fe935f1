import { memo } from 'react';
import { create } from 'zustand';
import { byScore, PAGE, rowMarkup, tableMarkup } from '../parts.jsx';

const useStore = create(() => ({ rows: [], selectedId: null, search: '' }));
const setRows = (next) => useStore.setState(({ rows }) => ({ rows: next(rows) }));

export const actions = {
  replace: (rows) => useStore.setState({ rows }),
  append: (more) => setRows((rows) => [...rows, ...more]),
  updateEveryTenth: () =>
    setRows((rows) =>
      rows.map((row, at) => (at % 10 ? row : { ...row, label: `${row.label} !!!` })),
    ),
  select: (at) => useStore.setState(({ rows }) => ({ selectedId: rows[at].id })),
  swap: (a, b) => setRows((rows) => rows.with(a, rows[b]).with(b, rows[a])),
  remove: (at) => setRows((rows) => rows.toSpliced(at, 1)),
  search: (search) => useStore.setState({ search }),
  score: (at, score) => setRows((rows) => rows.with(at, { ...rows[at], score })),
};

const Row = memo(({ row }) => {
  const isSelected = useStore(({ selectedId }) => selectedId === row.id);
  return rowMarkup(row.id, row.label, isSelected);
});
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = () => listOf(useStore(({ rows }) => rows));

export function Search() {
  const { rows, search } = useStore();
  return listOf(
    rows
      .filter((row) => row.label.includes(search))
      .sort(byScore)
      .slice(0, PAGE),
  );
}

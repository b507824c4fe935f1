import { batch, observe, view } from 'notifying';
import { useSnapshot, useView } from 'notifying/react';
import { memo } from 'react';
import { byScore, PAGE, rowMarkup, tableMarkup } from '../parts.jsx';
import { actionsOn } from './in-place.js';

const state = observe({ rows: [], search: '' });
export const actions = actionsOn(
  state,
  (fn) =>
    (...args) =>
      batch(() => fn(...args)),
);

const Row = memo(({ row }) => rowMarkup(row.id, row.label, row.isSelected));
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = () => listOf(useSnapshot(state).rows);

const topRows = () =>
  view(() => state.rows)
    .filter((row) => row.label.includes(state.search))
    .sort(byScore)
    .slice(0, PAGE)
    .live();

export const Search = () => listOf(useView(topRows, []));

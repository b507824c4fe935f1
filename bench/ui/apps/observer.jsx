import { batch, observe, view } from 'notifying';
import { observer } from 'notifying/react';
import { byScore, PAGE, rowMarkup, tableMarkup } from '../parts.jsx';
import { actionsOn } from './in-place.js';

const state = observe({ rows: [], search: '' });
export const actions = actionsOn(
  state,
  (fn) =>
    (...args) =>
      batch(() => fn(...args)),
);

const Row = observer(({ row }) => rowMarkup(row.id, row.label, row.isSelected));
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = observer(() => listOf(state.rows));

let top;
export const Search = observer(() => listOf(top));

export function startSearch() {
  top = view(() => state.rows)
    .filter((row) => row.label.includes(state.search))
    .sort(byScore)
    .slice(0, PAGE)
    .live();
}

import { observer } from 'notifying/react';
import { rowMarkup, tableMarkup } from '../parts.jsx';
import { state, topRows } from './our-state.js';

export { actions } from './our-state.js';

const Row = observer(({ row }) => rowMarkup(row.id, row.label, row.isSelected));
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = observer(() => listOf(state.rows));

let top;
export const Search = observer(() => listOf(top));

export function startSearch() {
  top = topRows();
}

import { useSnapshot, useView } from 'notifying/react';
import { memo } from 'react';
import { rowMarkup, tableMarkup } from '../parts.jsx';
import { state, topRows } from './our-state.js';

export { actions } from './our-state.js';

const Row = memo(({ row }) => rowMarkup(row.id, row.label, row.isSelected));
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = () => listOf(useSnapshot(state).rows);

export const Search = () => listOf(useView(topRows, []));

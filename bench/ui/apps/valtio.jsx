import { memo } from 'react';
import { proxy, useSnapshot } from 'valtio';
import { byScore, PAGE, rowMarkup, tableMarkup } from '../parts.jsx';
import { actionsOn } from './in-place.js';

const state = proxy({ rows: [], search: '' });
export const actions = actionsOn(state);

// Each row follows its own part of the state, so the table renders only when the ids change.
const Row = memo(({ row }) => {
  const { id, label, isSelected } = useSnapshot(row);
  return rowMarkup(id, label, isSelected);
});

export function Table() {
  const { rows } = useSnapshot(state);
  return tableMarkup(rows.map(({ id }, at) => <Row key={id} row={state.rows[at]} />));
}

const Match = memo(({ id, label }) => rowMarkup(id, label));

export function Search() {
  const { rows, search } = useSnapshot(state);
  const top = rows
    .filter((row) => row.label.includes(search))
    .sort(byScore)
    .slice(0, PAGE);
  return tableMarkup(top.map(({ id, label }) => <Match key={id} id={id} label={label} />));
}

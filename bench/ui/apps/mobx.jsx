import { action, computed, observable } from 'mobx';
import { observer } from 'mobx-react-lite';
import { byScore, PAGE, rowMarkup, tableMarkup } from '../parts.jsx';
import { actionsOn } from './in-place.js';

const state = observable({ rows: [], search: '' });
export const actions = actionsOn(state, action);

const Row = observer(({ row }) => rowMarkup(row.id, row.label, row.isSelected));
const listOf = (rows) => tableMarkup(rows.map((row) => <Row key={row.id} row={row} />));

export const Table = observer(() => listOf(state.rows));

const top = computed(() => {
  const { rows, search } = state;
  return rows
    .filter((row) => row.label.includes(search))
    .sort(byScore)
    .slice(0, PAGE);
});

export const Search = observer(() => listOf(top.get()));

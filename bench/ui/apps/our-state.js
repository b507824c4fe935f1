// The state of both apps on notifying, which differ only in how they render it.
import { batch, observe, view } from 'notifying';
import { byScore, PAGE } from '../parts.jsx';
import { actionsOn } from './in-place.js';

export const state = observe({ rows: [], search: '' });
export const actions = actionsOn(
  state,
  (fn) =>
    (...args) =>
      batch(() => fn(...args)),
);

export const topRows = () =>
  view(() => state.rows)
    .filter((row) => row.label.includes(state.search))
    .sort(byScore)
    .slice(0, PAGE)
    .live();

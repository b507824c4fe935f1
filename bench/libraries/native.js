// Plain data that nobody hears: the floor under every other column.
import { topOf } from '../rows/data.js';

export const array = (items) => items;
export const map = (entries) => new Map(entries);
export const set = (members) => new Set(members);
export const instance = (object) => object;
export const tree = (data) => data;

export function table({ rows }) {
  let shown = false;
  let top;
  const refresh = () => {
    top = topOf(rows, (row) => row.done === shown);
  };
  return {
    edit(index, score) {
      rows[index].score = score;
      refresh();
    },
    show(done) {
      shown = done;
      refresh();
    },
    top() {
      refresh();
      return { read: () => top, dispose() {} };
    },
  };
}

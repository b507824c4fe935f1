/**
 * The actions of the libraries whose state is edited in place. Their code is the same, but for
 * `asAction`, which groups the writes of one.
 */
export function actionsOn(state, asAction = (fn) => fn) {
  let selected;
  const actions = {
    replace: (rows) => (state.rows = rows),
    append: (rows) => state.rows.push(...rows),
    updateEveryTenth() {
      const { rows } = state;
      for (let at = 0; at < rows.length; at += 10) rows[at].label += ' !!!';
    },
    select(at) {
      if (selected) selected.isSelected = false;
      (selected = state.rows[at]).isSelected = true;
    },
    swap(a, b) {
      const { rows } = state;
      [rows[a], rows[b]] = [rows[b], rows[a]];
    },
    remove: (at) => state.rows.splice(at, 1),
    search: (text) => (state.search = text),
    score: (at, score) => (state.rows[at].score = score),
  };
  return Object.fromEntries(Object.entries(actions).map(([name, fn]) => [name, asAction(fn)]));
}

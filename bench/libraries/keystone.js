import {
  customRef,
  fromSnapshot,
  getRoot,
  Model,
  model,
  onPatches,
  onSnapshot,
  prop,
  runUnprotected,
  standaloneAction,
  toTreeNode,
  undoMiddleware,
} from 'mobx-keystone';

function setScore(state, index, score) {
  state.rows[index].score = score;
}

// Skips the middleware that a model action runs, which only undo needs.
const scoreSetter = (state) => (index, score) =>
  runUnprotected(() => setScore(state, index, score));

export function snapshots(data, listener) {
  const state = toTreeNode(data);
  onSnapshot(state, listener);
  return scoreSetter(state);
}

export function patches(data, listener) {
  const state = toTreeNode(data);
  onPatches(state, (patches, inverse) => listener({ patches, inverse }));
  return scoreSetter(state);
}

export function history(data, limit) {
  const state = toTreeNode(data);
  const steps = undoMiddleware(state, undefined, { maxUndoLevels: limit });
  const action = standaloneAction('bench/setScore', setScore);
  return { state, edit: (index, score) => action(state, index, score), undo: () => steps.undo() };
}

/** The classes of the model rows. References resolve when they are read, which the timed load never does. */
export function models() {
  const define = (name, props) => model(name)(class extends Model(props) {});
  define('Named', { id: prop(0), name: prop('') });
  const Issue = define('Issue', {
    id: prop(0),
    title: prop(''),
    score: prop(0),
    assignee: prop(),
    labels: prop(() => []),
  });
  define('Store', { users: prop(), labels: prop(), issues: prop() });
  for (const table of ['users', 'labels']) {
    customRef(table, { getId: ({ id }) => `${id}`, resolve: (ref) => getRoot(ref)[table][ref.id] });
  }
  const typed = ($modelType, data) => ({ ...data, $modelType });
  const allNamed = (table) =>
    Object.fromEntries(Object.entries(table).map(([id, data]) => [id, typed('Named', data)]));
  return {
    /** It needs the name of each object's class in the data. Adding those is not timed. */
    prepare: ({ users, labels, issues }) =>
      typed('Store', {
        users: allNamed(users),
        labels: allNamed(labels),
        issues: issues.map((issue) =>
          typed('Issue', {
            ...issue,
            assignee: typed('users', { id: `${issue.assignee}` }),
            labels: issue.labels.map((id) => typed('labels', { id: `${id}` })),
          }),
        ),
      }),
    load: (data) => fromSnapshot(data),
    describe: (store, index, issue = store.issues[index]) => ({
      count: store.issues.length,
      isInstance: issue instanceof Issue,
      pointsBack: getRoot(issue) === store,
      assignee: issue.assignee.current.name,
      label: issue.labels[0].current.name,
    }),
  };
}

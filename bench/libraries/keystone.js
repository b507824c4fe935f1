import {
  onPatches,
  onSnapshot,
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

import { enablePatches, freeze, produce, produceWithPatches } from 'immer';

export function snapshots(data, listener) {
  let state = freeze(data, true);
  return (index, score) => {
    state = produce(state, (draft) => {
      draft.rows[index].score = score;
    });
    listener(state);
  };
}

export function patches(data, listener) {
  enablePatches();
  let state = freeze(data, true);
  return (index, score) => {
    const [next, patches, inverse] = produceWithPatches(state, (draft) => {
      draft.rows[index].score = score;
    });
    state = next;
    listener({ patches, inverse });
  };
}

// Mutative's default, and its fastest setting, leaves results unfrozen.
import { create } from 'mutative';

export function snapshots(data, listener) {
  let state = data;
  return (index, score) => {
    state = create(state, (draft) => {
      draft.rows[index].score = score;
    });
    listener(state);
  };
}

export function patches(data, listener) {
  const options = { enablePatches: true };
  let state = data;
  return (index, score) => {
    const recipe = (draft) => {
      draft.rows[index].score = score;
    };
    const [next, patches, inverse] = create(state, recipe, options);
    state = next;
    listener({ patches, inverse });
  };
}

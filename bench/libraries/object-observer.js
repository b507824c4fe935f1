import { Observable } from 'object-observer';

function listened(data, listener) {
  const state = Observable.from(data);
  Observable.observe(state, listener);
  return state;
}

export const array = listened;
export const tree = (data, listener) => listened(data, (changes) => listener(changes[0].path));

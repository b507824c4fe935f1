import { autorun, computed, configure, makeAutoObservable, observable, observe } from 'mobx';
import { deepObserve } from 'mobx-utils';
import { topOf } from '../rows/data.js';

// A single write needs no action, and wrapping each in one would only slow MobX down.
configure({ enforceActions: 'never' });

const shallow = { deep: false };

export function listened(target, listener) {
  observe(target, listener);
  return target;
}

export const array = (items, listener) => listened(observable.array(items, shallow), listener);
export const map = (entries, listener) => listened(observable.map(entries, shallow), listener);
export const set = (members, listener) => listened(observable.set(members, shallow), listener);
export const instance = (object, listener) => listened(makeAutoObservable(object), listener);

export const hooked = (object) => makeAutoObservable(object);

export function tree(data, listener) {
  const state = observable(data);
  deepObserve(state, (_change, path) => listener(path));
  return state;
}

export function effect(data, listener) {
  const state = observable(data);
  autorun(() => listener(state.value));
  return state;
}

export function table(data) {
  const { rows } = observable(data);
  const input = observable({ done: false });
  return {
    edit(index, score) {
      rows[index].score = score;
    },
    show(done) {
      input.done = done;
    },
    top(listener, followsInput) {
      const test = followsInput ? (row) => row.done === input.done : (row) => !row.done;
      const top = computed(() => topOf(rows, test));
      return { read: () => top.get(), dispose: autorun(() => listener(top.get())) };
    },
  };
}

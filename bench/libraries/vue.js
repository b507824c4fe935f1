import { effect as vueEffect, reactive, shallowReactive, watch } from '@vue/reactivity';

// Vue's cheapest listener: track the contents once, and be scheduled on every write without
// reading them again. It learns that something changed, but not what.
function listened(state, track, listener) {
  vueEffect(() => track(state), { scheduler: listener });
  return state;
}

const collection = (plain, listener) =>
  listened(shallowReactive(plain), (state) => state.forEach(() => {}), listener);

export const array = collection;
export const map = (entries, listener) => collection(new Map(entries), listener);
export const set = (members, listener) => collection(new Set(members), listener);
export const instance = (object, listener) =>
  listened(shallowReactive(object), Object.values, listener);

// Nested objects can be replaced, so here the contents must be tracked again after each write.
export function tree(data, listener) {
  const state = reactive(data);
  watch(state, listener, { deep: true });
  return state;
}

/** What loading usually means in Vue: proxies made on first read, and nobody listening. */
export const unheardTree = (data) => reactive(data);

export function effect(data, listener) {
  const state = reactive(data);
  vueEffect(() => listener(state.value));
  return state;
}

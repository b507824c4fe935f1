import { createRequire } from 'node:module';

// Valtio's ES modules need a bundler to leave development mode; these files follow NODE_ENV.
const require = createRequire(import.meta.url);
const { proxy, snapshot, subscribe, unstable_enableOp } = require('valtio/vanilla');
const { proxyMap, proxySet } = require('valtio/vanilla/utils');

function listened(state, listener) {
  subscribe(state, listener, true);
  return state;
}

export const array = (items, listener) => listened(proxy(items), listener);
export const map = (entries, listener) => listened(proxyMap(entries), listener);
export const set = (members, listener) => listened(proxySet(members), listener);
export const instance = array;

export function tree(data, listener) {
  // Paths cost extra, so they are on only in the rows that ask for them.
  unstable_enableOp(true);
  return listened(proxy(data), (operations) => listener(operations[0][1]));
}

export function snapshots(data, listener) {
  const state = listened(proxy(data), () => listener(snapshot(state)));
  snapshot(state);
  return (index, score) => {
    state.rows[index].score = score;
  };
}

export { computed } from './computed';
export { effect } from './effect';
export { untracked } from './reader';
export { toStore, type Store } from './store';

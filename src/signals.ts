export { computed } from './signals/computed';
export { untracked } from './signals/consumer';
export { effect } from './signals/effect';
export { toStore, type Store } from './ui/store';

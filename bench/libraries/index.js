/**
 * Every column of the tables. Each has a module in this folder that exports the jobs it can do,
 * under names that all of them share; `notifying.js` describes each job.
 * A baseline is shown for scale, and is never taken as "the fastest peer".
 */
export const libraries = {
  notifying: { title: 'notifying' },
  native: { title: 'native', baseline: true },
  mobx: { title: 'MobX' },
  valtio: { title: 'Valtio' },
  vue: { title: 'Vue' },
  'on-change': { title: 'on-change' },
  'object-observer': { title: 'object-observer' },
  immer: { title: 'Immer' },
  mutative: { title: 'Mutative' },
  keystone: { title: 'mobx-keystone' },
  tanstack: { title: 'TanStack DB' },
  yjs: { title: 'bare Yjs', baseline: true },
  rebuild: { title: 'rebuilding', baseline: true },
};

export const OURS = 'notifying';

/** The libraries that watch mutable data, and so can run the same code as the native types. */
export const mutable = [OURS, 'native', 'mobx', 'valtio', 'vue', 'on-change', 'object-observer'];

export const without = (names, ...unwanted) => names.filter((name) => !unwanted.includes(name));

export { insertAll } from './collections/array';
export {
  NotifyingArray,
  NotifyingDate,
  NotifyingMap,
  NotifyingSet,
} from './collections/notifying-classes';
export { notifyingType } from './collections/notifying-type';
export type { Notifying } from './collections/types';
export { clone } from './copying/clone';
export { reconcile } from './copying/reconcile';
export type { Snapshot } from './copying/snapshot-types';
export type {
  AddChange,
  CallChange,
  Change,
  DeleteChange,
  SpliceChange,
  UpdateChange,
} from './core/change';
export { batch } from './core/commit/batch';
export type { Tag } from './core/commit/commit';
export { isObserved } from './core/graph/registry';
export { changes, type ChangesOptions } from './core/listen/changes';
export { intercept } from './core/listen/intercept';
export { on, subscribe, type Listener, type ListenOptions } from './core/listen/subscribe';
export type { Unsubscribe } from './core/listen/subscription';
export { transaction } from './core/rollback/transaction';
export { opaque } from './data/opaque';
export { hookMethods } from './owners/hook-methods';
export { hookSetters, type SetterHook } from './owners/hook-setters';
export { observe } from './owners/observe';
export { trackChanges, type Tracker } from './tracking/dirty/track-changes';
export { createHistory, type History } from './tracking/history/history';
export { toJson, type JsonValue } from './tracking/json/to-json';
export { applyPatch } from './tracking/patches/apply-patch';
export { onPatch, type PatchListener } from './tracking/patches/on-patch';
export type { JsonPatch, NativePatch, Patch } from './tracking/patches/patch';
export { snapshot, sourceOf } from './tracking/snapshots/snapshot';
export { view, type Live, type View } from './views/view';

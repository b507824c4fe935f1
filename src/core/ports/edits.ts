/** The port for seeing edits as they are made. */

export type { CallChange, Change, KeyedChange, SpliceChange, UpdateChange } from '../change';
export { newValueOf, oldValueOf, type Edit } from '../commit/edit';
export { attachTap, type GuardingTap, type SeeEdit, type Tap } from '../commit/taps';
export { HiddenParent } from '../listen/hidden-parent';
export { attachGuard } from '../rollback/guards';
export { isReorder } from '../rollback/key-order';

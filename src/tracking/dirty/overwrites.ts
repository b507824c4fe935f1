import type { Edit } from '../../core/ports/edits';
import { isObject } from '../../util/values';

/**
 * Tells that the state is back to what it was without comparing it. This works only while every
 * edit replaces one primitive with another, which is what typing in a form does.
 */
export class Overwrites {
  /**
   * For each store, the original value of each key that now has a different one. Missing for good
   * after any other kind of edit.
   */
  #originals: Map<object, Map<unknown, unknown>> | undefined = new Map();

  get areAllPutBack(): boolean {
    return this.#originals?.size === 0;
  }

  note({ store, change, detail }: Edit): void {
    const originals = this.#originals;
    if (!originals) return;
    const isOneItem = change.type === 'splice' && change.removed.length * change.added.length === 1;
    const [key, oldValue, value] = isOneItem
      ? [change.index, change.removed[0], change.added[0]]
      : change.type === 'update'
        ? [change.key, change.oldValue, change.value]
        : [];
    if (
      !store ||
      detail?.descriptor ||
      !isDefinedPrimitive(oldValue) ||
      !isDefinedPrimitive(value)
    ) {
      this.#originals = undefined;
      return;
    }
    const byKey = originals.get(store) ?? new Map<unknown, unknown>();
    if (!byKey.has(key)) byKey.set(key, oldValue);
    else if (Object.is(byKey.get(key), value)) byKey.delete(key);
    if (byKey.size > 0) originals.set(store, byKey);
    else originals.delete(store);
  }
}

/** `undefined` is excluded because in a record it may stand for a hole or a getter. */
function isDefinedPrimitive(value: unknown): boolean {
  return value !== undefined && !isObject(value);
}

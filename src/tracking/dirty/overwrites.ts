import type { Edit } from '../../core/ports/edits';
import { isObject } from '../../util/values';

/**
 * Tells without a look at the state that it is as it was, for as long as every edit only puts one
 * primitive in place of another. That is what typing in a form does.
 */
export class Overwrites {
  /** The first value of each slot that has another now. Missing after any other kind of edit. */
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
    if (!store || detail?.descriptor || !isPlainValue(oldValue) || !isPlainValue(value)) {
      this.#originals = undefined;
      return;
    }
    const slots = originals.get(store) ?? new Map<unknown, unknown>();
    if (!slots.has(key)) slots.set(key, oldValue);
    else if (Object.is(slots.get(key), value)) slots.delete(key);
    if (slots.size > 0) originals.set(store, slots);
    else originals.delete(store);
  }
}

/** `undefined` may stand for a hole or a getter. */
function isPlainValue(value: unknown): boolean {
  return value !== undefined && !isObject(value);
}

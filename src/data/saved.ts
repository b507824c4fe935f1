/** An instance with `save` and `restore` stands for its saved data. */
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
import { saveState } from '../core/ports/taking-back';
import { isObject } from '../util/values';
import { roleHooks } from './roles';

/** The saved data of such an instance, the ids of a collection of references, or else `value`. */
export function savedForm(value: unknown): unknown {
  const node = isObject(value) && nodeOfEitherForm(value);
  return node && node.saver ? saveState(node) : (roleHooks.idsIn?.(value) ?? value);
}

/** For a snapshot, the keys at which it holds saved data, which may be a mere string, and whose. */
export const savedAt = new WeakMap<object, Map<unknown, Node>>();

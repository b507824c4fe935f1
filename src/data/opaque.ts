import { belongsToReact } from '../util/foreign';
import { isObject } from '../util/values';

const opaques = new WeakSet<object>();

/**
 * Marks `value` as never to be adopted. It is stored as it is, and writes inside it are unheard.
 */
export function opaque<T>(value: T): T {
  if (isObject(value)) opaques.add(value);
  return value;
}

export function isOpaque(value: object): boolean {
  return opaques.has(value) || belongsToReact(value);
}

import type { Node } from '../core/ports/graph';
import { classPairsOf, prototypeOf } from '../data/classes';
import { fieldsOf } from '../data/fields';
import { isHooked } from '../data/properties';
import { isObject } from '../util/values';
import { instanceAdoption } from './instance-adoption';

/**
 * A new hooked instance of the same class, with the same primitives in its fields, if there can be
 * one.
 */
export function blankLike({ kind, target, hooks }: Node): Node | undefined {
  // No constructor runs, so a setter would miss its `#private` field.
  if (kind !== 'instance' || !isHooked(target) || classPairsOf(target).size > 0) return undefined;
  const blank = Object.create(prototypeOf(target));
  for (const [key, value] of fieldsOf(target)) {
    if (!isObject(value) && typeof value !== 'function') blank[key] = value;
  }
  const node = instanceAdoption.hookInstance!(blank);
  if (hooks) node.hooks = hooks;
  return node;
}

import { builtinOf } from '../collections/builtins';
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
import { saveState } from '../core/ports/taking-back';
import { sameClass } from '../data/classes';
import { kindOf } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { isHooked } from '../data/properties';
import { roleHooks } from '../data/roles';
import { savedForm } from '../data/saved';
import { isObject } from '../util/values';
import { shapeOf } from './equal';

/** Whether `node` can be changed into `next` in place. */
export function canBecome(node: Node, next: unknown): boolean {
  if (node.saver) {
    const [mine, theirs] = [saveState(node), savedForm(next)];
    return theirs !== null && typeof mine === typeof theirs && shapeOf(mine) === shapeOf(theirs);
  }
  if (!isObject(next) || (isOpaque(next) && !nodeOfEitherForm(next))) return false;
  if (roleHooks.isJsonFormOf?.(node, next)) return true;
  if (node.kind !== 'instance') {
    return node.kind === (kindOf(next) ?? (sameClass(node.target, next) && builtinOf(next)?.kind));
  }
  return isHooked(node.target) && (kindOf(next) === 'object' || sameClass(node.target, next));
}

import { adoptedPrototypes } from '../collections/notifying-classes';
import { nodeOfEitherForm } from '../core/ports/graph';
import { isOpaque } from '../data/opaque';
import { wrongArgument } from '../util/errors';
import { isObject } from '../util/values';
import { adopt } from './adopt';
import { hookSetters } from './hook-setters';

/**
 * Makes `data` and all the plain data inside it observed, in place. Use the result from now on: for
 * an array or a plain object it is a Proxy, and only writes through that are heard.
 */
export function observe<T extends object>(data: T): T {
  if (!isObject(data)) {
    throw wrongArgument('observe', 'an object', data, 'Put it in one: observe({ value }).');
  }
  const result = adopt(data) as T;
  const node = nodeOfEitherForm(result);
  if (node ? node.target !== node.raw : isOpaque(data)) return result;
  // An adopted collection, or one of the notifying class that it inherits from, has no fields.
  const adopted = node && adoptedPrototypes[node.kind];
  const prototype: unknown = Object.getPrototypeOf(result);
  if (adopted && (prototype === adopted || prototype === Object.getPrototypeOf(adopted)))
    return result;
  if (Array.isArray(data)) {
    throw wrongArgument(
      'observe',
      'a plain array',
      data,
      'Extend NotifyingArray, or use notifyingType().',
    );
  }
  return node && !Object.isExtensible(result) ? result : hookSetters(result);
}

/** Tells the built-ins, from any realm, from classes that merely share their names. */
import { inheritParents } from '../core/links';
import { InstanceNode, type Kind, type Node } from '../core/node';
import { findNode, register } from '../core/registry';
import { attempt, tryPrototypeOf } from '../core/values';
import { array } from './array';
import type { Builtin } from './builtin';
import { date, map, set } from './keyed';

export const builtins: Partial<Record<Kind, Builtin>> = { array, map, set, date } as never;

const kinds = new WeakMap<object, Kind | null>();

/** The kind of a built-in's own prototype, or null for any other. */
function kindOfPrototype(prototype: object): Kind | null {
  let kind = kinds.get(prototype);
  if (kind === undefined) kinds.set(prototype, (kind = identify(prototype)));
  return kind;
}

/**
 * Hosts wrap the constructors, so their names and source say nothing. A built-in's prototype is
 * right below `Object.prototype`, and only its members can see inside a real instance.
 */
function identify(prototype: object): Kind | null {
  const parent: object | null = Object.getPrototypeOf(prototype);
  if (!parent) return Object.hasOwn(prototype, 'isPrototypeOf') ? 'object' : null;
  if (Object.getPrototypeOf(parent)) return null;
  if (Array.isArray(prototype)) return 'array';
  const countsOne = (sample: object): boolean =>
    attempt(() => Reflect.get(prototype, 'size', sample)) === 1;
  if (Object.hasOwn(prototype, Symbol.toStringTag)) {
    if (countsOne(new Map([[0, 0]]))) return 'map';
    if (countsOne(new Set([0]))) return 'set';
  }
  const isDate =
    Object.hasOwn(prototype, 'setTime') &&
    attempt(() => (prototype as Date).getTime.call(new Date(1))) === 1;
  return isDate ? 'date' : null;
}

/** The built-in collection that a prototype is or extends, with that built-in's own prototype. */
export function findBuiltin(start: object | null): [Builtin, object] | [] {
  for (let prototype = start; prototype; prototype = Object.getPrototypeOf(prototype)) {
    const builtin = builtins[kindOfPrototype(prototype)!];
    if (builtin) return [builtin, prototype];
  }
  return [];
}

/** Whether `value` really is one, and not an object that inherits from one or wraps it. */
function hasBrand(value: object, kind: Kind): boolean {
  if (kind === 'array' || kind === 'object') return Array.isArray(value) === (kind === 'array');
  const ask = kind === 'date' ? Date.prototype.getTime : (kind === 'map' ? Map : Set).prototype.has;
  return attempt(() => Reflect.apply(ask, value, [])) !== undefined;
}

/** The kind of plain data: an object literal, or an exact Array, Map, Set or Date. */
export function plainKind(value: object): Kind | undefined {
  const prototype = tryPrototypeOf(value);
  if (prototype === undefined) return undefined;
  let kind: Kind | null = 'object';
  // Fake timers replace the global Date with a subclass, whose instances are still plain dates.
  if (prototype === Date.prototype) kind = 'date';
  else if (prototype && prototype !== Object.prototype) kind = kindOfPrototype(prototype);
  return kind && hasBrand(value, kind) ? kind : undefined;
}

/** The built-in collection that `value` is an instance of, directly or not. */
export function builtinOf(value: object): Builtin | undefined {
  const [builtin] = findBuiltin(Object.getPrototypeOf(value));
  return builtin && hasBrand(value, builtin.kind) ? builtin : undefined;
}

/** The node of an instance, made if need be. */
export function nodeFor(instance: object, builtin = builtinOf(instance)): Node {
  let node = findNode(instance);
  if (!node) {
    node = builtin ? builtin.observe(instance) : register(new InstanceNode(instance));
    inheritParents(node);
  }
  return node;
}

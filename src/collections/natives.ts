/** Tells the built-ins, from any realm, from classes that merely share their names. */
import { inheritParents } from '../core/links';
import { InstanceNode, type Kind, type Node } from '../core/node';
import { findNode, register } from '../core/registry';
import { tryPrototypeOf } from '../core/values';
import { array } from './array';
import type { Builtin } from './builtin';
import { date, map, set } from './keyed';

export const builtins: Partial<Record<Kind, Builtin>> = { array, map, set, date } as never;

const kinds = new WeakMap<object, Kind | null>();

/** The kind of a built-in's own prototype, or null for any other. */
function kindOfPrototype(prototype: object): Kind | null {
  let kind = kinds.get(prototype);
  if (kind === undefined) {
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const source = typeof type === 'function' && type.prototype === prototype ? `${type}` : '';
    const name = /^function (Object|Array|Map|Set|Date)\(\) \{\s*\[native code/.exec(source)?.[1];
    kinds.set(prototype, (kind = (name?.toLowerCase() as Kind) ?? null));
  }
  return kind;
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
  try {
    if (kind === 'date') Date.prototype.getTime.call(value);
    else (kind === 'map' ? Map : Set).prototype.has.call(value, 0);
    return true;
  } catch {
    return false;
  }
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

/** Tells the built-ins, from any realm, from classes that merely share their names. */
import { nodeOfEitherForm, type Kind, type Node } from '../core/ports/graph';
import { inheritParents, InPlaceNode, register } from '../core/ports/writes';
import { attempt, tryPrototypeOf } from '../util/values';
import { arrayBuiltin } from './array';
import type { Builtin } from './builtin-spec';
import { dateBuiltin } from './date';
import { mapBuiltin } from './map';
import { setBuiltin } from './set';

export const builtins: Partial<Record<Kind, Builtin>> = {
  array: arrayBuiltin,
  map: mapBuiltin,
  set: setBuiltin,
  date: dateBuiltin,
} as never;

const kinds = new WeakMap<object, Kind | null>();

/** The kind of a built-in's own prototype, or null for any other. */
function kindOfPrototype(prototype: object): Kind | null {
  let kind = kinds.get(prototype);
  if (kind === undefined) kinds.set(prototype, (kind = identify(prototype)));
  return kind;
}

function identify(prototype: object): Kind | null {
  const parent: object | null = Object.getPrototypeOf(prototype);
  if (!parent) return Object.hasOwn(prototype, 'isPrototypeOf') ? 'object' : null;
  // A built-in's prototype is right below `Object.prototype`.
  if (Object.getPrototypeOf(parent)) return null;
  return (
    Object.values(builtins).find((each) => attempt(() => each.isPrototype(prototype)))?.kind ?? null
  );
}

/** The built-in collection that a prototype is or extends, with that built-in's own prototype. */
export function findBuiltin(prototype: object | null): [Builtin, object] | [] {
  if (!prototype) return [];
  const builtin = builtins[kindOfPrototype(prototype)!];
  return builtin ? [builtin, prototype] : findBuiltin(Object.getPrototypeOf(prototype));
}

/** Whether `value` really is one, and not an object that inherits from one or wraps it. */
function hasBrand(value: object, kind: Kind): boolean {
  return kind === 'object'
    ? !Array.isArray(value)
    : !!attempt(() => builtins[kind]!.isInstance(value));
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
export function ensureNode(instance: object, builtin = builtinOf(instance)): Node {
  let node = nodeOfEitherForm(instance);
  if (!node) {
    node = builtin ? builtin.createNode(instance) : register(new InPlaceNode(instance));
    inheritParents(node);
  }
  return node;
}

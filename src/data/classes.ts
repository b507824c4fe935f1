/** The class of a value, seen past the Proxy that `hookSetters` puts in front of its prototype. */
import { inheritedProperties } from '../util/properties';
import type { Key } from '../util/values';

/** For each such Proxy, the prototype behind it. */
export const classPrototypes = new WeakMap<object, object | null>();

/** The prototype that `value` would have if it were not hooked. */
export function prototypeOf(value: object): object | null {
  const prototype: object | null = Object.getPrototypeOf(value);
  return classPrototypes.has(prototype!) ? classPrototypes.get(prototype!)! : prototype;
}

export function sameClass(a: object, b: object): boolean {
  return prototypeOf(a)?.constructor === prototypeOf(b)?.constructor;
}

type Pairs = ReadonlyMap<Key, PropertyDescriptor>;

const pairsByPrototype = new WeakMap<object, Pairs>();

/**
 * The getter-setter pairs that a value inherits. They count as enumerable fields of a hooked one.
 */
export function classPairsOf(value: object): Pairs {
  const prototype = prototypeOf(value) ?? Object.prototype;
  let pairs = pairsByPrototype.get(prototype);
  if (!pairs) {
    const all = [...inheritedProperties(prototype)].filter(([, { get, set }]) => get && set);
    pairs = new Map(all.map(([key, pair]) => [key, { ...pair, enumerable: true }]));
    pairsByPrototype.set(prototype, pairs);
  }
  return pairs;
}

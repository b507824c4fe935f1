/** Reading and defining properties without running a getter or setter. */
import { isObject, type Key } from './values';

export const describeOwn: (object: object, key: PropertyKey) => PropertyDescriptor | undefined =
  Object.getOwnPropertyDescriptor;

/** `Reflect.ownKeys` in a third of the time, for an ordinary object. */
export function ownKeys(object: object): Key[] {
  const names: Key[] = Object.getOwnPropertyNames(object);
  const symbols = Object.getOwnPropertySymbols(object);
  return symbols.length > 0 ? names.concat(symbols) : names;
}

/** The property that an assignment would create. */
export function plainProperty(value: unknown, enumerable = true): PropertyDescriptor {
  return { value, writable: true, enumerable, configurable: true };
}

/** The property that `key` resolves to, from `start` up its prototype chain. */
export function findProperty(
  start: object | null,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  if (!start) return undefined;
  return describeOwn(start, key) ?? findProperty(Object.getPrototypeOf(start), key);
}

/** Every member from `start` up to but excluding `Object.prototype`, the nearest of each name. */
export function inheritedProperties(start: object | null): Map<Key, PropertyDescriptor> {
  const members = new Map<Key, PropertyDescriptor>();
  for (let at = start, next; at && (next = Object.getPrototypeOf(at)); at = next) {
    for (const key of Reflect.ownKeys(at)) {
      if (!members.has(key)) members.set(key, describeOwn(at, key)!);
    }
  }
  members.delete('constructor');
  return members;
}

/** Gives a new, unobserved object a property that can be changed, whatever `property` says. */
export function defineWritable(copy: object, key: PropertyKey, property: PropertyDescriptor): void {
  // Assignment is many times faster, where it does the same.
  if ('value' in property && property.enumerable && !(key in copy)) {
    (copy as Record<PropertyKey, unknown>)[key] = property.value;
  } else {
    const attributes = 'value' in property ? { writable: true } : {};
    Object.defineProperty(copy, key, { ...property, ...attributes, configurable: true });
  }
}

/** Like an assignment, but no inherited setter runs, not even that of `__proto__`. */
export function defineValue(copy: object, key: PropertyKey, value: unknown): void {
  defineWritable(copy, key, { value, enumerable: true });
}

/** Whether the property is as an assignment would make it, and holds no object. */
export function isFlat({ value, writable, enumerable }: PropertyDescriptor): boolean | undefined {
  return writable && enumerable && !isObject(value);
}

/** Replaces each object that is held under `keys`. Returns whether all of them are flat. */
export function replaceProperties(
  raw: object,
  keys: readonly PropertyKey[],
  replace: (child: object) => unknown,
): boolean {
  let leaf = true;
  for (const key of keys) {
    const property = describeOwn(raw, key)!;
    const { value, writable, configurable } = property;
    if (!isFlat(property)) leaf = false;
    if (!isObject(value)) continue;
    if (configurable && writable) (raw as Record<PropertyKey, unknown>)[key] = replace(value);
    else if (configurable) Object.defineProperty(raw, key, { value: replace(value) });
  }
  return leaf;
}

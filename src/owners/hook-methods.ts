import { ensureNode } from '../collections/builtins';
import { checkMethods, toSaver } from '../collections/options';
import {
  isWrapped,
  recordingCalls,
  withNameOf,
  wrapMethods,
  type Methods,
} from '../collections/wrap';
import type { InPlaceNode, Saver } from '../core/ports/writes';
import { prototypeOf } from '../data/classes';
import { describe, wrongArgument } from '../util/errors';
import { canChangePrototype } from '../util/foreign';
import { isObject } from '../util/values';
import { proxyPrototypeFor } from './prototype-proxy';

/** For each prototype, its wrapper prototypes by list of methods, so that instances share them. */
const wrappersByBase = new WeakMap<object, Map<string, object>>();

/** `notifyingType` for one live instance, in place. Its class is left alone. */
export function hookMethods<T extends object, Data = unknown>(
  instance: T,
  methods?: Methods,
  saver?: Partial<Saver<T, Data>>,
): T {
  requireHookable('hookMethods', instance, Array.isArray(instance));
  // Functions in the instance's own fields count as methods too, so both are gathered here.
  const holder = Object.create(prototypeOf(instance) ?? Object.prototype);
  const own = Object.keys(instance).filter(
    (name) => (methods === 'all' || methods?.includes(name)) && isOwnMethod(instance, name),
  );
  for (const name of own)
    Object.defineProperty(holder, name, { value: Reflect.get(instance, name) });
  checkMethods('hookMethods', holder, methods);
  const checked = toSaver(saver as never);

  const node = ensureNode(instance);
  if (checked) node.saver = checked;
  for (const name of own)
    Reflect.set(instance, name, withNameOf(recordingCalls(name, holder[name]), holder[name]));
  const wrappers = wrapperPrototypeFor(prototypeOf(instance), methods);
  Object.setPrototypeOf(
    instance,
    (node as InPlaceNode).fields ? proxyPrototypeFor(wrappers) : wrappers,
  );
  node.cache?.expire();
  return instance;
}

function isOwnMethod(instance: object, name: string): boolean {
  return typeof Reflect.get(instance, name) === 'function';
}

/** A prototype in front of `base` with its methods wrapped. */
export function wrapperPrototypeFor(base: object | null, methods?: Methods): object | null {
  if (!base || (!methods && isWrapped(base))) return base;
  const known = wrappersByBase.get(base) ?? new Map<string, object>();
  const key = JSON.stringify(methods);
  if (!known.has(key)) {
    const wrappers: object = Object.create(base);
    wrapMethods(wrappers, methods);
    wrappersByBase.set(base, known.set(key, wrappers));
  }
  return known.get(key)!;
}

export function requireHookable(caller: string, value: unknown, isUnheardArray: boolean): void {
  if (!isObject(value)) throw wrongArgument(caller, 'an object', value);
  if (isUnheardArray) {
    throw new TypeError(
      `${caller}() cannot hear an array in place. Use observe() on a plain array, or extend NotifyingArray.`,
    );
  }
  if (!canChangePrototype(value)) {
    throw new TypeError(
      `${caller}() got ${describe(value)} that is frozen or sealed, or another library's Proxy. Hook it first, or use a copy.`,
    );
  }
}

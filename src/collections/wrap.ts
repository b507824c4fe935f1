/**
 * Wraps methods so that they are heard. The wrappers go on a prototype of their own, in front of
 * the class's, whether that is for a subclass or for a single instance.
 */
import { nodeOfEitherForm } from '../core/ports/graph';
import { CONTENTS } from '../core/ports/reads';
import { allOrNothing, nodeOfRaw, nodesInCall, runCall } from '../core/ports/writes';
import { inheritedProperties } from '../util/properties';
import { isObject, type Key } from '../util/values';
import type { ArrayNode } from './array-node';
import type { Builtin, Method } from './builtin-spec';
import { findBuiltin } from './builtins';
import { reportingRead } from './keyed';

export type Methods = readonly string[] | 'all';

/** The prototypes that `wrapMethods` has filled. */
const wrapperPrototypes = new WeakSet<object>();

/** Whether the prototype chain has wrappers already. */
export function isWrapped(start: object | null): boolean {
  return !!start && (wrapperPrototypes.has(start) || isWrapped(Object.getPrototypeOf(start)));
}

/** Fills `wrappers` with notifying forms of the methods that it inherits. */
export function wrapMethods(wrappers: object, methods: Methods = []): void {
  const base: object | null = Object.getPrototypeOf(wrappers);
  const [builtin, nativePrototype] = findBuiltin(base);
  const natives = inheritedProperties(nativePrototype ?? null);
  // If `base` has wrappers too, an override reaches those through `super`, and needs none itself.
  const wrapsOverrides = !isWrapped(base);

  function wrap(name: Key, method: Method, isGetter: boolean): Method {
    const native = natives.get(name);
    const isNative = method === (native?.value ?? native?.get);
    const reader = isNative && builtin!.reader(name, method);
    if (!isGetter && typeof name === 'string') {
      if (native && Object.hasOwn(builtin!.mutators, name)) {
        if (isNative) return wrapMutator(builtin!, name, method);
        return wrapsOverrides ? recordingCalls(name, method) : method;
      }
      const listed = methods === 'all' ? !native : methods.includes(name);
      if (listed) return recordingCalls(name, reader || method);
    }
    if (reader) return reader;
    // A subclass's own method may read anything. Only an array's Proxy sees what, key by key.
    return wrapsOverrides && builtin?.kind !== 'array' ? reportingRead(method, CONTENTS) : method;
  }

  for (const [name, member] of inheritedProperties(base)) {
    const part = member.get ? 'get' : 'value';
    const method: unknown = member[part];
    if (typeof method !== 'function') continue;
    const wrapper = wrap(name, method as Method, !!member.get);
    if (wrapper !== method) {
      Object.defineProperty(wrappers, name, {
        ...member,
        [part]: withNameOf(wrapper, method as Method),
      });
    }
  }
  wrapperPrototypes.add(wrappers);
}

/**
 * Replaces a native mutator, such as `push`, with the handler that the built-in's table has for it.
 */
function wrapMutator({ kind, mutators }: Builtin, name: string, native: Method): Method {
  const mutate = mutators[name];
  // Only an array is called through a Proxy, which takes the slower look-up.
  const find = kind === 'array' ? nodeOfEitherForm : nodeOfRaw;
  return function (...args) {
    const node = isObject(this) ? find(this) : undefined;
    if (node?.kind === kind && !(node as ArrayNode).irregular)
      return mutate(node, args, native, name);
    // There is no node yet while a base class's constructor runs.
    return kind === 'array'
      ? stepwise(node?.target ?? this, native, args)
      : native.apply(this, args);
  };
}

/**
 * Takes the native steps, as one commit. A frozen or sealed array then fails natively, and another
 * library's Proxy round ours, as in a Vue ref, sees each step.
 */
function stepwise(list: unknown, native: Method, args: unknown[]): unknown {
  return allOrNothing(() => native.apply(list, args));
}

/** Gives the wrapper the `name` and `length` of the method that it stands for. */
export function withNameOf(wrapper: Method, { name, length }: Method): Method {
  return Object.defineProperties(wrapper, { name: { value: name }, length: { value: length } });
}

/** Wraps a method whose effect is unknown, so that each call yields a `call` record. */
export function recordingCalls(name: string, method: Method): Method {
  return function (...args) {
    const node = isObject(this) && nodeOfEitherForm(this);
    const call = (): unknown => method.apply(this, args);
    return !node || nodesInCall.has(node) ? call() : runCall(node, name, args, call);
  };
}

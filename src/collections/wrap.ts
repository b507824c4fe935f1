/**
 * Wraps methods so that they are heard. The wrappers go on a prototype of their own, in front of
 * the class's, whether that is for a subclass or for a single instance.
 */
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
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
    // There is no node yet while a base class's constructor runs.
    if (node?.kind !== kind) return native.apply(this, args);
    return (node as ArrayNode).irregular
      ? stepwise(node, native, args)
      : mutate(node, args, native, name);
  };
}

/** A frozen or sealed array takes the native steps through its Proxy, and so fails natively. */
function stepwise({ target }: Node, native: Method, args: unknown[]): unknown {
  return allOrNothing(() => native.apply(target, args));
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

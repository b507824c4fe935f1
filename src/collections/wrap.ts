/** The one wrapping mechanism, for a class and for a single instance alike. */
import { findNode, type Node } from '../core/ports/graph';
import { CONTENTS } from '../core/ports/reads';
import { allOrNothing, nodeOfRaw, nodesInCall, runCall, type Saver } from '../core/ports/writes';
import { wrongArgument } from '../util/errors';
import { inheritedProperties } from '../util/properties';
import { isObject, type Key } from '../util/values';
import type { ArrayNode } from './array-node';
import type { Builtin, Method } from './builtin';
import { findBuiltin } from './builtins';
import { reportingRead } from './keyed';

export type Methods = readonly string[] | 'all';

/** The prototypes that `wrapMethods` has filled. */
const layers = new WeakSet<object>();

export function isWrapped(start: object | null): boolean {
  let prototype = start;
  while (prototype && !layers.has(prototype)) prototype = Object.getPrototypeOf(prototype);
  return prototype !== null;
}

/** Checks `methods` against `holder`, a prototype or an instance. */
export function checkMethods(caller: string, holder: object, methods: Methods | undefined): void {
  if (methods === 'all') return;
  if (methods === undefined && (isWrapped(holder) || findBuiltin(holder).length > 0)) return;
  if (!Array.isArray(methods)) {
    const needs = `the methods that change ${holder.constructor?.name}`;
    throw wrongArgument(caller, needs, methods, "List their names, or pass 'all'.");
  }
  const members = inheritedProperties(holder);
  for (const name of methods) {
    if (typeof members.get(name)?.value === 'function') continue;
    throw new TypeError(
      `${caller}() found no method '${String(name)}' on ${holder.constructor?.name}. Check the list of methods.`,
    );
  }
}

/** Fills `layer` with notifying forms of the methods that it inherits. */
export function wrapMethods(layer: object, methods: Methods = []): void {
  const base: object | null = Object.getPrototypeOf(layer);
  const [builtin, nativePrototype] = findBuiltin(base);
  const natives = inheritedProperties(nativePrototype ?? null);
  // Below an earlier layer, overrides reach the exact mutators through `super`.
  const fresh = !isWrapped(base);

  function wrap(name: Key, method: Method): Method {
    const native = natives.get(name);
    const intact = method === (native?.value ?? native?.get);
    if (typeof name === 'string') {
      if (builtin && native && Object.hasOwn(builtin.mutators, name)) {
        return intact
          ? mutating(builtin, name, method)
          : fresh
            ? recordingCalls(name, method)
            : method;
      }
      const listed = methods === 'all' ? !native : methods.includes(name);
      if (listed) return recordingCalls(name, intact ? builtin!.reader(name, method) : method);
    }
    return wrapReader(name, method, intact);
  }

  function wrapReader(name: Key, read: Method, intact: boolean): Method {
    if (intact) return builtin!.reader(name, read);
    // An array's Proxy sees its subclass's reads.
    return fresh && builtin?.kind !== 'array' ? reportingRead(read, CONTENTS) : read;
  }

  for (const [name, member] of inheritedProperties(base)) {
    const part = member.get ? 'get' : 'value';
    const method: unknown = member[part];
    if (typeof method !== 'function') continue;
    const wrapper = member.get
      ? wrapReader(name, member.get, member.get === natives.get(name)?.get)
      : wrap(name, method as Method);
    if (wrapper !== method) {
      Object.defineProperty(layer, name, {
        ...member,
        [part]: withNameOf(wrapper, method as Method),
      });
    }
  }
  layers.add(layer);
}

function mutating({ kind, mutators }: Builtin, name: string, native: Method): Method {
  const mutate = mutators[name];
  const find = kind === 'array' ? findNode : nodeOfRaw;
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

export function withNameOf(wrapper: Method, { name, length }: Method): Method {
  return Object.defineProperties(wrapper, { name: { value: name }, length: { value: length } });
}

/** Checks the `save` and `restore` options. */
export function toSaver({ save, restore }: Partial<Saver<never, never>> = {}): Saver | undefined {
  if (typeof save === 'function' && typeof restore === 'function')
    return { save, restore } as Saver;
  if (!save && !restore) return undefined;
  throw new TypeError('save and restore go together. Give both as functions, or neither.');
}

/** Wraps a method whose effect is unknown, so that each call yields a `call` record. */
export function recordingCalls(name: string, method: Method): Method {
  return function (...args) {
    const node = isObject(this) && findNode(this);
    const call = (): unknown => method.apply(this, args);
    return !node || nodesInCall.has(node) ? call() : runCall(node, name, args, call);
  };
}

/**
 * A hooked instance gets a Proxy as its prototype, in front of its class's. Only from there can we
 * hear the class's setters, and assignments to fields that do not exist yet, and leave the class
 * alone.
 */
import { ownFieldStore, prototypeTraps } from '../core/ports/writes';
import { classPrototypes, prototypeOf } from '../data/classes';
import { defineWritable, findProperty } from '../util/properties';
import type { Key } from '../util/values';
import { assignBySetter } from './field-accessors';

const proxies = new WeakMap<object, object>();
/** The key in `proxies` for objects without a prototype. */
const NO_PROTOTYPE = {};

/** Sees an assignment to anything but an own field of the instance. */
function assignInherited(prototype: object, key: Key, value: unknown, receiver: object): boolean {
  const fields = ownFieldStore(receiver);
  const inherited = findProperty(prototype, key);
  if (fields && inherited?.set && key !== '__proto__')
    assignBySetter(fields.node, key, inherited, value);
  else if (fields && (inherited?.writable ?? !inherited) && Object.isExtensible(receiver))
    fields.assign(key, value);
  else return Reflect.set(prototype, key, value, receiver);
  return true;
}

const INSPECT = Symbol.for('nodejs.util.inspect.custom');
/** Each instance is always shown as the same object, so that the console recognises a cycle. */
const shownCopies = new WeakMap<object, object>();

/**
 * What Node's console shows for a hooked instance: its fields' values in place of their accessors.
 */
function show(this: object): object {
  const fields = ownFieldStore(this);
  if (fields?.node.kind !== 'instance') return this;
  const shown = shownCopies.get(this) ?? Object.create(prototypeOf(this));
  shownCopies.set(this, shown);
  for (const key of Reflect.ownKeys(shown)) delete shown[key];
  for (const key of fields.keys()) defineWritable(shown, key, fields.describe(key)!);
  return shown;
}

export function proxyPrototypeFor(prototype: object | null): object {
  let proxy = proxies.get(prototype ?? NO_PROTOTYPE);
  if (!proxy) {
    const behind: object = Object.create(prototype);
    if (!(INSPECT in behind))
      Object.defineProperty(behind, INSPECT, { value: show, writable: true });
    prototypeTraps.set = assignInherited;
    proxy = new Proxy(behind, prototypeTraps);
    proxies.set(prototype ?? NO_PROTOTYPE, proxy);
    classPrototypes.set(proxy, prototype);
  }
  return proxy;
}

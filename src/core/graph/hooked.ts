/** What the core knows of instances whose fields are hooked. `owners/` does the hooking. */
import { describeOwn } from '../../util/properties';
import type { FieldStore } from './node';

/**
 * Where such an instance keeps its store. A private field would be lost to other libraries'
 * Proxies.
 */
export const FIELDS: unique symbol = Symbol('notifying');

/** The store of a hooked instance, but not of an object that only inherits from one. */
export function ownFieldStore(instance: object): FieldStore | undefined {
  return describeOwn(instance, FIELDS)?.value;
}

/**
 * The traps of the Proxy that such an instance has as its prototype: `set`, and for tracking `get`.
 */
export const prototypeTraps: ProxyHandler<object> = {};

/**
 * A hooked owner's prototype is a Proxy in front of its class's. It is the only place from which
 * to hear the class's setters and fields that do not exist yet, without touching the class.
 */
import { findProperty } from '../core/assign';
import { HIDDEN, noteValue, reading } from '../core/read';
import { defineWritable } from './adopt';
import { assignThrough, FIELDS, type Fields } from './fields';

type Key = string | symbol;

const standIns = new WeakMap<object, object>();
const classPrototypes = new WeakMap<object, object | null>();
const NO_PROTOTYPE = {};

/** The receiver's fields, unless it only inherits from an owner. */
function fieldsOf(receiver: object): Fields | undefined {
  return Object.getOwnPropertyDescriptor(receiver, FIELDS)?.value;
}

const handler: ProxyHandler<object> = {
  get(behind, key: Key, receiver: object): unknown {
    const fields = reading.hook && fieldsOf(receiver);
    // A missing field may yet be assigned, and a getter may show what only its setter announces.
    if (fields) reading.hook!(fields.node, key);
    if (fields && key in behind) reading.hook!(fields.node, HIDDEN);
    return noteValue(Reflect.get(behind, key, receiver));
  },
  set(behind, key: Key, value: unknown, receiver: object): boolean {
    const fields = fieldsOf(receiver);
    const inherited = findProperty(behind, key);
    if (fields && inherited?.set && key !== '__proto__')
      assignThrough(fields, key, inherited, value);
    else if (fields && (inherited?.writable ?? !inherited) && Object.isExtensible(receiver)) {
      fields.assign(key, value);
    } else return Reflect.set(behind, key, value, receiver);
    return true;
  },
};

const INSPECT = Symbol.for('nodejs.util.inspect.custom');
/** One twin per owner, so that a cycle is seen as one. */
const twins = new WeakMap<object, object>();

/** What Node's console shows for an owner: its fields' values in place of their accessors. */
function show(this: object): object {
  const fields = fieldsOf(this);
  if (fields?.node.kind !== 'instance') return this;
  const twin = twins.get(this) ?? Object.create(prototypeOf(this));
  twins.set(this, twin);
  for (const key of Reflect.ownKeys(twin)) delete twin[key];
  for (const key of fields.keys()) defineWritable(twin, key, fields.describe(key)!);
  return twin;
}

export function standInFor(prototype: object | null): object {
  let standIn = standIns.get(prototype ?? NO_PROTOTYPE);
  if (!standIn) {
    const behind: object = Object.create(prototype);
    if (!(INSPECT in behind))
      Object.defineProperty(behind, INSPECT, { value: show, writable: true });
    standIn = new Proxy(behind, handler);
    standIns.set(prototype ?? NO_PROTOTYPE, standIn);
    classPrototypes.set(standIn, prototype);
  }
  return standIn;
}

/** The prototype that `value` would have without a stand-in. */
export function prototypeOf(value: object): object | null {
  const prototype: object | null = Object.getPrototypeOf(value);
  return classPrototypes.has(prototype!) ? classPrototypes.get(prototype!)! : prototype;
}

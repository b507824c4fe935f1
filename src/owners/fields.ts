/** The fields of a hooked owner: accessors on the instance, with their values kept here. */
import { reportingRead } from '../collections/keyed';
import { runSetter, throughHooks } from '../core/assign';
import type { KeyedChange } from '../core/change';
import { childrenOf, relinkAll } from '../core/links';
import type { BackingStore, InstanceNode, Visit } from '../core/node';
import { moveProperty, ownKeys, plainProperty } from '../core/proxy-node';
import { CONTENTS, noteValue, reading } from '../core/read';
import { ABSENT } from '../core/values';
import { writeKey } from '../core/write';
import { adopt } from './adopt';

type Key = string | symbol;
type Owner = { [FIELDS]: Fields };

/** A hidden property, as a private field would be lost to heirs and to other libraries' Proxies. */
export const FIELDS: unique symbol = Symbol('notifying');

/** The setters that are ours: a field's, or one that runs the user's own. */
const hooked = new WeakSet<object>();

/** Instances stay fast only if they share their accessors. Bounded, as keys may be data. */
const sharedAccessors = new Map<Key, PropertyDescriptor[]>();
const MAX_SHARED_KEYS = 2000;
const MAX_SHARED_SLOTS = 128;

function accessorFor(key: Key, slot: number): PropertyDescriptor {
  const shared = sharedAccessors.get(key) ?? [];
  if (shared[slot]) return shared[slot];
  const accessor = {
    get(this: Owner): unknown {
      const fields = this[FIELDS];
      if (!reading.hook) return fields.values[slot];
      reading.hook(fields.node, key);
      return noteValue(fields.values[slot]);
    },
    set(this: Owner, value: unknown): void {
      const fields = this[FIELDS];
      if (
        this !== fields.node.target &&
        Object.prototype.isPrototypeOf.call(fields.node.target, this)
      ) {
        Object.defineProperty(this, key, plainProperty(value));
      } else if (fields.node.hooks) fields.assign(key, value);
      else fields.put(key, fields.values[slot], value);
    },
    configurable: true,
  };
  hooked.add(accessor.set);
  if (slot < MAX_SHARED_SLOTS && (shared.length > 0 || sharedAccessors.size < MAX_SHARED_KEYS)) {
    shared[slot] = accessor;
    sharedAccessors.set(key, shared);
  }
  return accessor;
}

export class Fields implements BackingStore {
  /** An array, so that a getter's load stays fast whatever its key. */
  readonly values: unknown[] = [];
  readonly #slots: Record<Key, number | undefined> = Object.setPrototypeOf({}, null);
  #freeSlots: number[] | undefined;

  constructor(readonly node: InstanceNode) {
    Object.defineProperty(node.target, FIELDS, { value: this, writable: true, configurable: true });
  }

  /** Keeps libraries that wrap any plain object, such as Vue, from wrapping this one. */
  get [Symbol.toStringTag](): string {
    return 'Fields';
  }

  /** An own property of the owner, with a field shown as the data that it is. */
  describe(key: Key): PropertyDescriptor | undefined {
    const own = Object.getOwnPropertyDescriptor(this.node.target, key);
    const slot = this.#slots[key];
    if (slot === undefined || !hooked.has(own?.set as object)) return own;
    return { ...plainProperty(this.values[slot]), enumerable: own!.enumerable };
  }

  read(key: unknown): unknown {
    const own = typeof key === 'string' || typeof key === 'symbol' ? this.describe(key) : undefined;
    return own ? own.value : ABSENT;
  }

  keys(): Key[] {
    const { target } = this.node;
    // A typed array's items are own properties, but no accessor can replace them.
    const keys = ArrayBuffer.isView(target) ? Reflect.ownKeys(this.#slots) : ownKeys(target);
    return keys.filter((key) => key !== FIELDS);
  }

  forEach(visit: Visit): void {
    for (const key of this.keys()) visit(this.read(key), key);
  }

  moveToEnd(key: unknown): void {
    moveProperty(this.node.target, key as Key);
  }

  applyChange(change: KeyedChange, descriptor?: PropertyDescriptor): void {
    const key = change.key as Key;
    const owner = this.node.target as Owner & Record<Key, unknown>;
    try {
      // Freezing does not affect accessors, so the hidden property has to tell.
      owner[FIELDS] = this;
    } catch {
      throw new TypeError(`Cannot change '${String(key)}': its owner is frozen.`);
    }
    if (change.type === 'update') this.values[this.#slots[key]!] = change.value;
    else if (change.type === 'add') this.#define(key, change.value, descriptor?.enumerable ?? true);
    else if (delete owner[key] && key in this.#slots) {
      this.values[this.#slots[key]!] = undefined;
      (this.#freeSlots ??= []).push(this.#slots[key]!);
      delete this.#slots[key];
    }
  }

  #define(key: Key, value: unknown, enumerable?: boolean): void {
    const slot = (this.#slots[key] ??= this.#freeSlots?.pop() ?? this.values.length);
    this.values[slot] = value;
    const property = { ...accessorFor(key, slot), enumerable };
    // Vitest's `spyOn` calls a getter without `this`, so a function gets one that knows its owner.
    if (typeof value === 'function') property.get = property.get!.bind(this.node.target);
    Object.defineProperty(this.node.target, key, property);
  }

  put(key: Key, oldValue: unknown, value: unknown): void {
    writeKey(this, 'assign', key, oldValue, adopt(value));
  }

  assign(key: Key, value: unknown): void {
    throughHooks(this.node, key, value, (next) => this.put(key, this.read(key), next));
  }

  /** Takes over the own properties that are not hooked yet. Emits nothing. */
  pickUp(lifted = liftProperties(this.node.target, this.keys())): void {
    if (lifted.length === 0) return;
    const { node } = this;
    // A field that a subclass declared again has a slot still, with a value that may be linked.
    const before = childrenOf(node).concat(this.values);
    for (const [key, property] of lifted) {
      if (!needsHook(property)) Object.defineProperty(node.target, key, property);
      else if (property.set) Object.defineProperty(node.target, key, hookAccessor(key, property));
      else this.#define(key, property.value, property.enumerable);
    }
    // Only now, as adoption may come back to this owner through a cycle.
    this.values.forEach((value, slot) => (this.values[slot] = adopt(value)));
    node.cache?.changed();
    relinkAll(node, before);
  }
}

/**
 * Takes off the owner's properties from the first that needs a hook, for `pickUp` to put back. V8
 * keeps the instance fast only if they go last to first, before anything else about it changes.
 */
export function liftProperties(owner: object, keys: Key[]): [Key, PropertyDescriptor][] {
  const own = keys.map((key): [Key, PropertyDescriptor] => [
    key,
    Object.getOwnPropertyDescriptor(owner, key)!,
  ]);
  const start = own.findIndex(([, property]) => needsHook(property));
  if (start < 0 || !Object.isExtensible(owner)) return [];
  const lifted = own.slice(start);
  if (lifted.every(([, { configurable }]) => configurable)) {
    for (let at = own.length - 1; at >= start; at--) Reflect.deleteProperty(owner, keys[at]);
  }
  return lifted;
}

function needsHook({ configurable, writable, set }: PropertyDescriptor): boolean {
  return !!configurable && (writable ?? (!!set && !hooked.has(set)));
}

/** Runs an accessor that the user wrote, on the owner or its class, after the hooks. */
export function assignThrough(
  fields: Fields,
  key: Key,
  accessor: PropertyDescriptor,
  value: unknown,
): void {
  throughHooks(fields.node, key, value, (next) => runSetter(fields.node, key, accessor, next));
}

function hookAccessor(key: Key, accessor: PropertyDescriptor): PropertyDescriptor {
  function set(this: Owner, value: unknown): void {
    assignThrough(this[FIELDS], key, accessor, value);
  }
  hooked.add(set);
  const get = accessor.get && reportingRead(accessor.get, CONTENTS);
  return { ...accessor, get, set };
}

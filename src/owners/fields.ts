import type { KeyedChange } from '../core/ports/edits';
import {
  childrenOf,
  FIELDS,
  relinkAll,
  throughHooks,
  writeKey,
  type FieldStore,
  type InPlaceNode,
  type Visit,
} from '../core/ports/writes';
import { describeOwn, plainProperty } from '../util/properties';
import { ABSENT, isObject, type Key } from '../util/values';
import { adopt } from './adopt';
import { accessorFor, hookAccessor, ourSetters } from './field-accessors';

const NO_KEYS: object = /* @__PURE__ */ Object.create(null);

/** Keeps the values of a hooked instance's fields, while accessors stand in their place. */
export class Fields implements FieldStore {
  readonly slotValues: unknown[] = [];
  /**
   * Each field's index in `slotValues`. An object, as instances then share its shape: a Map is
   * larger.
   */
  readonly #slots: Record<Key, number | undefined> = Object.create(NO_KEYS);
  #freeSlots: number[] | undefined;

  constructor(readonly node: InPlaceNode) {
    Object.defineProperty(node.target, FIELDS, plainProperty(this, false));
  }

  /** Keeps libraries that wrap any plain object, such as Vue, from wrapping this one. */
  get [Symbol.toStringTag](): string {
    return 'Fields';
  }

  describe(key: Key): PropertyDescriptor | undefined {
    const own = describeOwn(this.node.target, key);
    const slot = this.#slots[key];
    if (slot === undefined || !ourSetters.has(own?.set as object)) return own;
    return plainProperty(this.slotValues[slot], own!.enumerable);
  }

  read(key: unknown): unknown {
    const own = typeof key === 'string' || typeof key === 'symbol' ? this.describe(key) : undefined;
    return own ? own.value : ABSENT;
  }

  keys(): Key[] {
    const { target } = this.node;
    // A typed array's items are own properties, but no accessor can replace them.
    const keys = Reflect.ownKeys(ArrayBuffer.isView(target) ? this.#slots : target);
    return keys.filter((key) => key !== FIELDS);
  }

  forEach(visit: Visit): void {
    for (const key of this.keys()) visit(this.read(key), key);
  }

  /** Gives the form in which a value is stored at `key`. */
  admit(value: unknown, _key?: Key): unknown {
    return adopt(value);
  }

  store(key: Key, oldValue: unknown, value: unknown): void {
    writeKey(this, 'assign', key, oldValue, this.admit(value, key));
  }

  assign(key: Key, value: unknown): void {
    throughHooks(this.node, key, value, (next) => this.store(key, this.read(key), next));
  }

  applyChange(change: KeyedChange, descriptor?: PropertyDescriptor): void {
    const key = change.key as Key;
    const slot = this.#slots[key];
    const owner = this.node.target as Record<Key, unknown>;
    try {
      // Freezing does not affect accessors, so the hidden property has to tell.
      owner[FIELDS] = this;
    } catch {
      throw new TypeError(`Cannot change '${String(key)}': its owner is frozen.`);
    }
    if (change.type === 'update') this.slotValues[slot!] = change.value;
    else if (change.type === 'add') this.#define(key, change.value, descriptor?.enumerable ?? true);
    else if (delete owner[key] && slot !== undefined) {
      delete this.#slots[key];
      this.slotValues[slot] = undefined;
      (this.#freeSlots ??= []).push(slot);
    }
  }

  #define(key: Key, value: unknown, enumerable?: boolean): void {
    const { target } = this.node;
    const slot = (this.#slots[key] ??= this.#freeSlots?.pop() ?? this.slotValues.length);
    let accessor = accessorFor(key, slot);
    this.slotValues[slot] = value;
    if (!enumerable) accessor = { ...accessor, enumerable };
    // Vitest's `spyOn` calls a getter without `this`, so a function gets one that knows its owner.
    if (typeof value === 'function') accessor = { ...accessor, get: accessor.get!.bind(target) };
    Object.defineProperty(target, key, accessor);
  }

  pickUp(keys = this.keys()): void {
    const { node, slotValues } = this;
    const { target } = node;
    let before: unknown[] | undefined;
    for (const key of Object.isExtensible(target) ? keys : []) {
      const property = describeOwn(target, key)!;
      const { configurable, writable, set } = property;
      if (!configurable || !(writable ?? (set && !ourSetters.has(set)))) continue;
      // A field that a subclass declared again has a slot still, with a value that may be linked.
      before ??= childrenOf(node).concat(slotValues);
      if (set) Object.defineProperty(target, key, hookAccessor(key, property));
      else this.#define(key, property.value, property.enumerable);
    }
    if (!before) return;
    // Only now, as adoption may come back to this instance through a cycle.
    for (const key of slotValues.some(isObject) ? keys : []) {
      const slot = this.#slots[key];
      if (slot !== undefined) slotValues[slot] = this.admit(slotValues[slot], key);
    }
    node.cache?.expire();
    relinkAll(node, before);
  }
}

/** `notifying/model` replaces this, as the instances of its classes have a store of their own. */
export const fieldStores = { create: (node: InPlaceNode): Fields => new Fields(node) };

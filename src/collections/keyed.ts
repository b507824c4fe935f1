/** What Map, Set and Date have in common: they are observed in place, and hold values by key. */
import { newValueOf, type KeyedChange } from '../core/ports/edits';
import { otherFormOf, type Kind } from '../core/ports/graph';
import { CONTENTS, KEYS, noteRead } from '../core/ports/reads';
import {
  allOrNothing,
  InPlaceNode,
  nodeOfRaw,
  noteValue,
  reading,
  register,
  writeKey,
  type BackingStore,
  type Visit,
} from '../core/ports/writes';
import { ABSENT, isObject } from '../util/values';
import type { Builtin, Handler, Method } from './builtin-spec';

export type KeyedHandler = Handler<InPlaceNode>;

/** Calls the native methods directly, as an instance's own may be wrapped or overridden. */
export interface NativeAccess {
  /** A plain instance with nothing in it. */
  empty(): object;
  /** The value at `key`, or `ABSENT`. It throws unless `raw` is a real instance. */
  read(raw: object, key: unknown): unknown;
  forEach(raw: object, visit: Visit): void;
  /** Stores `value`, or for `ABSENT` deletes the key. */
  putAt(raw: object, key: unknown, value: unknown): void;
}

class KeyedStore implements BackingStore {
  constructor(
    readonly node: InPlaceNode,
    readonly access: NativeAccess,
  ) {}

  read(key: unknown): unknown {
    return this.access.read(this.node.raw, key);
  }

  forEach(visit: Visit): void {
    this.access.forEach(this.node.raw, visit);
  }

  applyChange(change: KeyedChange): void {
    this.access.putAt(this.node.raw, change.key, newValueOf(change));
  }
}

/** Adds the parts of a `Builtin` that are alike for all three. */
export function keyedBuiltin(
  kind: Kind,
  access: NativeAccess,
  own: Pick<Builtin<InPlaceNode>, 'isPrototype' | 'mutators'>,
): Builtin<InPlaceNode> {
  return {
    ...own,
    kind,
    isInstance: (value) => access.read(value, ABSENT),
    copy(instance) {
      const copy = access.empty();
      access.forEach(instance, (value, key) => access.putAt(copy, key, value));
      return copy;
    },
    createNode(instance) {
      const node = register(new InPlaceNode(instance));
      node.contents = new KeyedStore(node, access);
      node.kind = kind;
      return node;
    },
    reader(name, native) {
      if (name === 'get' || name === 'has') return lookingUp(native, name === 'has');
      return reportingRead(native, name === 'size' || name === 'keys' ? KEYS : CONTENTS);
    },
  };
}

/** Whether the prototype's `size` can see inside `sample`, a native collection of one. */
export function countsOne(prototype: object, sample: object): boolean {
  return (
    Object.hasOwn(prototype, Symbol.toStringTag) && Reflect.get(prototype, 'size', sample) === 1
  );
}

/** Maps and Sets store -0 as 0. */
export function canonical(key: unknown): unknown {
  return key === 0 ? 0 : key;
}

/** The form in which the collection holds `key`, if it does: as the original, or as its Proxy. */
export function heldAs({ contents }: InPlaceNode, key: unknown): unknown {
  const other = isObject(key) && contents?.read(key) === ABSENT && otherFormOf(key);
  return other && contents!.read(other) !== ABSENT ? other : canonical(key);
}

/** Writes `value`, or `ABSENT`, at `key`, and returns what was there. */
export function putEntry(node: InPlaceNode, name: string, given: unknown, value: unknown): unknown {
  const key = heldAs(node, given);
  const oldValue = node.contents!.read(key);
  writeKey(node.contents!, name, key, oldValue, value);
  return oldValue;
}

/** The form in which the collection stores `value`. */
export function admitted({ adopt }: InPlaceNode, value: unknown): unknown {
  return adopt ? adopt(value) : value;
}

export const deleteEntry: KeyedHandler = (node, args, _, name) =>
  putEntry(node, name, args[0], ABSENT) !== ABSENT;

export const clearEntries: KeyedHandler = (node, _, __, name) =>
  allOrNothing(() => node.contents!.forEach((_, key) => putEntry(node, name, key, ABSENT)));

/** Wraps a method or getter so that it reports a read of `key`. */
export function reportingRead(read: Method, key: symbol): Method {
  return function (...args) {
    const node = reading.hook && isObject(this) && nodeOfRaw(this);
    if (node) noteRead(node, key);
    return noteValue(read.apply(this, args));
  };
}

/** Wraps `get` or `has`, which read one key. */
function lookingUp(read: Method, presence: boolean): Method {
  return function (key) {
    const node = (reading.hook || typeof key === 'object') && isObject(this) && nodeOfRaw(this);
    if (!node) return read.call(this, key);
    noteRead(node, key, presence);
    return noteValue(read.call(this, heldAs(node as InPlaceNode, key)));
  };
}

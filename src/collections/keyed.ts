/** What the methods of Map, Set and Date do to an observed instance. Each has entries by key. */
import type { Change, KeyedChange } from '../core/change';
import { InstanceNode, type BackingStore, type Kind, type Visit } from '../core/node';
import { allOrNothing } from '../core/on-demand';
import { CONTENTS, KEYS, noteValue, reading } from '../core/read';
import { findNode, nodeOfRaw, otherFormOf, register } from '../core/registry';
import { ABSENT, isObject } from '../core/values';
import { writeKey } from '../core/write';
import type { Builtin, Handler, Method } from './builtin';

type KeyedHandler = Handler<InstanceNode>;

// The instance's own methods are the notifying ones, or a subclass's: storage needs the native.
const maps = Map.prototype;
const sets = Set.prototype;
let dates = Date.prototype;
// Fake timers replace the global Date with a subclass.
while (!Object.hasOwn(dates, 'setTime')) dates = Object.getPrototypeOf(dates);

class Entries implements BackingStore {
  constructor(readonly node: InstanceNode) {}

  read(key: unknown): unknown {
    const value: unknown = maps.get.call(this.node.raw, key);
    return value !== undefined || maps.has.call(this.node.raw, key) ? value : ABSENT;
  }

  forEach(visit: Visit): void {
    maps.forEach.call(this.node.raw, visit);
  }

  keys(): Iterable<unknown> {
    return maps.keys.call(this.node.raw);
  }

  applyChange(change: KeyedChange): void {
    if (change.type === 'delete') maps.delete.call(this.node.raw, change.key);
    else maps.set.call(this.node.raw, change.key, change.value);
  }

  moveToEnd(key: unknown): void {
    const value = this.read(key);
    maps.delete.call(this.node.raw, key);
    maps.set.call(this.node.raw, key, value);
  }
}

class Members implements BackingStore {
  constructor(readonly node: InstanceNode) {}

  read(key: unknown): unknown {
    return sets.has.call(this.node.raw, key) ? canonical(key) : ABSENT;
  }

  forEach(visit: Visit): void {
    sets.forEach.call(this.node.raw, visit);
  }

  keys(): Iterable<unknown> {
    return sets.keys.call(this.node.raw);
  }

  applyChange(change: KeyedChange): void {
    if (change.type === 'delete') sets.delete.call(this.node.raw, change.key);
    else sets.add.call(this.node.raw, change.key);
  }

  moveToEnd(key: unknown): void {
    sets.delete.call(this.node.raw, key);
    sets.add.call(this.node.raw, key);
  }
}

class Time implements BackingStore {
  constructor(readonly node: InstanceNode) {}

  read(key: unknown): unknown {
    return key === 'time' ? dates.getTime.call(this.node.raw) : ABSENT;
  }

  forEach(visit: Visit): void {
    visit(this.read('time'), 'time');
  }

  keys(): Iterable<unknown> {
    return ['time'];
  }

  applyChange(change: Change & { value: number }): void {
    dates.setTime.call(this.node.raw, change.value);
  }

  moveToEnd(): void {}
}

/** Maps and Sets store -0 as 0. */
function canonical(key: unknown): unknown {
  return key === 0 ? 0 : key;
}

/** The form in which the collection holds `key`, if it does: as the original, or as its Proxy. */
function heldAs(contents: BackingStore | undefined, key: unknown): unknown {
  const other = isObject(key) && contents?.read(key) === ABSENT && otherFormOf(key);
  return other && contents!.read(other) !== ABSENT ? other : canonical(key);
}

/** Puts `value`, or `ABSENT`, at `key`, and returns what was there. */
function put({ contents }: InstanceNode, name: string, given: unknown, value: unknown): unknown {
  const key = heldAs(contents, given);
  const oldValue = contents!.read(key);
  writeKey(contents!, name, key, oldValue, value);
  return oldValue;
}

function admit({ adopt }: InstanceNode, value: unknown): unknown {
  return adopt ? adopt(value) : value;
}

const remove: KeyedHandler = (node, args, _, name) => put(node, name, args[0], ABSENT) !== ABSENT;

const clear: KeyedHandler = (node, _, __, name) =>
  allOrNothing(() => {
    for (const key of node.contents!.keys()) put(node, name, key, ABSENT);
  });

function getOrInsert(node: InstanceNode, name: string, key: unknown, make: () => unknown): unknown {
  reading.hook?.(node, key);
  let value = node.contents!.read(heldAs(node.contents, key));
  if (value === ABSENT) put(node, name, key, (value = admit(node, make())));
  return noteValue(value);
}

const setTime: KeyedHandler = (node, args, native, name) => {
  const time = native.apply(new Date(node.contents!.read('time') as number), args);
  put(node, name, 'time', time);
  return time;
};

/** Wraps a method or getter so that it reports a read of `key`. */
export function reportingRead(read: Method, key: symbol): Method {
  return function (...args) {
    const node = reading.hook && isObject(this) && nodeOfRaw(this);
    if (node) reading.hook!(node, key);
    return noteValue(read.apply(this, args));
  };
}

/** Wraps `get` or `has`, which read one key. */
function lookingUp(read: Method, presence: boolean): Method {
  return function (key) {
    const node = (reading.hook || typeof key === 'object') && isObject(this) && nodeOfRaw(this);
    if (!node) return read.call(this, key);
    reading.hook?.(node, key, presence);
    return noteValue(read.call(this, heldAs((node as InstanceNode).contents, key)));
  };
}

function keyed(
  kind: Kind,
  Contents: new (node: InstanceNode) => BackingStore,
  mutators: Record<string, KeyedHandler>,
): Builtin<InstanceNode> {
  return {
    kind,
    mutators,
    observe(instance) {
      const node = register(new InstanceNode(instance));
      node.contents = new Contents(node);
      node.kind = kind;
      return node;
    },
    reader(name, native) {
      if (name === 'get' || name === 'has') return lookingUp(native, name === 'has');
      return reportingRead(native, name === 'size' || name === 'keys' ? KEYS : CONTENTS);
    },
  };
}

export const map = keyed('map', Entries, {
  set(node, args, _, name) {
    put(node, name, args[0], admit(node, args[1]));
    return node.target;
  },
  delete: remove,
  clear,
  getOrInsert: (node, [key, value], _, name) => getOrInsert(node, name, key, () => value),
  getOrInsertComputed: (node, [key, make], native, name) =>
    typeof make === 'function'
      ? getOrInsert(node, name, key, () => make(canonical(key)))
      : native.call(node.raw, key, make),
});

export const set = keyed('set', Members, {
  add(node, args, _, name) {
    // A member is not adopted, but one that has been is held in its observed form.
    const member = isObject(args[0]) && findNode(args[0]) ? admit(node, args[0]) : args[0];
    const key = heldAs(node.contents, member);
    put(node, name, key, key);
    return node.target;
  },
  delete: remove,
  clear,
});

export const date = keyed(
  'date',
  Time,
  Object.fromEntries(
    Object.getOwnPropertyNames(dates)
      .filter((name) => name.startsWith('set'))
      .map((name) => [name, setTime]),
  ),
);

import { findProperty, runSetter, throughHooks } from './assign';
import type { Change, KeyedChange } from './change';
import { keyedChange } from './edit';
import { Node, type BackingStore, type Visit } from './node';
import { KEYS, noteValue, reading } from './read';
import { answer, PROBE, register } from './registry';
import { ABSENT } from './values';
import { write, writeKey } from './write';

type Key = string | symbol;
const describeOwn = Object.getOwnPropertyDescriptor;

const withoutGetters: ProxyHandler<object> = { get: (raw, key) => describeOwn(raw, key)?.value };

/**
 * The node of a value that only a Proxy can hear: a plain object or an array. It is the Proxy's
 * handler, so that traps need no look-up, and the store of the object's properties.
 */
export abstract class ProxyNode extends Node implements BackingStore, ProxyHandler<object> {
  /** These traps are there only for tracking, as any trap slows a read down. */
  declare get: ProxyHandler<object>['get'];
  declare getOwnPropertyDescriptor: ProxyHandler<object>['getOwnPropertyDescriptor'];
  declare ownKeys: ProxyHandler<object>['ownKeys'];
  /** An array that is frozen, sealed or has special items, so that only native steps behave natively. */
  declare irregular?: boolean;

  constructor(raw: object) {
    super(raw);
    this.target = new Proxy(raw, this);
    register(this);
  }

  get node(): Node {
    return this;
  }

  /** The storage, for reading without running a getter: one reads as `undefined`. */
  get stored(): this['raw'] {
    return this.irregular ? new Proxy(this.raw, withoutGetters) : this.raw;
  }

  /** The form in which a property's value is stored. */
  abstract admit(value: unknown): unknown;

  /** Reports the read of one property to the hook. */
  noteRead(key: Key, presence?: boolean): void {
    reading.hook?.(this, key, presence);
  }

  read(key: unknown): unknown {
    const descriptor = describeOwn(this.raw, key as Key);
    return descriptor ? descriptor.value : ABSENT;
  }

  forEach(visit: Visit): void {
    for (const key of this.keys()) visit(describeOwn(this.raw, key)!.value, key);
  }

  override locate(child: object, hint: unknown): unknown {
    // A plain load, as every level of every path comes here and `read` makes a descriptor.
    return (this.raw as Record<Key, unknown>)[hint as Key] === child
      ? hint
      : super.locate(child, hint);
  }

  keys(): Key[] {
    return ownKeys(this.raw);
  }

  moveToEnd(key: unknown): void {
    moveProperty(this.raw, key as Key);
  }

  applyChange(change: Change, descriptor?: PropertyDescriptor): void {
    const raw = this.raw as Record<Key, unknown>;
    const { key, value } = change as KeyedChange & { key: Key; value?: unknown };
    if (change.type === 'delete') delete raw[key];
    else if (descriptor) Object.defineProperty(raw, key, descriptor);
    // Assigning an inherited name, such as `__proto__`, could run a setter.
    else if (change.type === 'add' && key in raw)
      Object.defineProperty(raw, key, plainProperty(value));
    else raw[key] = value;
  }

  has(raw: object, key: Key): boolean {
    if (key === PROBE) return answer(this);
    this.noteRead(key, true);
    return key in raw;
  }

  set(raw: object, key: Key, value: unknown, receiver: unknown): boolean {
    if (receiver !== this.target) return Reflect.set(raw, key, value, receiver);
    return this.hooks ? this.assignHooked(key, value) : this.assign(key, value);
  }

  private assignHooked(key: Key, value: unknown): boolean {
    let done = true;
    throughHooks(this, key, value, (next) => (done = this.assign(key, next)));
    return done;
  }

  protected assign(key: Key, value: unknown): boolean {
    const { raw } = this;
    const own = describeOwn(raw, key);
    const found = own ?? (key in raw ? findProperty(raw, key) : undefined);
    if (found && !found.writable) {
      if (found.set) runSetter(this, key, found, value);
      return found.set !== undefined;
    }
    if (!own && !Object.isExtensible(raw)) return false;
    writeKey(this, 'assign', key, own ? own.value : ABSENT, this.admit(value));
    return true;
  }

  deleteProperty(raw: object, key: Key): boolean {
    const previous = describeOwn(raw, key);
    if (previous?.configurable) this.redefine('delete', key, previous, undefined);
    return previous?.configurable ?? true;
  }

  defineProperty(raw: object, key: Key, wanted: PropertyDescriptor): boolean {
    const previous = describeOwn(raw, key);
    if (!previous && !Object.isExtensible(raw)) return false;
    // A dry run lets the engine judge the request and fill in what it leaves out.
    const trial = previous ? Object.defineProperty({}, key, previous) : {};
    if (!Reflect.defineProperty(trial, key, wanted)) return false;
    const descriptor = describeOwn(trial, key)!;
    // A Proxy has to give back exactly what a non-configurable property was defined with.
    if (descriptor.configurable && 'value' in wanted) {
      descriptor.value = this.admitAt(key, descriptor.value);
    }
    if (!previous || !sameDescriptor(previous, descriptor)) {
      this.redefine('define', key, previous, descriptor);
    }
    return true;
  }

  admitAt(_key: PropertyKey, value: unknown): unknown {
    return this.admit(value);
  }

  protected redefine(
    method: string,
    key: Key,
    previous: PropertyDescriptor | undefined,
    descriptor: PropertyDescriptor | undefined,
  ): void {
    const oldValue = previous ? previous.value : ABSENT;
    const value = descriptor ? descriptor.value : ABSENT;
    const quiet = Object.is(oldValue, value) && previous?.get === descriptor?.get;
    const change = keyedChange(this.target, method, key, oldValue, value);
    write(this, change, { quiet, previous, descriptor });
  }
}

export const readTraps = {
  get(this: ProxyNode, raw: object, key: Key, receiver: unknown): unknown {
    if (reading.hook) this.noteRead(key);
    else dropReadTraps();
    return noteValue(Reflect.get(raw, key, receiver));
  },
  getOwnPropertyDescriptor(this: ProxyNode, raw: object, key: Key): PropertyDescriptor | undefined {
    // `Object.keys` and `hasOwn` come through here, and do not depend on the value.
    this.noteRead(key, true);
    return describeOwn(raw, key);
  },
  ownKeys(this: ProxyNode, raw: object): Key[] {
    reading.hook?.(this, KEYS);
    return Reflect.ownKeys(raw);
  },
};

function setReadTraps({ get, getOwnPropertyDescriptor, ownKeys }: ProxyHandler<object>): void {
  const handler = ProxyNode.prototype;
  handler.get = get;
  handler.getOwnPropertyDescriptor = getOwnPropertyDescriptor;
  handler.ownKeys = ownKeys;
}

/** The first read after tracking does this, so that effects in a row need not switch at all. */
function dropReadTraps(): void {
  setReadTraps({});
  reading.preparations.push(addReadTraps);
}

function addReadTraps(): void {
  setReadTraps(readTraps);
}

reading.preparations.push(addReadTraps);

/** `Reflect.ownKeys` in a third of the time. */
export function ownKeys(object: object): Key[] {
  const names: Key[] = Object.getOwnPropertyNames(object);
  const symbols = Object.getOwnPropertySymbols(object);
  return symbols.length > 0 ? names.concat(symbols) : names;
}

/** The property that an assignment would create. */
export function plainProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

export function moveProperty(object: object, key: Key): void {
  const descriptor = describeOwn(object, key)!;
  if (Object.isExtensible(object) && Reflect.deleteProperty(object, key)) {
    Object.defineProperty(object, key, descriptor);
  }
}

function sameDescriptor(a: PropertyDescriptor, b: PropertyDescriptor): boolean {
  return Object.entries(a).every(
    ([name, part]) => name in b && Object.is(part, Reflect.get(b, name)),
  );
}

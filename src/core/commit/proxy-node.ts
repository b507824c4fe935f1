import { describeOwn, findProperty, ownKeys, plainProperty } from '../../util/properties';
import { ABSENT, type Key } from '../../util/values';
import type { Change, KeyedChange } from '../change';
import { Node, type PropertyStore, type Visit } from '../graph/node';
import { answerProbe, PROBE, register } from '../graph/registry';
import { keyedChange } from './edit';
import { allOrNothing } from './on-demand';
import { runSetter, throughHooks } from './setters';
import { write, writeKey } from './write';

/**
 * The node of a value that only a Proxy can hear: a plain object or an array. It turns writes to
 * properties into records, and is the store of those properties. It is also the Proxy's handler, so
 * a trap has the node as `this`, and a method that is named like a trap is one.
 */
export abstract class ProxyNode extends Node implements PropertyStore, ProxyHandler<object> {
  constructor(raw: object) {
    super(raw);
    this.target = new Proxy(raw, this);
    register(this);
  }

  get node(): Node {
    return this;
  }

  /** Gives the form in which a value is stored at `key`. */
  abstract admit(value: unknown, key?: Key): unknown;

  read(key: unknown): unknown {
    const descriptor = describeOwn(this.raw, key as Key);
    return descriptor ? descriptor.value : ABSENT;
  }

  forEach(visit: Visit): void {
    for (const key of this.keys()) visit(describeOwn(this.raw, key)!.value, key);
  }

  override locate(child: object, hint: unknown): unknown {
    // Tried without `read`, which makes a descriptor, as every level of every path comes here.
    return (this.raw as Record<Key, unknown>)[hint as Key] === child
      ? hint
      : super.locate(child, hint);
  }

  keys(): Key[] {
    return ownKeys(this.raw);
  }

  applyChange(change: Change, descriptor?: PropertyDescriptor): void {
    const raw = this.raw as Record<Key, unknown>;
    const { key, value } = change as KeyedChange & { key: Key; value?: unknown };
    if (descriptor) this.isLeaf = false;
    if (change.type === 'delete') delete raw[key];
    else if (descriptor) Object.defineProperty(raw, key, descriptor);
    // Assigning an inherited name, such as `__proto__`, could run a setter.
    else if (change.type === 'add' && key in raw)
      Object.defineProperty(raw, key, plainProperty(value));
    else raw[key] = value;
  }

  has(raw: object, key: Key): boolean {
    return key === PROBE ? answerProbe(this) : key in raw;
  }

  set(raw: object, key: Key, value: unknown, receiver: unknown): boolean {
    if (receiver !== this.target) return Reflect.set(raw, key, value, receiver);
    return this.hooks ? this.assignHooked(key, value) : this.assign(key, value);
  }

  // This and `assignBySetter` stand apart so that a plain assignment pays for no closure.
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
      if (found.set) this.assignBySetter(key, found, value);
      return found.set !== undefined;
    }
    if (!own && !Object.isExtensible(raw)) return false;
    writeKey(this, 'assign', key, own ? own.value : ABSENT, this.admit(value, key));
    return true;
  }

  private assignBySetter(key: Key, accessor: PropertyDescriptor, value: unknown): void {
    allOrNothing(() => runSetter(this, key, accessor, value));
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
      descriptor.value = this.admit(descriptor.value, key);
    }
    if (!previous || !sameDescriptor(previous, descriptor)) {
      this.redefine('define', key, previous, descriptor);
    }
    return true;
  }

  /** Replaces a property. A missing descriptor stands for a missing property. */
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

function sameDescriptor(a: PropertyDescriptor, b: PropertyDescriptor): boolean {
  return Object.entries(a).every(
    ([name, part]) => name in b && Object.is(part, Reflect.get(b, name)),
  );
}

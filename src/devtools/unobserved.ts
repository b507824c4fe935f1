/** Notices changes inside values that are in the state but not observed, such as unhooked instances. */
import { plainKind } from '../collections/builtins';
import { nodeOfEitherForm } from '../core/ports/graph';
import { entriesOf } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { describeOwn, inheritedProperties } from '../util/properties';
import { attempt, isObject } from '../util/values';

/** No more values than this are compared for one instance, as it may lead to a whole library. */
const MAX_VALUES = 200;

export class UnobservedValues {
  readonly #contents = new WeakMap<object, unknown[]>();
  readonly #changed = new WeakSet<object>();

  /** Notes whether the value holds what it did last time. After it has left, it may change freely. */
  readonly compare = (value: object, isLeaving = false): void => {
    // A revoked Proxy throws at any question.
    const now = attempt(() => isWatchable(value) && contentsOf(value));
    if (!now) return void this.#changed.delete(value);
    const before = this.#contents.get(value) ?? now;
    if (before.length !== now.length || now.some((part, at) => !Object.is(part, before[at])))
      this.#changed.add(value);
    if (isLeaving) this.#contents.delete(value);
    else this.#contents.set(value, now);
  };

  /** Whether it has changed in the state since the last call. */
  hasChanged(value: object): boolean {
    this.compare(value);
    return this.#changed.delete(value);
  }
}

/**
 * The platform's objects, such as elements and promises, and Yjs's types are meant to be left alone.
 * One with a `valueOf` of its own is a value, as a date library's are, and changes only to fill caches.
 */
function isWatchable(value: unknown): value is object {
  if (!isObject(value) || nodeOfEitherForm(value) || isOpaque(value)) return false;
  const isOrdinary = Object.prototype.toString.call(value) === '[object Object]';
  return (
    !!plainKind(value) ||
    (isOrdinary &&
      !('observeDeep' in value) &&
      !inheritedProperties(Object.getPrototypeOf(value)).has('valueOf'))
  );
}

/** The keys and values in the instance and in what it holds. No getter runs. */
function contentsOf(instance: object): unknown[] {
  const contents: unknown[] = [];
  const found = new Set([instance]);
  for (const each of found) {
    const kind = plainKind(each);
    const entries =
      kind && kind !== 'object'
        ? entriesOf(each, kind)
        : Object.keys(each).map((key) => [key, describeOwn(each, key)!.value]);
    for (const [key, value] of entries) {
      if (contents.push(key, value) >= 2 * MAX_VALUES) return contents;
      if (isWatchable(value)) found.add(value);
    }
  }
  return contents;
}

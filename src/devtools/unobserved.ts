/** Notices changes inside values that are in the state but not observed, such as unhooked instances. */
import { plainKind } from '../collections/builtins';
import { nodeOfEitherForm } from '../core/ports/graph';
import { entriesOf } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { describeOwn } from '../util/properties';
import { attempt, isObject } from '../util/values';

/** No more values than this are compared for one instance, as it may lead to a whole library. */
const MAX_VALUES = 200;

export class UnobservedValues {
  readonly #contents = new WeakMap<object, unknown[]>();

  /** Remembers what the value holds, and returns whether it held something else the last time. */
  hasChanged(value: unknown): boolean {
    // A revoked Proxy throws at any question.
    const now = attempt(() => isWatchable(value) && contentsOf(value));
    if (!now) return false;
    const before = this.#contents.get(value as object) ?? now;
    this.#contents.set(value as object, now);
    return before.length !== now.length || now.some((part, at) => !Object.is(part, before[at]));
  }
}

/** The platform's objects, such as elements and promises, and Yjs's types are meant to be left alone. */
function isWatchable(value: unknown): value is object {
  if (!isObject(value) || nodeOfEitherForm(value) || isOpaque(value)) return false;
  const isOrdinary = Object.prototype.toString.call(value) === '[object Object]';
  return !!plainKind(value) || (isOrdinary && !('observeDeep' in value));
}

/** The keys and values in the instance and in its plain data. No getter runs. */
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
      if (isWatchable(value) && plainKind(value)) found.add(value);
    }
  }
  return contents;
}

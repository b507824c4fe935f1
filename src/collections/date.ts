/** What the methods of Date do to an observed one. It holds one value, at the key `'time'`. */
import type { InPlaceNode } from '../core/ports/writes';
import { ABSENT } from '../util/values';
import type { Builtin } from './builtin-spec';
import { keyedBuiltin, putEntry, type KeyedHandler, type NativeAccess } from './keyed';

/** Fake timers replace the global Date with a subclass. */
function nativeBehind(prototype: Date): Date {
  return Object.hasOwn(prototype, 'setTime')
    ? prototype
    : nativeBehind(Object.getPrototypeOf(prototype));
}

const dates = /* @__PURE__ */ nativeBehind(Date.prototype);

export function timeOf(date: object): number {
  return dates.getTime.call(date);
}

export const dateAccess: NativeAccess = {
  empty: () => new Date(NaN),
  read(raw, key) {
    const time = timeOf(raw);
    return key === 'time' ? time : ABSENT;
  },
  forEach: (raw, visit) => visit(timeOf(raw), 'time'),
  putAt: (raw, _, time) => dates.setTime.call(raw, time as number),
};

/** Tries the native setter on a copy, to learn the time that it comes to. */
const setTime: KeyedHandler = (node, args, native, name) => {
  const time = native.apply(new Date(timeOf(node.raw)), args);
  putEntry(node, name, 'time', time);
  return time;
};

export const dateBuiltin: Builtin<InPlaceNode> = /* @__PURE__ */ keyedBuiltin('date', dateAccess, {
  isPrototype: (prototype) =>
    Object.hasOwn(prototype, 'setTime') && (prototype as Date).getTime.call(new Date(1)) === 1,
  mutators: Object.fromEntries(
    Object.getOwnPropertyNames(dates)
      .filter((name) => name.startsWith('set'))
      .map((name) => [name, setTime]),
  ),
});

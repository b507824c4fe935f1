/** The read port: a hook that is null unless something is tracking. */
import { dateNodeOf } from './dates';
import type { Node } from './node';

/** Read in place of one key: which keys there are, as by `size` and `Object.keys`. */
export const KEYS: unique symbol = Symbol();
/** Read in place of one key: everything that the node itself holds, as by iteration. */
export const CONTENTS: unique symbol = Symbol();
/** Read in place of one key: the node and everything below it, as by `snapshot`. */
export const DEEP: unique symbol = Symbol();
/** Read along with a class's getter or method: state that only setters tell of, as `#private` is. */
export const HIDDEN: unique symbol = Symbol();

/**
 * `key` is an array index as a number, a property key, a Map key, a Set member, or one of the
 * symbols above. `presence` says that only whether the key exists was asked.
 */
export type ReadHook = (node: Node, key: unknown, presence?: boolean) => void;

export const reading: {
  hook: ReadHook | null;
  /** What has to be done before tracking next starts, once. */
  readonly preparations: (() => void)[];
} = { hook: null, preparations: [] };

/**
 * Call with what a read of the state gives, which it returns. `new Date(date)` calls no method, and
 * date libraries start with it, so whoever gets hold of a Date depends on its time.
 */
export function noteValue<T>(value: T): T {
  const date = reading.hook && dateNodeOf(value);
  if (date) reading.hook!(date, 'time');
  return value;
}

/** Returns the hook that it replaces, for the caller to put back. */
export function setReadHook(hook: ReadHook | null): ReadHook | null {
  const outer = reading.hook;
  while (hook && reading.preparations.length > 0) reading.preparations.pop()!();
  reading.hook = hook;
  return outer;
}

export function withReadHook<R>(hook: ReadHook | null, fn: () => R): R {
  const outer = setReadHook(hook);
  try {
    return fn();
  } finally {
    setReadHook(outer);
  }
}

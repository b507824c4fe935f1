/** Stands for a missing key or a hole, which differ from `undefined`. */
export const ABSENT: unique symbol = Symbol();

export type Key = string | symbol;

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Symbols do not count, as they cannot be stored or sent. */
export function isPrimitive(value: unknown): boolean {
  return !isObject(value) && typeof value !== 'function' && typeof value !== 'symbol';
}

/** Like `Object.getPrototypeOf`, but `undefined` for a revoked Proxy. */
export function tryPrototypeOf(value: object): object | null | undefined {
  try {
    return Object.getPrototypeOf(value);
  } catch {
    return undefined;
  }
}

/** What `fn` returns, or `undefined` if it throws. */
export function attempt<R>(fn: () => R): R | undefined {
  try {
    return fn();
  } catch {
    return undefined;
  }
}

export function identity<T>(value: T): T {
  return value;
}

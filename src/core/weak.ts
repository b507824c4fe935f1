/** Weak references are optional in an engine. Without them, values are only kept for longer. */
export interface Weak<T> {
  deref(): T | undefined;
}

export function weakly<T extends object>(value: T): Weak<T> {
  return typeof WeakRef === 'function' ? new WeakRef(value) : { deref: () => value };
}

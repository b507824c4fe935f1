/** Weak references are optional in an engine. Without them, values are only kept for longer. */
export type Weak<T extends object> = Pick<WeakRef<T>, 'deref'>;

export function weakly<T extends object>(value: T): Weak<T> {
  return typeof WeakRef === 'function' ? new WeakRef(value) : { deref: () => value };
}

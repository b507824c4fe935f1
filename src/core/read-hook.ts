/** How reads are reported: through one hook, which is set only while something tracks them. */
import type { Node } from './graph/node';

// These four are reported in place of a key, for a read that is of no one key.
/** Which keys there are, as `size` and `Object.keys` read. */
export const KEYS: unique symbol = Symbol();
/** Everything that the node itself holds, as iteration reads. */
export const CONTENTS: unique symbol = Symbol();
/** The node and everything below it, as `snapshot` reads. */
export const DEEP: unique symbol = Symbol();
/**
 * State that only a setter tells of, such as a `#private` field. A getter or method may read it.
 */
export const HIDDEN: unique symbol = Symbol();

/**
 * `key` is an array index as a number, a property key, a Map key, a Set member, or one of the
 * symbols above. `presence` says that only whether the key exists was asked.
 */
export type ReadHook = (node: Node, key: unknown, presence?: boolean) => void;

export const reading: {
  hook: ReadHook | null;
  // `core/reads/` fills these in before it first sets a hook, so other bundles go without them.
  withHook?<R>(hook: ReadHook | null, fn: () => R): R;
  noteValue?(value: unknown): void;
} = { hook: null };

/** Work to do, once, before reads are next tracked. */
export const beforeTracking = new Set<() => void>();

export function noteRead(node: Node, key: unknown, presence?: boolean): void {
  reading.hook?.(node, key, presence);
}

/** Call with a value that is read out of the state, which it returns. */
export function noteValue<T>(value: T): T {
  if (reading.hook) reading.noteValue!(value);
  return value;
}

export function withoutTracking<R>(fn: () => R): R {
  return reading.hook ? reading.withHook!(null, fn) : fn();
}

/** What the library has to be told about a built-in collection. `builtins.ts` lists them all. */
import type { Kind, Node } from '../core/ports/graph';
import type { Key } from '../util/values';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Does the work of the native method `name` on an observed value. */
export type Handler<N extends Node> = (
  node: N,
  args: unknown[],
  native: Method,
  name: string,
) => unknown;

export interface Builtin<N extends Node = Node> {
  readonly kind: Kind;
  /**
   * Whether this is the built-in's own prototype, from any realm. Hosts wrap constructors, so their
   * names and source say nothing. It may throw for no.
   */
  isPrototype(prototype: object): boolean;
  /**
   * Truthy for a real instance, but not for an object that inherits from one. It may throw for no.
   */
  isInstance(value: object): unknown;
  /** A plain, unobserved instance with the same contents. */
  copy(instance: object): object;
  /** Makes the node of an instance that has none yet. */
  createNode(instance: object): N;
  /** The methods that write. All others are taken to only read. */
  readonly mutators: Readonly<Record<string, Handler<N>>>;
  /** The method to use in place of the native reader `name`. */
  reader(name: Key, native: Method): Method;
}

import type { Kind, Node } from '../core/node';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Does the work of one native method on an observed value. */
export type Handler<N extends Node> = (
  node: N,
  args: unknown[],
  native: Method,
  name: string,
) => unknown;

/** What the factory knows of one built-in. Any method that is not in `mutators` only reads. */
export interface Builtin<N extends Node = Node> {
  readonly kind: Kind;
  /** Makes the node of an instance that has none yet. */
  observe(instance: object): N;
  readonly mutators: Readonly<Record<string, Handler<N>>>;
  /** The method to use in place of the native reader `name`. */
  reader(name: string | symbol, native: Method): Method;
}

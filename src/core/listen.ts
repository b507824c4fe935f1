import type { Change, ChangeOf } from './change';
import { openChannel, type Channel } from './channel';
import type { Edit } from './edit';
import type { Node } from './node';
import { attachAtPath, valueAfter, type Foresee } from './path-tap';
import { requireNode } from './registry';
import { enableRollback } from './rollback';
import { recordFor, type Route } from './route';
import { attachTap } from './tap';
import { subscription, type Unsubscribe } from './unsubscribe';
import { requireFunction, wrongArgument } from './values';

export type Listener = (changes: readonly Change[]) => void;

export interface ListenOptions {
  /** Also hear changes inside the values that the target holds. Default `true`. */
  readonly deep?: boolean;
  /** Hear only changes at or below this path, and those above it that put another value there. */
  readonly path?: readonly unknown[];
  /** Ends the subscription when it aborts. */
  readonly signal?: AbortSignal;
}

/** Calls `listener` once per commit with the changes at or below `target`, in the order made. */
export function subscribe(
  target: object,
  listener: Listener,
  options?: ListenOptions,
): Unsubscribe {
  const node = check('subscribe', target, listener, options);
  return subscription(() => listen(node, openChannel(node, listener), options), options?.signal);
}

/** Calls `listener` once per record of one type, or for `'change'` of any type. */
export function on<T extends object, Type extends Change['type'] | 'change'>(
  target: T,
  type: Type,
  listener: (
    change: Type extends 'change' ? ChangeOf<T> : Extract<ChangeOf<T>, { type: Type }>,
  ) => void,
  options?: ListenOptions,
): Unsubscribe {
  const node = check('on', target, listener, options);
  const types = ['splice', 'add', 'update', 'delete', 'call', 'change'];
  if (!types.includes(type)) {
    throw new TypeError(`on() has no type '${String(type)}'. Use one of ${types.join(', ')}.`);
  }
  return subscription(() => {
    const channel = openChannel<Change>(node, (changes) =>
      channel.each(changes, (change) => {
        if (type === 'change' || type === change.type) listener(change as never);
      }),
    );
    return listen(node, channel, options);
  }, options?.signal);
}

/** Shows `guard` each change before it is stored. It refuses the change by throwing. */
export function intercept(
  target: object,
  guard: (change: Change) => void,
  options?: ListenOptions,
): Unsubscribe {
  const node = check('intercept', target, guard, options);
  enableRollback();
  return subscription(() => tapRecords(node, valueAfter, guard, options), options?.signal);
}

function check(caller: string, target: object, fn: unknown, options?: ListenOptions): Node {
  const node = requireNode(caller, target);
  requireFunction(caller, fn);
  if (options?.path !== undefined && !Array.isArray(options.path)) {
    throw wrongArgument(caller, 'an array of keys as its path', options.path);
  }
  return node;
}

function listen(node: Node, channel: Channel<Change>, options?: ListenOptions): () => void {
  const detach = tapRecords(node, undefined, channel.send, options);
  return () => {
    channel.close();
    detach();
  };
}

function tapRecords(
  node: Node,
  foresee: Foresee | undefined,
  hear: (record: Change) => void,
  { deep = true, path }: ListenOptions = {},
): () => void {
  if (path?.length) return attachAtPath(node, [...path], deep, foresee, hear);
  const tell = asRecords(hear);
  return attachTap(node, foresee ? { deep, guard: tell } : { deep, see: tell });
}

function asRecords(hear: (record: Change) => void): (edit: Edit, route: Route) => void {
  return (edit, route) => {
    const record = !edit.detail?.quiet && recordFor(edit.change, route);
    if (record) hear(record);
  };
}

/** `subscribe` with no options and no end, which spares other entries the code for them. */
export function listenForGood(node: Node, listener: Listener): void {
  attachTap(node, { deep: true, see: asRecords(openChannel<Change>(node, listener).send) });
}

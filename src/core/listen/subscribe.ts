import { requireFunction, wrongArgument } from '../../util/errors';
import type { Change, ChangeOf } from '../change';
import { attachTap, type SeeEdit } from '../commit/taps';
import type { Node } from '../graph/node';
import { requireNode } from '../graph/registry';
import { recordOn } from '../graph/routes';
import { deliverEach, openChannel, type Channel } from './channel';
import { followPath, type PathStop } from './path-option';
import { subscription, type Unsubscribe } from './subscription';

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
  const node = checkListening('subscribe', target, listener, options);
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
  const node = checkListening('on', target, listener, options);
  const types = ['splice', 'add', 'update', 'delete', 'call', 'change'];
  if (!types.includes(type)) {
    throw new TypeError(`on() has no type '${String(type)}'. Use one of ${types.join(', ')}.`);
  }
  return subscription(() => {
    const channel = openChannel<Change>(node, (changes) =>
      deliverEach(channel, changes, (change) => {
        if (type === 'change' || type === change.type) listener(change as never);
      }),
    );
    return listen(node, channel, options);
  }, options?.signal);
}

/** Checks the arguments, and returns the target's node. */
export function checkListening(
  caller: string,
  target: object,
  fn: unknown,
  options?: ListenOptions,
): Node {
  const node = requireNode(caller, target);
  requireFunction(caller, fn);
  if (options?.path !== undefined && !Array.isArray(options.path)) {
    throw wrongArgument(caller, 'an array of keys as its path', options.path);
  }
  return node;
}

function listen(
  node: Node,
  channel: Channel<Change>,
  { deep = true, path }: ListenOptions = {},
): () => void {
  const detach = path?.length
    ? followPath(node, path, channel.send, (stop) => listenAt(stop, deep))
    : tapInto(node, channel, deep);
  return () => {
    channel.closeChannel();
    detach();
  };
}

function tapInto(node: Node, { send, receiver }: Channel<Change>, deep: boolean): () => void {
  return attachTap(node, { deep, see: asRecords(send), receiver: deep ? receiver : undefined });
}

function listenAt({ node, keysLeft: rest, hear, follow }: PathStop, deep: boolean): () => void {
  if (rest.length === 0) return attachTap(node, { deep, see: hear });
  return attachTap(node, {
    deep: false,
    see: (edit, route) => follow() && hear(edit, route),
    seeRollback: follow,
  });
}

/** Turns the edits that a tap sees into records, with the path from the tap's node. */
export function asRecords(hear: (record: Change) => void): SeeEdit {
  return ({ change, detail }, route) => {
    const record = !detail?.quiet && recordOn(route, change);
    if (record) hear(record);
  };
}

/** `subscribe` with no options and no end, which spares other entries the code for them. */
export function listenForGood(node: Node, listener: Listener): void {
  tapInto(node, openChannel<Change>(node, listener), true);
}

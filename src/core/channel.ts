import mitt from 'mitt';
import type { Inbox } from './commit';
import { postIfKept } from './journal';
import type { Node } from './node';
import { watchOf } from './tap';

export interface Channel<Item> {
  send(item: Item): void;
  close(): void;
}

/**
 * Carries items to `listener`, a commit at a time. Each channel is an event of its own on the
 * node's emitter, because each listener hears its own selection of a commit.
 */
export function openChannel<Item>(node: Node, listener: (items: Item[]) => void): Channel<Item> {
  const emitter = (watchOf(node).emitter ??= mitt());
  const event = Symbol();
  const inbox: Inbox<Item> = { parcel: undefined, deliver: (items) => emitter.emit(event, items) };
  emitter.on(event, listener as (items: unknown) => void);
  return {
    send: (item) => postIfKept(inbox, item),
    close: () => emitter.all.delete(event),
  };
}

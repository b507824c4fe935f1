import mitt from 'mitt';
import { createReceiver, deferError, post, type Receiver } from '../commit/delivery';
import { journal, popOnRollback } from '../commit/journal';
import { tapsOf } from '../commit/taps';
import type { Node } from '../graph/node';

export interface Channel<Item> {
  readonly receiver: Receiver<Item>;
  /** Keeps `item` for the end of the open commit. If this moment is rolled back, it is dropped. */
  send(item: Item): void;
  closeChannel(): void;
  isOpen(): boolean;
}

/**
 * Carries items to `listener`, a commit at a time. Each channel is an event of its own on the
 * node's emitter, because each listener hears its own selection of a commit.
 */
export function openChannel<Item>(node: Node, listener: (items: Item[]) => void): Channel<Item> {
  const emitter = (tapsOf(node).emitter ??= mitt());
  const event = Symbol();
  const receiver = createReceiver<Item>((items) => emitter.emit(event, items));
  emitter.on(event, listener as (items: unknown) => void);
  return {
    receiver,
    send(item) {
      post(receiver, item);
      if (journal.log) popOnRollback(receiver.items!);
    },
    closeChannel: () => emitter.all.delete(event),
    isOpen: () => emitter.all.has(event),
  };
}

/** Calls `listener` with each part of a delivery, as if each were a delivery of its own. */
export function deliverEach<Part>(
  channel: Pick<Channel<never>, 'isOpen'>,
  parts: readonly Part[],
  listener: (part: Part) => void,
): void {
  for (const part of parts) {
    try {
      if (channel.isOpen()) listener(part);
    } catch (error) {
      deferError(error);
    }
  }
}

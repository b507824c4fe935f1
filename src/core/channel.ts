import mitt from 'mitt';
import { createReceiver, deferError } from './commit';
import { postIfKept } from './journal';
import type { Node } from './node';
import { watchOf } from './tap';

export interface Channel<Item> {
  send(item: Item): void;
  close(): void;
  /** Calls `listener` with each of a delivery's parts as if each were a delivery of its own. */
  each<Part>(parts: readonly Part[], listener: (part: Part) => void): void;
}

/**
 * Carries items to `listener`, a commit at a time. Each channel is an event of its own on the
 * node's emitter, because each listener hears its own selection of a commit.
 */
export function openChannel<Item>(node: Node, listener: (items: Item[]) => void): Channel<Item> {
  const emitter = (watchOf(node).emitter ??= mitt());
  const event = Symbol();
  const inbox = createReceiver<Item>((items) => emitter.emit(event, items));
  emitter.on(event, listener as (items: unknown) => void);
  return {
    send: (item) => postIfKept(inbox, item),
    close: () => emitter.all.delete(event),
    each(parts, hear) {
      for (const part of parts) {
        try {
          if (emitter.all.has(event)) hear(part);
        } catch (error) {
          deferError(error);
        }
      }
    },
  };
}

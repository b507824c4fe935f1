/** Collects what each listener is to hear of the open commit, and hands it over when that ends. */

/** One listener's end of the delivery. */
export interface Receiver<Item> {
  /** A commit's receivers are served in the order they were made. */
  readonly order: number;
  /** What the open commit has posted. */
  items: Item[] | undefined;
  deliver(items: Item[]): void;
}

let receivers = 0;

export function createReceiver<Item>(deliver: (items: Item[]) => void): Receiver<Item> {
  return { order: receivers++, items: undefined, deliver };
}

export const delivery = {
  /** How many commits, each made by a listener of the last, lead up to now. 0 outside listeners. */
  chain: 0,
  /** What the writer is to be thrown once everyone has been served. */
  errors: undefined as unknown[] | undefined,
  /**
   * The error that has stopped an endless loop. Many writes may throw it, but it is listed once.
   */
  loopError: undefined as Error | undefined,
};

/** The receivers that the open commit has posted to. */
const addressed: Receiver<unknown>[] = [];

/** The shares of commits that have ended, each waiting for its turn. */
let queue: { receiver: Receiver<unknown>; items: unknown[]; chain: number }[] = [];

/** Keeps `item` for the receiver, which gets all of one commit's items together. */
export function post<Item>(receiver: Receiver<Item>, item: Item): void {
  if (receiver.items) {
    receiver.items.push(item);
  } else {
    receiver.items = [item];
    addressed.push(receiver);
  }
}

/** Keeps an error for the writer, so that it stops no other listener. */
export function deferError(error: unknown): void {
  if (!delivery.loopError || error !== delivery.loopError) (delivery.errors ??= []).push(error);
}

/** Call when a commit has ended. */
export function deliverCommit(): void {
  // One receiver with nothing ahead of it needs no queue.
  if (delivery.chain === 0 && addressed.length === 1) {
    const receiver = addressed.pop()!;
    deliver(receiver, takeItems(receiver), 0);
  } else if (addressed.length > 0) {
    for (const receiver of addressed.splice(0).sort((a, b) => a.order - b.order)) {
      queue.push({ receiver, items: takeItems(receiver), chain: delivery.chain });
    }
  }
  // A listener's commit waits its turn, so that everyone hears commits in the order made.
  if (delivery.chain === 0) finishDelivery();
}

/** Serves all who are waiting, and then throws the errors that were kept for the writer. */
export function finishDelivery(): void {
  if (queue.length > 0) {
    // Listeners that write add to the queue meanwhile.
    for (const { receiver, items, chain } of queue) deliver(receiver, items, chain);
    queue = [];
  }
  if (delivery.errors !== undefined) throwErrors(delivery.errors);
}

function takeItems(receiver: Receiver<unknown>): unknown[] {
  const items = receiver.items!;
  receiver.items = undefined;
  return items;
}

/** `chain` is what `delivery.chain` was when the items were posted. */
export function deliver(receiver: Receiver<unknown>, items: unknown[], chain: number): void {
  delivery.chain = chain + 1;
  try {
    // A rollback may have taken them all back.
    if (items.length > 0) receiver.deliver(items);
  } catch (error) {
    deferError(error);
  }
  delivery.chain = 0;
}

function throwErrors(errors: unknown[]): never {
  const last = errors.at(-1);
  delivery.errors = delivery.loopError = undefined;
  if (errors.length === 1) throw last;
  const text = last instanceof Error ? last.message : typeof last;
  throw new AggregateError(errors, `${errors.length} errors in one commit, ending with: ${text}`);
}

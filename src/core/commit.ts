/** Groups writes into commits, and delivers each to its listeners when it ends. */
import type { Change } from './change';
import { unlinkOrphans } from './links';
import { reading, withReadHook } from './read';
import { describe, isObject } from './values';

const MAX_CHAIN = 1000;
const MAX_COMMITS = 1e6;

export interface Tag {
  /** Copied to every record, so that a listener can tell who wrote. */
  readonly origin?: unknown;
  /** Not this user's edit: it was loaded, or came from a peer. */
  readonly external?: boolean;
}

export const commit = {
  id: 0,
  /** The `id` of the commit that started it all: this one, unless a listener is writing. */
  causeId: 0,
  /** How many batches, transactions and writes are open. */
  depth: 0,
  /** How many edits were ever made. It serves as a clock. */
  edits: 0,
  /** How many of them yielded a record that someone may hear. */
  records: 0,
  origin: undefined as unknown,
  external: false,
};

/** The receiving end of `post`. */
export interface Receiver<Item> {
  /** A commit's inboxes are served in the order they were made. */
  readonly order: number;
  /** What the open commit has posted. */
  items: Item[] | undefined;
  deliver(items: Item[]): void;
}

let inboxes = 0;

export function createReceiver<Item>(deliver: (items: Item[]) => void): Receiver<Item> {
  return { order: inboxes++, items: undefined, deliver };
}

/** One inbox's share of a commit that has ended. */
interface Parcel {
  readonly inbox: Receiver<unknown>;
  readonly items: unknown[];
  /** How many commits, each caused by the last, led to this one. */
  readonly chain: number;
}

/** The inboxes that the open commit has posted to. */
const filled: Receiver<unknown>[] = [];
let queue: Parcel[] = [];
/** The `chain` of a commit made now: 0 unless a listener is running. */
let chain = 0;
let errors: unknown[] | undefined;
let loopError: Error | undefined;
const unsettled = new Set<() => void>();

/** Queues `item` for the inbox, which gets all of one commit's items together. */
export function post<Item>(inbox: Receiver<Item>, item: Item): void {
  if (inbox.items) {
    inbox.items.push(item);
  } else {
    inbox.items = [item];
    filled.push(inbox);
  }
}

/** Runs `task` once as the open commit ends, before any listener. Its writes join the commit. */
export function atCommitEnd(task: () => void): void {
  unsettled.add(task);
}

/** Keeps an error for the writer, so that it stops no other listener. */
export function deferError(error: unknown): void {
  if (!loopError || error !== loopError) (errors ??= []).push(error);
}

/** Stops a runaway chain at a write, so that all that was stored is still heard. */
export function refuseLoop(change: Change): void {
  if (chain < MAX_CHAIN && (chain === 0 || commit.id - commit.causeId < MAX_COMMITS)) return;
  if (!loopError) {
    const error = new Error(
      `Listeners are writing in an endless loop, stopped at ${nameOf(change)}. ` +
        'Let a listener write only when something is left to change.',
    );
    deferError(error);
    loopError = error;
  }
  throw loopError;
}

function nameOf(change: Change): string {
  const key = 'key' in change && !isObject(change.key) ? ` of '${String(change.key)}'` : '';
  return `${change.method}${key} on ${describe(change.target)}`;
}

export function beginCommit(): void {
  if (commit.depth++ > 0) return;
  commit.id++;
  if (chain === 0) commit.causeId = commit.id;
}

export function endCommit(): void {
  if (commit.depth > 1) {
    commit.depth--;
    return;
  }
  if (reading.hook) return withReadHook(null, endCommit);
  if (unsettled.size > 0) runUnsettled();
  commit.depth = 0;
  unlinkOrphans();
  // One listener with nothing ahead of it needs no queue, which spares a write a fifth of its cost.
  if (chain === 0 && filled.length === 1) {
    const inbox = filled.pop()!;
    deliver(inbox, takeItems(inbox), 0);
  } else if (filled.length > 0) enqueue();
  // A listener's commit waits its turn, so that everyone hears commits in the order made.
  if (chain > 0) return;
  if (queue.length > 0) drain();
  if (errors) throwErrors(errors);
}

export function sweepIfIdle(): void {
  if (commit.depth === 0) unlinkOrphans();
}

function runUnsettled(): void {
  for (const task of unsettled) {
    unsettled.delete(task);
    try {
      task();
    } catch (error) {
      deferError(error);
    }
  }
}

function takeItems(inbox: Receiver<unknown>): unknown[] {
  const items = inbox.items!;
  inbox.items = undefined;
  return items;
}

function enqueue(): void {
  for (const inbox of filled.splice(0).sort((a, b) => a.order - b.order)) {
    queue.push({ inbox, items: takeItems(inbox), chain });
  }
}

function drain(): void {
  while (queue.length > 0) {
    const parcels = queue;
    queue = [];
    for (const parcel of parcels) deliver(parcel.inbox, parcel.items, parcel.chain);
  }
}

function deliver(inbox: Receiver<unknown>, items: unknown[], causes: number): void {
  chain = causes + 1;
  try {
    // A rollback may have emptied it.
    if (items.length > 0) inbox.deliver(items);
  } catch (error) {
    deferError(error);
  }
  chain = 0;
}

function throwErrors(all: unknown[]): never {
  errors = loopError = undefined;
  if (all.length === 1) throw all[0];
  throw new AggregateError(
    all,
    `${all.length} errors in one commit, ending with: ${text(all.at(-1))}`,
  );
}

function text(error: unknown): string {
  return error instanceof Error ? error.message : typeof error;
}

/** Runs `fn` inside a commit: the open one, or else its own. */
export function inCommit<R>(fn: () => R, tag?: Tag): R {
  const { origin, external } = commit;
  if (tag) {
    if ('origin' in tag) commit.origin = tag.origin;
    commit.external = tag.external ?? external;
  }
  beginCommit();
  try {
    return fn();
  } catch (error) {
    // Listeners may throw as well; the writer then gets all the errors, this one first.
    if (commit.depth === 1 && chain === 0) (errors ??= []).unshift(error);
    throw error;
  } finally {
    commit.origin = origin;
    commit.external = external;
    endCommit();
  }
}

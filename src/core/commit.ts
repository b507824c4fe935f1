/** Groups writes into commits, and delivers each to its listeners when it ends. */
import { sweep } from './links';
import { setReadHook } from './read';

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
  cause: 0,
  /** How many batches, transactions and writes are open. */
  depth: 0,
  /** How many edits were ever made. It serves as a clock. */
  edits: 0,
  /** How many of them yielded a record. */
  records: 0,
  origin: undefined as unknown,
  external: false,
};

/** The receiving end of `post`. */
export interface Inbox<Item> {
  /** A commit's inboxes are served in the order they were made. */
  readonly order: number;
  /** The parcel that the open commit is filling. */
  parcel: Parcel<Item> | undefined;
  deliver(items: Item[]): void;
}

let inboxes = 0;

export function createInbox<Item>(deliver: (items: Item[]) => void): Inbox<Item> {
  return { order: inboxes++, parcel: undefined, deliver };
}

interface Parcel<Item> {
  inbox: Inbox<Item>;
  items: Item[];
  readonly commit: number;
  /** How many commits, each caused by the last, led to this one. */
  readonly chain: number;
  next: Parcel<unknown> | undefined;
}

let first: Parcel<unknown> | undefined;
let last: Parcel<unknown> | undefined;
/** The first parcel of the open commit. */
let opening: Parcel<unknown> | undefined;
/** The `chain` of a commit made now: 0 unless a listener is running. */
let chain = 0;
let errors: unknown[] | undefined;
let loopError: Error | undefined;
const unsettled = new Set<() => void>();

/** Queues `item` for the inbox, which gets all of one commit's items together. */
export function post<Item>(inbox: Inbox<Item>, item: Item): void {
  if (inbox.parcel?.commit === commit.id) {
    inbox.parcel.items.push(item);
    return;
  }
  const parcel = { inbox, items: [item], commit: commit.id, chain, next: undefined };
  if (last) last.next = parcel;
  else first = parcel;
  last = inbox.parcel = parcel;
  opening ??= parcel;
}

/** Runs `task` once as the open commit ends, before any listener. Its writes join the commit. */
export function settle(task: () => void): void {
  unsettled.add(task);
}

/** Keeps an error for the writer, so that it stops no other listener. */
export function report(error: unknown): void {
  if (!loopError || error !== loopError) (errors ??= []).push(error);
}

/** Stops a runaway chain at a write, so that all that was stored is still heard. */
export function refuseLoop(): void {
  if (chain < MAX_CHAIN && (chain === 0 || commit.id - commit.cause < MAX_COMMITS)) return;
  if (!loopError) {
    const error = new Error(
      'Listeners are writing in an endless loop, each write causing another. ' +
        'Let a listener write only when something is left to change.',
    );
    report(error);
    loopError = error;
  }
  throw loopError;
}

export function begin(): void {
  if (commit.depth++ > 0) return;
  commit.id++;
  if (chain === 0) commit.cause = commit.id;
}

export function end(): void {
  if (commit.depth > 1) {
    commit.depth--;
    return;
  }
  const hook = setReadHook(null);
  if (unsettled.size > 0) runUnsettled();
  commit.depth = 0;
  if (opening !== last && opening) sortParcels(opening);
  opening = undefined;
  sweep();
  // A listener's commit waits its turn, so that everyone hears commits in the order made.
  if (chain === 0) deliverAll();
  setReadHook(hook);
  if (chain === 0 && errors) throwErrors(errors);
}

export function sweepWhenIdle(): void {
  if (commit.depth === 0) sweep();
}

function runUnsettled(): void {
  for (const task of unsettled) {
    unsettled.delete(task);
    try {
      task();
    } catch (error) {
      report(error);
    }
  }
}

/** Puts the contents of the parcels from `start` on in the order of their inboxes. */
function sortParcels(start: Parcel<unknown>): void {
  let parcel = start;
  while (parcel.next && parcel.inbox.order < parcel.next.inbox.order) parcel = parcel.next;
  if (!parcel.next) return;
  const parcels = [start];
  for (const { next } of parcels) if (next) parcels.push(next);
  parcels
    .map(({ inbox, items }) => ({ inbox, items }))
    .sort((a, b) => a.inbox.order - b.inbox.order)
    .forEach((contents, at) => (contents.inbox.parcel = Object.assign(parcels[at], contents)));
}

function deliverAll(): void {
  for (let parcel; (parcel = first);) {
    if (!(first = parcel.next)) last = undefined;
    if (parcel.inbox.parcel === parcel) parcel.inbox.parcel = undefined;
    chain = parcel.chain + 1;
    try {
      // A rollback may have emptied it.
      if (parcel.items.length > 0) parcel.inbox.deliver(parcel.items);
    } catch (error) {
      report(error);
    }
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
  begin();
  try {
    return fn();
  } catch (error) {
    // Listeners may throw as well; the writer then gets all the errors, this one first.
    if (commit.depth === 1 && chain === 0) (errors ??= []).unshift(error);
    throw error;
  } finally {
    commit.origin = origin;
    commit.external = external;
    end();
  }
}

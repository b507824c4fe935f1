/** Groups writes into commits. A commit is one outermost write, `batch` or `transaction`. */
import { orphans } from '../graph/links';
import { unlinkOrphans } from '../graph/orphans';
import { reading, withoutTracking } from '../read-hook';
import { deliverCommit, delivery } from './delivery';

export interface Tag {
  /** Copied to every record, so that a listener can tell who wrote. */
  readonly origin?: unknown;
  /** Not this user's edit: it was loaded, or came from a peer. */
  readonly external?: boolean;
}

/** The open commit, or else the last one. */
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
  /** Set while `atCommitEnd` has tasks waiting. */
  runEndTasks: undefined as (() => void) | undefined,
};

export const currentCommit: Readonly<
  Pick<typeof commit, 'id' | 'causeId' | 'edits' | 'origin' | 'external'>
> = commit;

export function isCommitOpen(): boolean {
  return commit.depth > 0;
}

export function beginCommit(): void {
  if (commit.depth++ > 0) return;
  commit.id++;
  if (delivery.chain === 0) commit.causeId = commit.id;
}

export function endCommit(): void {
  if (commit.depth > 1) return void commit.depth--;
  if (reading.hook) return withoutTracking(endCommit);
  commit.runEndTasks?.();
  commit.depth = 0;
  if (orphans.length > 0) unlinkOrphans();
  deliverCommit();
}

/** Runs `fn` inside a commit: the open one, or else its own. */
export function inCommit<R>(fn: () => R): R {
  beginCommit();
  try {
    return fn();
  } catch (error) {
    // Listeners may throw as well. The writer then gets all the errors, this one first.
    if (commit.depth === 1 && delivery.chain === 0) (delivery.errors ??= []).unshift(error);
    throw error;
  } finally {
    endCommit();
  }
}

/** `inCommit`, with `tag` on the writes that `fn` makes. */
export function inTaggedCommit<R>(fn: () => R, tag: Tag | undefined): R {
  const { origin, external } = commit;
  return inCommit(() => {
    if (tag) {
      if ('origin' in tag) commit.origin = tag.origin;
      commit.external = tag.external ?? external;
    }
    try {
      return fn();
    } finally {
      commit.origin = origin;
      commit.external = external;
    }
  });
}

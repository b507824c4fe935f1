/**
 * A view's first contents are no write, so there is nothing before them for a rollback to go back
 * to: the open transactions are set aside meanwhile. What outlives that run has to bring them back.
 */
import { journal } from '../core/journal';

type Journal = typeof journal;

let aside: Journal | undefined;

export function withJournalAside<R>(fn: () => R): R {
  if (journal.depth === 0) return fn();
  return swapped({ depth: 0, transactions: 0, edits: [], callbacks: [] }, { ...journal }, fn);
}

export function isJournalAside(): boolean {
  return aside !== undefined && journal.depth === 0;
}

export function withJournalBack<R>(fn: () => R): R {
  return swapped(aside!, undefined, fn);
}

function swapped<R>(inUse: Partial<Journal>, setAside: Journal | undefined, fn: () => R): R {
  const [outer, outerAside] = [{ ...journal }, aside];
  Object.assign(journal, inUse);
  aside = setAside;
  try {
    return fn();
  } finally {
    Object.assign(journal, outer);
    aside = outerAside;
  }
}

/** Decides when out-of-date views catch up: before any is read, or else as the commit ends. */
import { atCommitEnd, deferError } from '../core/commit';
import { lazy } from '../core/lazy';
import { firstWhere } from '../core/values';

const MAX_ROUNDS = 100;

export interface Schedulable {
  /** A view is made after those it is built on, so the oldest goes first. */
  readonly order: number;
  scheduled: boolean;
  run(): void;
}

/** Newest first. */
const due: Schedulable[] = [];

export function schedule(job: Schedulable): void {
  if (job.scheduled) return;
  job.scheduled = true;
  due.splice(indexOfOlder(job.order), 0, job);
  lazy.flush = flush;
  atCommitEnd(flush);
}

/** Where the jobs that are no newer than `order` begin. */
function indexOfOlder(order: number): number {
  return firstWhere(due, (job) => job.order <= order);
}

/** A view may read a newer one, such as one that it mapped an item to, and so need another round. */
function flush(): void {
  for (let round = 0; due.length > 0 && round < MAX_ROUNDS; round++) {
    for (let index = due.length - 1; index >= 0;) {
      const [job] = due.splice(index, 1);
      job.scheduled = false;
      job.run();
      index = indexOfOlder(job.order) - 1;
    }
  }
  lazy.flush = undefined;
  if (due.length === 0) return;
  for (const job of due.splice(0)) job.scheduled = false;
  deferError(new Error("A view's function keeps changing what it reads. Let it only read."));
}

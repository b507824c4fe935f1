/** Decides when out-of-date views catch up: before any is read, or else as the commit ends. */
import { report, settle } from '../core/commit';
import { lazy } from '../core/lazy';
import { firstWhere } from './sequence';

const MAX_RUNS = 100;

export interface Job {
  /** A view is made after those it is built on, so the oldest goes first. */
  readonly order: number;
  scheduled: boolean;
  run(): void;
}

/** Newest first. */
const due: Job[] = [];

export function schedule(job: Job): void {
  if (job.scheduled) return;
  job.scheduled = true;
  const index = firstWhere(due, ({ order }) => order < job.order);
  due.splice(index, 0, job);
  lazy.flush = flush;
  settle(flush);
}

function flush(): void {
  /** Counts only the runs that an older or the same view is made to do again. */
  let repeats: Map<Job, number> | undefined;
  let newest = -1;
  for (let job; (job = due.pop());) {
    job.scheduled = false;
    if (job.order > newest) newest = job.order;
    else (repeats ??= new Map()).set(job, (repeats.get(job) ?? 0) + 1);
    if ((repeats?.get(job) ?? 0) < MAX_RUNS) job.run();
    else report(new Error("A view's function keeps changing what it reads. Let it only read."));
  }
  lazy.flush = undefined;
}

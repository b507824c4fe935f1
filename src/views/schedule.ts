/** Decides when out-of-date views catch up: before any is read, or else as the commit ends. */
import { deferError, putOff } from '../core/ports/commits';
import { firstWhere } from '../util/arrays';

const MAX_ROUNDS = 100;

export interface Schedulable {
  /** A view is made after those it is built on, so the oldest goes first. */
  readonly order: number;
  scheduled: boolean;
  run(): void;
}

/** Newest first. */
const due: Schedulable[] = [];

export function schedule(view: Schedulable): void {
  if (view.scheduled) return;
  view.scheduled = true;
  due.splice(indexOfOlder(view.order), 0, view);
  putOff(flush);
}

/** Where the views that are no newer than `order` begin. */
function indexOfOlder(order: number): number {
  return firstWhere(due, (view) => view.order <= order);
}

/** A view may read a newer one, such as one that it mapped an item to, and so need another round. */
function flush(): void {
  for (let round = 0; due.length > 0 && round < MAX_ROUNDS; round++) {
    for (let index = due.length - 1; index >= 0;) {
      const [view] = due.splice(index, 1);
      view.scheduled = false;
      view.run();
      index = indexOfOlder(view.order) - 1;
    }
  }
  if (due.length === 0) return;
  for (const view of due.splice(0)) view.scheduled = false;
  deferError(new Error("A view's function keeps changing what it reads. Let it only read."));
}

/** Decides when out-of-date views catch up: before any is read, or else as the commit ends. */
import { deferError, putOff } from '../core/ports/commits';
import { firstWhere } from '../util/arrays';

const MAX_ROUNDS = 100;

export interface Schedulable {
  /**
   * Rises with each view created. Views run oldest first, because a view is always created after
   * the views that it is built on.
   */
  readonly serial: number;
  scheduled: boolean;
  run(): void;
}

/** The views that are waiting to run, sorted newest first. */
const due: Schedulable[] = [];

export function schedule(view: Schedulable): void {
  if (view.scheduled) return;
  view.scheduled = true;
  due.splice(indexOfOlder(view.serial), 0, view);
  putOff(flush);
}

/** The index in `due` of the first view whose serial is `serial` or lower. */
function indexOfOlder(serial: number): number {
  return firstWhere(due, (view) => view.serial <= serial);
}

/**
 * Runs the waiting views in rounds, each from oldest to newest. A view can put an older one out of
 * date, as when the older one maps an item to a new view, and that takes another round.
 */
function flush(): void {
  for (let round = 0; due.length > 0 && round < MAX_ROUNDS; round++) {
    for (let index = due.length - 1; index >= 0;) {
      const [view] = due.splice(index, 1);
      view.scheduled = false;
      view.run();
      index = indexOfOlder(view.serial) - 1;
    }
  }
  if (due.length === 0) return;
  for (const view of due.splice(0)) view.scheduled = false;
  deferError(new Error("A view's function keeps changing what it reads. Let it only read."));
}

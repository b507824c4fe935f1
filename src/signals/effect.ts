import {
  deferError,
  inCommit,
  ListenerTask,
  subscription,
  type Unsubscribe,
} from '../core/ports/commits';
import { withoutTracking } from '../core/ports/reads';
import { requireFunction } from '../util/errors';
import { inMicrotask } from '../util/microtask';
import { activeConsumer, Subscriber } from './consumer';
import { DIRTY, isStale, PENDING, updateIfStale, WATCHING, type Dependency } from './graph';

/**
 * Runs `fn` now, and after each commit that changes something it read. A function that `fn` returns
 * is called before the next run and at the end. Effects made in a run end with that run.
 */
export function effect(fn: () => unknown): Unsubscribe {
  requireFunction('effect', fn);
  return subscription(() => {
    const consumer = activeConsumer();
    const created = new Effect(fn, consumer instanceof Effect ? consumer : undefined);
    const stop = (): void => created.stop();
    created.task.start(stop);
    return stop;
  });
}

/**
 * Calls `onStale` after the first commit that changes something that the last `watch` read. It then
 * stays silent until `watch` or `watchAgain` is called. Effects and the Vue adapter are built on it.
 */
export class Watcher extends Subscriber {
  readonly task = new ListenerTask(() => this.check());
  stopped = false;

  constructor(readonly onStale: () => void) {
    super();
  }

  watch<R>(fn: () => R): R {
    try {
      return this.collect(fn, WATCHING);
    } finally {
      if (this.stopped) this.unlinkAll();
      // The graph marks a subscriber that writes what it has read, but does not notify it.
      else if (this.flags & (DIRTY | PENDING)) this.notify();
    }
  }

  /** Watches what it watched before `onStale` was called, which is quicker than reading it again. */
  watchAgain(): void {
    this.flags = WATCHING;
    // A computed that is out of date passes no further change on.
    for (let at = this.deps; at; at = at.nextDep) updateIfStale(at.dep as Dependency);
  }

  /**
   * Called by the graph when a dependency may have changed. The check waits for the commit's end.
   */
  notify(): void {
    this.flags &= ~WATCHING;
    this.task.schedule();
  }

  protected check(): void {
    if (!isStale(this)) this.flags = WATCHING;
    else if (!this.stopped) this.onStale();
  }

  stop(): void {
    this.stopped = true;
    this.task.cancel();
    this.unlinkAll();
  }

  /** Like `stop`, but the computeds that it read keep their values until the next microtask. */
  stopAndUnlinkLater(): void {
    this.flags &= ~WATCHING;
    this.task.cancel();
    inMicrotask(() => this.stop());
  }
}

/** A watcher that runs its function again when stale. `owner` is the effect whose run made it. */
class Effect extends Watcher {
  override flags = DIRTY;
  #cleanUp: (() => void) | undefined;
  #children: Set<Effect> | undefined;

  constructor(
    readonly fn: () => unknown,
    readonly owner: Effect | undefined,
  ) {
    super(() => this.#run());
    if (owner) (owner.#children ??= new Set()).add(this);
  }

  protected override check(): void {
    // An owner that is due goes first, as its run would end this effect.
    if (this.owner) this.owner.#runIfDue();
    if (!this.stopped) super.check();
  }

  #runIfDue(): void {
    if (this.owner) this.owner.#runIfDue();
    this.task.runIfDue();
  }

  #run(): void {
    this.#endRun();
    if (this.stopped) return;
    try {
      const result = this.watch(this.fn);
      if (typeof result === 'function') this.#cleanUp = result as () => void;
    } finally {
      if (this.stopped) this.#endRun();
    }
  }

  override stop(): void {
    super.stop();
    if (this.owner) this.owner.#children?.delete(this);
    this.#endRun();
  }

  /**
   * Stops the effects that the last run made, then calls the clean-up function that it returned.
   */
  #endRun(): void {
    const cleanUp = this.#cleanUp;
    const children = this.#children;
    if (!cleanUp && !children) return;
    this.#cleanUp = this.#children = undefined;
    // Inside a commit, an error is held until the end, so it cannot prevent the other clean-ups.
    inCommit(() => {
      children?.forEach((child) => child.stop());
      try {
        if (cleanUp) withoutTracking(cleanUp);
      } catch (error) {
        deferError(error);
      }
    });
  }
}

/**
 * Follows what a component reads of live state. React may drop any render, so a render only notes
 * the versions of what it reads. Those reads are subscribed to once it has been committed.
 */
import { currentCommit, ListenerTask } from '../core/ports/commits';
import { canRollBack, onRollback } from '../core/ports/taking-back';
import { readAs } from '../signals/consumer';
import { Watcher } from '../signals/effect';
import { UnlinkedRun } from '../signals/unlinked-run';
import { inMicrotask } from '../util/microtask';

/** One render, and whether what it read is still as it was. */
export class Render {
  readonly #run = new UnlinkedRun();
  /** Which way of telling applies: by the run's versions, by a watcher, or by the clock alone. */
  #phase: 'rendered' | 'watched' | 'released' = 'rendered';
  #releasedAt = 0;
  #isStale = false;

  /** Runs the component. If it throws or suspends, this render will never be committed. */
  track<R>(component: () => R): R {
    // Most renders have been committed by then, which leaves nothing to do.
    inMicrotask(() => this.#run.discardWhenCollected());
    try {
      return readAs(this.#run, component);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get isCurrent(): boolean {
    if (this.#phase === 'rendered') this.#isStale ||= !this.#run.isValid();
    // Nothing has been watching, so any edit at all may have been to what it read.
    else if (this.#phase === 'released') this.#isStale ||= this.#releasedAt !== currentCommit.edits;
    return !this.#isStale;
  }

  markStale(): void {
    this.#isStale = true;
  }

  /** Makes `watcher` follow what was read. Returns whether that had stayed the same until now. */
  handTo(watcher: Watcher): boolean {
    const { isCurrent } = this;
    watcher.watch(() => this.#run.passOnTo(watcher));
    // Only now, so that the taps stay on.
    this.#run.discard();
    this.#phase = 'watched';
    return isCurrent;
  }

  release(): void {
    this.#isStale = !this.isCurrent;
    this.#run.discard();
    this.#phase = 'released';
    this.#releasedAt = currentCommit.edits;
  }
}

/** Tells React when the render that a component shows is out of date. */
export class RenderWatcher {
  /** One for all renders, so that a computed which they all read keeps its value between them. */
  #watcher: Watcher | undefined;
  #shown: Render | undefined;
  /** The latest render, until it is committed. */
  #pending: Render | undefined;
  #changed: (() => void) | undefined;
  #staleCount = 0;

  /**
   * Call at the start of each render. `version` is for React to compare. It moves only when a
   * render turns out to be stale: if each render had its own, setting React state to the value that
   * it has already would count as a change, and an effect that does so would run for ever.
   */
  startRender(): { render: Render; version(): number } {
    const render = new Render();
    let isCounted = false;
    this.#pending?.release();
    this.#pending = render;
    if (canRollBack()) this.#redoOnRollback(render);
    const version = (): number => {
      if (isCounted || render.isCurrent) return this.#staleCount;
      isCounted = true;
      return ++this.#staleCount;
    };
    return { render, version };
  }

  /** A rollback is no change to a watcher, but it is to a screen that was drawn before it. */
  #redoOnRollback(render: Render): void {
    onRollback(() => {
      render.markStale();
      new ListenerTask(() => this.#changed?.()).schedule();
    });
  }

  readonly subscribe = (changed: () => void): (() => void) => {
    const watcher = new Watcher(() => {
      this.#shown!.markStale();
      // The next render may suspend, and then only a further change can bring the component back.
      watcher.watchAgain();
      changed();
    });
    this.#watcher = watcher;
    this.#changed = changed;
    return () => {
      // Finding out may run computeds, which must not keep a value that can still be rolled back.
      if (canRollBack()) this.#shown?.markStale();
      else watcher.task.runIfDue();
      this.#shown?.release();
      this.#pending?.release();
      // A component that takes this one's place may be about to subscribe to the same computeds.
      watcher.stopAndUnlinkLater();
      this.#watcher = this.#changed = undefined;
    };
  };

  /** Call when `render` has been committed, and after `subscribe`. */
  show(render: Render): void {
    this.#shown = render;
    if (this.#pending === render) this.#pending = undefined;
    if (!render.handTo(this.#watcher!)) this.#changed!();
  }
}

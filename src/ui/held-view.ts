import type { Snapshot } from '../copying/snapshot-types';
import { currentCommit } from '../core/ports/commits';
import { isObserved } from '../core/ports/graph';
import { untracked } from '../signals/consumer';
import { wrongArgument } from '../util/errors';
import { snapshotFeed, type Feed } from './feed';
import { sameContent } from './stable-value';

export interface ViewResult {
  dispose(): void;
}

/**
 * Owns the view behind `useView`. React never says that it has dropped a render, so a view that
 * nobody holds is disposed in a microtask after it was opened, and created anew if it is needed
 * again.
 */
export class HeldView<T extends ViewResult> {
  #open: { result: T; feed: Feed<Snapshot<T>> } | undefined;
  #holders = 0;
  /**
   * The edit count when the view was closed, or -1 if `#shown` was out of date by then. Until the
   * next edit, `get` can return `#shown` without opening the view again.
   */
  #closedAt = -1;
  /** The last snapshot taken of the view that is open now. */
  #lastSnapshot: Snapshot<T> | undefined;
  /** What `get` last returned. It may be an equal snapshot of a view that has since been closed. */
  #shown: Snapshot<T> | undefined;

  constructor(readonly create: () => T) {}

  readonly get = (): Snapshot<T> => {
    if (!this.#open && this.#shown && this.#closedAt === currentCommit.edits) return this.#shown;
    const snapshot = this.#ensureOpen().get();
    // The first snapshot of a reopened view is always a new object. It is compared by content, so
    // that reopening alone does not cause a render.
    const isRepeat = this.#lastSnapshot
      ? snapshot === this.#lastSnapshot
      : sameContent(snapshot, this.#shown);
    if (!isRepeat) this.#shown = snapshot;
    this.#lastSnapshot = snapshot;
    return this.#shown!;
  };

  /** Keeps an open view open, until the function that it returns is called. */
  readonly hold = (): (() => void) => {
    this.#holders++;
    return () => {
      this.#holders--;
      this.#closeIfIdle();
    };
  };

  readonly follow = (changed: () => void): (() => void) => {
    const stop = this.#ensureOpen().follow(changed);
    const release = this.hold();
    return () => {
      stop();
      release();
    };
  };

  #ensureOpen(): Feed<Snapshot<T>> {
    if (this.#open) return this.#open.feed;
    const result = untracked(this.create);
    if (!isObserved(result) || typeof result.dispose !== 'function') {
      const remedy = 'End the chain with live(), groupBy(), count() or sum().';
      throw wrongArgument('useView', "a view's result from its function", result, remedy);
    }
    this.#open = { result, feed: snapshotFeed('useView', result) };
    queueMicrotask(() => this.#closeIfIdle());
    return this.#open.feed;
  }

  #closeIfIdle(): void {
    if (this.#holders > 0 || !this.#open) return;
    const { result, feed } = this.#open;
    const wasCurrent = feed.get() === this.#lastSnapshot;
    this.#open = this.#lastSnapshot = undefined;
    result.dispose();
    this.#closedAt = wasCurrent ? currentCommit.edits : -1;
  }
}

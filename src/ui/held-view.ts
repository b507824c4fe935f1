import type { Snapshot } from '../copying/snapshot-types';
import { currentCommit } from '../core/ports/commits';
import { isObserved } from '../core/ports/graph';
import { untracked } from '../signals/consumer';
import { wrongArgument } from '../util/errors';
import { snapshotFeed, type Feed } from './feed';
import { sameContent } from './result';

export interface ViewResult {
  dispose(): void;
}

/**
 * A view for a component. React never says that it has dropped a render, so a view that nobody
 * holds is closed as soon as the code that opened it has run, and opened again if it is needed.
 */
export class HeldView<T extends ViewResult> {
  #open: { result: T; feed: Feed<Snapshot<T>> } | undefined;
  #holders = 0;
  #closedAt = -1;
  #taken: Snapshot<T> | undefined;
  #shown: Snapshot<T> | undefined;

  constructor(readonly create: () => T) {}

  readonly get = (): Snapshot<T> => {
    if (!this.#open && this.#shown && this.#closedAt === currentCommit.edits) return this.#shown;
    const taken = this.#feed().get();
    // The first snapshot of a reopened view is a new object, which need not cost a render.
    const isRepeat = this.#taken ? taken === this.#taken : sameContent(taken, this.#shown);
    if (!isRepeat) this.#shown = taken;
    this.#taken = taken;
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
    const stop = this.#feed().follow(changed);
    const release = this.hold();
    return () => {
      stop();
      release();
    };
  };

  #feed(): Feed<Snapshot<T>> {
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
    const wasCurrent = feed.get() === this.#taken;
    this.#open = this.#taken = undefined;
    result.dispose();
    this.#closedAt = wasCurrent ? currentCommit.edits : -1;
  }
}

import { beginCommit, commit, endCommit } from '../commit/commit';
import { createReceiver, post } from '../commit/delivery';
import { withoutTracking } from '../read-hook';

/**
 * Work that runs as a listener does: between commits, in the order of creation, with its own writes
 * queued and its errors passed to the writer.
 */
export class ListenerTask {
  #due = false;
  readonly #receiver = createReceiver(() => this.runIfDue());

  constructor(readonly work: () => void) {}

  /** Runs it when the open commit ends, or else in a commit of its own. */
  schedule(): void {
    if (this.#due) return;
    this.#due = true;
    beginCommit();
    post(this.#receiver, undefined);
    endCommit();
  }

  runIfDue(): void {
    if (!this.#due) return;
    this.#due = false;
    this.work();
  }

  cancel(): void {
    this.#due = false;
  }

  /**
   * Runs it for the first time: now, unless a commit is open. If that throws, the caller never gets
   * a way to end it, so `stop` is called.
   */
  start(stop: () => void): void {
    try {
      this.schedule();
      // Inside a listener it would have to wait for its turn.
      if (commit.depth === 0) withoutTracking(() => this.runIfDue());
    } catch (error) {
      stop();
      throw error;
    }
  }
}

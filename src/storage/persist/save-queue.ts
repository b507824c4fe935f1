/** Decides when the state is written: one write at a time, always of the newest state. */
import { atCommitEnd } from '../../core/ports/commits';
import { isInTransaction, onRollback } from '../../core/ports/taking-back';
import { exiting, lifecycle, mayLoseTimers, pageHidden, unloading, type Moment } from './leaving';
import { isPromise } from './maybe-async';

const MAX_PAUSE = 1000;
const FIRST_RETRY = 250;
const MAX_RETRY = 30_000;
/**
 * How many retries keep a process alive. A storage that stays broken must not stop it from ending.
 */
const AWAITED_RETRIES = 2;

interface Failure {
  readonly error: unknown;
}

interface Waiter {
  readonly serial: number;
  resolve(): void;
  reject(error: unknown): void;
}

export class SaveQueue {
  /**
   * Whether loading has succeeded. Until then nothing is written, as that could destroy stored
   * data.
   */
  started = false;
  /** Whether the state has edits that have not been serialized yet. */
  #edited = false;
  /**
   * Whether a flush has to write even without edits: the stored text is missing or of an older
   * version, or the last attempt to serialize failed.
   */
  outdated = false;
  /** The newest text, until it is known to be stored. */
  #text: string | undefined;
  /** The number of the newest text. It rises each time the state is serialized. */
  #serial = 0;
  #sentSerial = 0;
  #writesUnderWay = 0;
  #overlapped = false;
  #waiters: Waiter[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #scheduled = false;
  #pause = 0;
  #failures = 0;
  #listening = false;
  #isAbandoned = false;
  /** When the last write began. */
  #sentAt = -Infinity;
  /** Called once no write is under way, after `abandon`. */
  readonly #onIdle: (() => void)[] = [];

  constructor(
    readonly serialize: () => string,
    /** `isFinal` says that the page or process is ending. */
    readonly store: (text: string, isFinal: boolean) => unknown,
    readonly onError: (error: unknown) => void,
    readonly throttle: number,
    /** Called when the page is about to end, and when it returns from the back/forward cache. */
    readonly onMoment: (moment: Moment) => void,
  ) {}

  start(): void {
    this.started = this.#listening = true;
    lifecycle.toggle(this.#onMoment, true);
    if (this.isWaiting) this.#schedule();
  }

  /** Whether the state has edits that are not known to be stored. */
  get isWaiting(): boolean {
    return this.#edited || this.#text !== undefined;
  }

  /** Whether `text`, just read from the storage, is the one that is being written. */
  isOwn(text: unknown): boolean {
    return text === this.#text;
  }

  /** Drops the text that was waiting. */
  discard(): void {
    this.#text = undefined;
  }

  readonly #onMoment = (moment: Moment): void => {
    if (moment !== 'back') this.#write(moment === 'going');
    this.onMoment(moment);
  };

  readonly #onUnload = (): void => this.#write(true);

  #watchUnload(): void {
    unloading.toggle(this.#onUnload, this.#listening && this.isWaiting);
  }

  touch(): void {
    if (!this.#edited) onRollback(() => (this.#edited = false));
    this.#edited = true;
    if (!this.started) return;
    if (exiting && this.#failures === 0) atCommitEnd(() => this.#write(true));
    else if (!this.#scheduled) this.#schedule();
  }

  flush(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#edited || this.outdated) this.#serializeState();
      if (this.#text === undefined) return resolve();
      this.#waiters.push({ serial: this.#serial, resolve, reject });
      this.#send();
    });
  }

  stop(): Promise<void> {
    return this.flush().finally(() => this.close());
  }

  /** Stops without writing. */
  close(): void {
    clearTimeout(this.#timer);
    this.#listening = false;
    lifecycle.toggle(this.#onMoment, false);
    this.#watchUnload();
  }

  /**
   * Stops for good, and drops what waits. A flush that is waiting resolves, or rejects with the
   * error of `failure`. Returns a promise if a write is under way, which resolves when that ends.
   */
  abandon(failure?: Failure): Promise<void> | undefined {
    this.started = false;
    this.#isAbandoned = true;
    this.discard();
    this.close();
    this.#serve(Infinity, failure);
    return this.#writesUnderWay > 0
      ? new Promise((resolve) => this.#onIdle.push(resolve))
      : undefined;
  }

  /** How long the throttle still holds the next write back. The clock may have been set back. */
  get #throttled(): number {
    return Math.min(this.throttle, this.#sentAt + this.throttle - Date.now());
  }

  #schedule(): void {
    this.#scheduled = true;
    this.#watchUnload();
    clearTimeout(this.#timer);
    // `onError` may edit the state, which must not make a tight loop of failures.
    const pause = this.#failures > 0 ? FIRST_RETRY : this.#pause;
    const isUrgent = pageHidden || (mayLoseTimers() && this.#throttled <= 0);
    if (isUrgent && this.#failures === 0) queueMicrotask(() => this.#write(pageHidden));
    // This timer also keeps a process alive until its last edit is stored.
    else this.#timer = setTimeout(() => this.#write(), Math.max(pause, this.#throttled));
  }

  /** A `final` write may be the last chance to save, so it does not wait for the one under way. */
  #write(final = false): void {
    this.#scheduled = false;
    if (!this.started || (this.#writesUnderWay > 0 && !final)) return;
    try {
      // A process may exit in the middle of a transaction, half of which must not be stored.
      if (this.#edited && !isInTransaction()) this.#serializeState();
    } catch {
      // The error has been reported, and only another edit can fix it. An earlier text may still be
      // waiting, so carry on and send that.
    }
    this.#send(final);
    this.#watchUnload();
  }

  #serializeState(): void {
    const start = performance.now();
    try {
      this.#text = this.serialize();
    } catch (error) {
      this.#edited = false;
      this.outdated = true;
      this.#report(error);
      throw error;
    }
    this.#edited = this.outdated = false;
    this.#serial++;
    // Pausing four times as long as serializing took limits it to a fifth of the time under
    // constant edits, until the pause reaches its maximum.
    this.#pause = Math.min(MAX_PAUSE, 4 * (performance.now() - start));
  }

  #send(final = false): void {
    const [text, serial] = [this.#text, this.#serial];
    if (text === undefined || !this.started) return;
    if (this.#writesUnderWay > 0 && (!final || serial === this.#sentSerial)) return;
    this.#overlapped ||= this.#writesUnderWay > 0;
    this.#writesUnderWay++;
    this.#sentSerial = serial;
    this.#sentAt = Date.now();
    // The next write is timed from this one.
    clearTimeout(this.#timer);
    this.#scheduled = false;
    const fail = (error: unknown): void => this.#finish(serial, { error });
    let result: unknown;
    try {
      result = this.store(text, final);
    } catch (error) {
      return fail(error);
    }
    if (isPromise(result)) result.then(() => this.#finish(serial), fail);
    else this.#finish(serial);
  }

  #finish(serial: number, failure?: Failure): void {
    if (failure && !this.#isAbandoned) this.#report(failure.error);
    if (--this.#writesUnderWay > 0) return;
    for (const resolve of this.#onIdle.splice(0)) resolve();
    if (this.#isAbandoned) return;
    if (this.#overlapped) {
      // Overlapping writes may have finished in either order, so the newest text is written again.
      this.#overlapped = false;
      return this.#write();
    }
    this.#serve(serial, failure);
    if (!failure) this.#failures = 0;
    if (serial < this.#serial) return this.#send();
    if (!failure) this.discard();
    this.#watchUnload();
    if (failure && this.#listening) this.#retry();
    else if (this.#edited) this.#schedule();
  }

  /** Settles the flushes that wait for a text up to number `serial`. */
  #serve(serial: number, failure?: Failure): void {
    const served = this.#waiters.filter((waiter) => waiter.serial <= serial);
    this.#waiters = this.#waiters.slice(served.length);
    for (const { resolve, reject } of served) {
      if (failure) reject(failure.error);
      else resolve();
    }
  }

  #retry(): void {
    const delay = Math.min(MAX_RETRY, FIRST_RETRY * 2 ** (this.#failures - 1));
    this.#scheduled = false;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#write(), Math.max(delay, this.#throttled));
    if (this.#failures > AWAITED_RETRIES) this.#timer.unref?.();
  }

  /**
   * An error thrown by `onError` is rethrown later, so that it cannot leave the queue half updated.
   */
  #report(error: unknown): void {
    this.#failures++;
    try {
      this.onError(error);
    } catch (thrown) {
      queueMicrotask(() => {
        throw thrown;
      });
    }
  }
}

/**
 * Lets tabs take turns at a storage, through Web Locks.
 *
 * A turn alone is not enough: a tab reads `localStorage` from a copy of its own, which another tab's
 * write reaches late. All tabs see the same locks, though. So a writer holds a second lock for a
 * while, its notice, whose name tells the next tab which text to wait for.
 */
import { fingerprint } from './fingerprint';
import { lifecycle, type Moment } from './leaving';
import { orElse } from './maybe-async';
import type { StoredText, TextStorage } from './storage';

/** The longest wait, in milliseconds. The text may never come, if other code has replaced it. */
const NOTICE_TIME = 2000;
const POLL_TIME = 10;

export function hasLocks(): boolean {
  return !!globalThis.navigator?.locks;
}

export class Turns {
  readonly #name: string;
  /** The name of a notice is this, a serial number, a space and the text's fingerprint. */
  readonly #noticePrefix: string;
  /** The notice that this tab holds, and the timer that ends it. */
  #notice: { serial: number; timer: ReturnType<typeof setTimeout>; release(): void } | undefined;

  constructor(
    readonly storage: TextStorage,
    readonly key: string,
    /** The text that this tab has last read or written. */
    readonly knownText: () => StoredText,
  ) {
    this.#name = `notifying:${key}`;
    this.#noticePrefix = `${this.#name}\n`;
  }

  /**
   * Runs `step` while no other tab has its turn. It resolves with the text that is stored then, or
   * `null` if it has removed that. Call this only if `hasLocks`.
   */
  take(step: () => Promise<StoredText>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const inTurn = async (): Promise<void> => {
        const serial = await this.#catchUp();
        const before = this.knownText();
        const text = await step();
        if (text !== before) await this.#giveNotice(serial + 1, text);
      };
      // Only a page has `localStorage`, and a notice would keep a process alive.
      const run = globalThis.document ? inTurn : step;
      navigator.locks
        .request(this.#name, () => orElse(() => run().then(resolve), reject))
        // A sandboxed frame may be refused the lock, and writes without.
        .catch(() => step().then(resolve, reject));
    });
  }

  /** Waits until the latest notice's text has arrived or the notice is gone. Returns its serial. */
  async #catchUp(): Promise<number> {
    for (;;) {
      const [serial, awaited] = await this.#latestNotice();
      const isAwaited = (text: StoredText): boolean => fingerprint(text) === awaited;
      const isFromOthers = serial > (this.#notice?.serial ?? 0);
      if (!isFromOthers || isAwaited(this.knownText())) return serial;
      if (isAwaited(await this.storage.getItem(this.key))) return serial;
      await new Promise((resolve) => setTimeout(resolve, POLL_TIME));
    }
  }

  async #latestNotice(): Promise<[serial: number, fingerprint?: string]> {
    const { held = [] } = await navigator.locks.query();
    let latest: [number, string?] = [0];
    for (const { name } of held) {
      if (!name?.startsWith(this.#noticePrefix)) continue;
      const [serial, awaited] = name.slice(this.#noticePrefix.length).split(' ');
      if (Number(serial) > latest[0]) latest = [Number(serial), awaited];
    }
    return latest;
  }

  async #giveNotice(serial: number, text: StoredText): Promise<void> {
    const release = await holdLock(`${this.#noticePrefix}${serial} ${fingerprint(text)}`);
    this.#endNotice();
    this.#notice = { serial, release, timer: setTimeout(this.#endNotice, NOTICE_TIME) };
    // A lock would keep the page out of the back/forward cache.
    lifecycle.toggle(this.#onMoment, true);
  }

  readonly #onMoment = (moment: Moment): unknown => moment === 'going' && this.#endNotice();

  readonly #endNotice = (): void => {
    clearTimeout(this.#notice?.timer);
    this.#notice?.release();
    this.#notice = undefined;
    lifecycle.toggle(this.#onMoment, false);
  };
}

/** Resolves, once the lock is held, with the function that releases it. */
function holdLock(name: string): Promise<() => void> {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(name, () => new Promise<void>((release) => resolve(release)))
      .catch(reject);
  });
}

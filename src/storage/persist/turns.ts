/**
 * Lets tabs take turns at a storage, through Web Locks.
 *
 * A turn alone is not enough: a tab reads `localStorage` from a copy of its own, which another tab's
 * write reaches late. All tabs see the same locks, though. So a writer holds a second lock for a
 * while, its notice, whose name tells the next tab which text to wait for.
 */
import { fingerprint } from './fingerprint';
import { lifecycle, type Moment } from './leaving';
import type { StoredText, TextStorage } from './storage';

/** How long a notice counts, in ms. Its text never comes if a write without a turn has replaced it. */
const NOTICE_TIME = 2000;
const POLL_TIME = 10;

/** For each key, the time of this page's last notice. The page has seen all texts up to that one. */
const ownNoticeTimes = new Map<string, number>();

export function hasLocks(): boolean {
  return !!globalThis.navigator?.locks;
}

/**
 * What a tab does in its turn. It is told whether it waited in vain for the last writer's text, and
 * resolves with the text that is stored afterwards, or with `null` if it has removed that.
 */
type TurnStep = (hasWaitedInVain: boolean) => Promise<StoredText>;

export class Turns {
  readonly #name: string;
  /** The name of a notice is this, its time, a space and the text's fingerprint. */
  readonly #noticePrefix: string;
  #notice: { timer: ReturnType<typeof setTimeout>; release(): void } | undefined;

  constructor(
    readonly storage: TextStorage,
    readonly key: string,
    /** The text that this tab has last read or written. */
    readonly knownText: () => StoredText,
  ) {
    this.#name = `notifying:${key}`;
    this.#noticePrefix = `${this.#name}\n`;
  }

  /** Runs `step` while no other tab has its turn. Call it only if `hasLocks`. */
  take(step: TurnStep): Promise<unknown> {
    return new Promise((resolve, reject) => {
      // Only a page has `localStorage`, and a notice would keep a process alive.
      const run = (): Promise<unknown> => (globalThis.document ? this.#run(step) : step(false));
      navigator.locks
        .request(this.#name, () => run().then(resolve, reject))
        // A sandboxed frame may be refused the lock, and writes without.
        .catch(() => step(false).then(resolve, reject));
    });
  }

  async #run(step: TurnStep): Promise<void> {
    const [time, awaited] = await this.#latestNotice();
    const hasWaitedInVain = this.#isNews(time) && !(await this.#waitFor(awaited, time));
    const before = this.knownText();
    const text = await step(hasWaitedInVain);
    if (text !== before) await this.#giveNotice(Math.max(time + 1, Date.now()), text);
  }

  async #latestNotice(): Promise<[time: number, fingerprint: string]> {
    const { held = [] } = await navigator.locks.query();
    let latest: [number, string] = [0, ''];
    for (const { name } of held) {
      if (!name?.startsWith(this.#noticePrefix)) continue;
      const [time, awaited] = name.slice(this.#noticePrefix.length).split(' ');
      if (Number(time) > latest[0]) latest = [Number(time), awaited];
    }
    return latest;
  }

  /** The reader goes by the clock, as a tab that is paused, say by `confirm()`, keeps its notice. */
  #isNews(time: number): boolean {
    const seenUpTo = ownNoticeTimes.get(this.key) ?? performance.timeOrigin;
    return time > seenUpTo && Math.abs(Date.now() - time) < NOTICE_TIME;
  }

  /** Resolves with whether the text came while its notice counted. */
  async #waitFor(awaited: string, time: number): Promise<boolean> {
    if (fingerprint(this.knownText()) === awaited) return true;
    while (fingerprint(await this.storage.getItem(this.key)) !== awaited) {
      if (!this.#isNews(time)) return false;
      await new Promise((resolve) => setTimeout(resolve, POLL_TIME));
    }
    return true;
  }

  async #giveNotice(time: number, text: StoredText): Promise<void> {
    ownNoticeTimes.set(this.key, time);
    const release = await holdLock(`${this.#noticePrefix}${time} ${fingerprint(text)}`);
    this.#endNotice();
    this.#notice = { release, timer: setTimeout(this.#endNotice, NOTICE_TIME) };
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

/**
 * A browser drops an IndexedDB write that is unfinished when its page goes: Chromium, for one, may
 * still be checking the quota. So such a write is copied to `localStorage`, which takes it at once.
 */
import { attempt } from '../../util/values';
import { lastWrite, type LastWrite } from './last-write';
import { lifecycle, pageHidden, type Moment } from './leaving';
import type { StoredText } from './storage';

/** `localStorage` has about five times this room, and the rest of the app needs some. */
const MAX_LENGTH = 1_000_000;

export interface Backup {
  readonly write: LastWrite;
  /** Does nothing if a newer backup has taken its place. */
  remove(): void;
}

interface Write {
  readonly key: string;
  readonly text: string | null;
}

/** The key in `localStorage`. */
export function backupName(database: string, key: string): string {
  return `notifying:${JSON.stringify(database)}:${key}`;
}

/** The backups of one database. */
export class Backups {
  /** The text that was last read or written at each key. */
  readonly #stored = new Map<string, StoredText>();
  readonly #unfinished = new Set<Write>();

  constructor(readonly database: string) {}

  /** The keys that have a backup. */
  keys(): string[] {
    const names = withLocalStorage(Object.keys) ?? [];
    const prefix = backupName(this.database, '');
    return names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  }

  noteStored(key: string, text: StoredText): void {
    this.#stored.set(key, text);
  }

  find(key: string): Backup | undefined {
    const name = backupName(this.database, key);
    const read = (): StoredText => withLocalStorage((storage) => storage.getItem(name));
    const json = read();
    const write: unknown = json && attempt(() => JSON.parse(json));
    if (!Array.isArray(write)) return undefined;
    return {
      write: write as unknown as LastWrite,
      remove: () => read() === json && withLocalStorage((storage) => storage.removeItem(name)),
    };
  }

  /**
   * Backs `text` up if the page goes before `writing` settles. By default, it may replace the texts
   * that this page has read or written.
   */
  cover(write: Write, writing: Promise<void>, bases?: StoredText[]): Promise<void> {
    const { key, text } = write;
    const name = backupName(this.database, key);
    let backup: Backup | undefined;
    const onMoment = (moment: Moment): void => {
      if (moment !== 'going' || !canBackUp(text)) return;
      const last = lastWrite(text, bases ?? this.#textsBefore(write), this.find(key)?.write);
      withLocalStorage((storage) => storage.setItem(name, JSON.stringify(last)));
      backup = this.find(key);
    };
    this.#unfinished.add(write);
    lifecycle.toggle(onMoment, true);
    if (pageHidden) onMoment('going');
    return writing.finally(() => {
      this.#unfinished.delete(write);
      lifecycle.toggle(onMoment, false);
      backup?.remove();
    });
  }

  #textsBefore(write: Write): StoredText[] {
    const all = [...this.#unfinished];
    const earlier = all.slice(0, all.indexOf(write)).filter(({ key }) => key === write.key);
    return [this.#stored.get(write.key), ...earlier.map(({ text }) => text)];
  }
}

/** A wrapper that compresses may pass bytes, which JSON would garble. */
function canBackUp(text: unknown): boolean {
  return text === null || (typeof text === 'string' && text.length <= MAX_LENGTH);
}

/** Does nothing outside a page, or where `localStorage` is full or forbidden. */
function withLocalStorage<R>(use: (storage: Storage) => R): R | undefined {
  return globalThis.document && attempt(() => use(localStorage));
}

export type StoredText = string | null | undefined;

/** Keeps text by key, at once or through promises. `localStorage` is one. */
export interface TextStorage {
  getItem(key: string): StoredText | PromiseLike<StoredText>;
  setItem(key: string, text: string): unknown;
  /** Needed by `clear()` alone. */
  removeItem?(key: string): unknown;
}

/**
 * Reads the text at `key`, and in the same step stores `text` if `mayReplace` says so. Resolves with
 * the text that it read.
 */
export type Swap = (
  key: string,
  text: string,
  mayReplace: (found: StoredText) => boolean,
) => PromiseLike<StoredText>;

export interface Database {
  readonly name: string;
  readonly swap: Swap;
  /**
   * A swap for a page that is closing, and cannot wait for the read. The next reader stores `text`, if
   * it finds one of `bases`.
   */
  swapLater(key: string, text: string, bases: StoredText[]): PromiseLike<unknown>;
}

/** Filed under the storage's `setItem`, so that a wrapper with its own is never bypassed. */
export const databases = new WeakMap<TextStorage['setItem'], Database>();

import { requireFunction, wrongArgument } from '../../util/errors';
import { logError } from '../log-error';
import type { Codecs } from './codecs';
import type { TextStorage } from './storage';

export interface PersistOptions {
  readonly storage: TextStorage;
  readonly key: string;
  /** The version of your data's shape. Default 0. */
  readonly version?: number;
  /** Returns data of this version, given plain data of the older version `from`. */
  migrate?(data: unknown, from: number): unknown;
  /** How to store your own types. The names are stored too. */
  readonly codecs?: Codecs;
  /** Whether to take in what other tabs store under the key, and put this tab's edits on top. */
  readonly follow?: boolean;
  /** Whether nested keys that the text lacks keep their defaults, as those of the root always do. */
  readonly keepDefaults?: boolean;
  /** The least number of milliseconds between writes. Default 0. */
  readonly throttle?: number;
  /**
   * Gets each failed write, edits that had to be dropped, and why a following tab has stopped saving.
   * Default `console.error`.
   */
  onError?(error: unknown): void;
}

export type CheckedOptions = PersistOptions &
  Required<Pick<PersistOptions, 'version' | 'codecs' | 'throttle' | 'onError'>>;

/** A longer timer would fire at once. */
const MAX_THROTTLE = 2 ** 31 - 1;

export function checkOptions(options: PersistOptions): CheckedOptions {
  const { storage, key, migrate, follow, keepDefaults } = options ?? {};
  const { version = 0, codecs = {}, throttle = 0, onError = logError } = options ?? {};
  if (typeof storage?.getItem !== 'function' || typeof storage.setItem !== 'function') {
    const remedy = storage ? '' : 'A server has no localStorage, so make the call in the browser.';
    throw wrongArgument('persist', 'a storage with getItem and setItem', storage, remedy);
  }
  if (typeof key !== 'string') throw wrongArgument('persist', 'a string as its key', key);
  if (!Number.isSafeInteger(version) || version < 0) {
    throw new RangeError(
      `persist() needs a whole version of 0 or more but got ${String(version)}.`,
    );
  }
  if (typeof throttle !== 'number' || !(throttle >= 0 && throttle <= MAX_THROTTLE)) {
    throw new RangeError(
      `persist() needs a throttle of 0 to ${MAX_THROTTLE} milliseconds but got ${String(throttle)}.`,
    );
  }
  if (migrate !== undefined) requireFunction('persist', migrate);
  requireFunction('persist', onError);
  for (const [name, codec] of Object.entries(codecs)) {
    if ([codec?.test, codec?.encode, codec?.decode].some((part) => typeof part !== 'function')) {
      throw new TypeError(`The codec '${name}' needs the functions test, encode and decode.`);
    }
  }
  return { storage, key, version, migrate, codecs, follow, keepDefaults, throttle, onError };
}

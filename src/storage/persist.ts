import { atCommitEnd, isCommitOpen } from '../core/ports/commits';
import { requireNode } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import { onRollback } from '../core/ports/taking-back';
import { attachDataTap } from '../data/roles';
import { reasonOf, requireFunction, wrongArgument } from '../util/errors';
import { EarlyEdits } from './persist/early-edits';
import { fromText, toText } from './persist/format';
import { load } from './persist/load';
import { SaveQueue } from './persist/save-queue';
import type { Codecs } from './persist/codecs';
import { isPromise, type TextStorage } from './persist/storage';

export { indexedDbStorage } from './persist/indexed-db';
export type { Codec } from './persist/codecs';
export type { TextStorage } from './persist/storage';

export interface PersistOptions {
  readonly storage: TextStorage;
  readonly key: string;
  /** The version of your data's shape. Default 0. */
  readonly version?: number;
  /** Returns data of this version, given plain data of the older version `from`. */
  migrate?(data: unknown, from: number): unknown;
  /** How to store your own types. The names are stored too. */
  readonly codecs?: Codecs;
  /** Gets each failed write, and early edits that had to be dropped. Default `console.error`. */
  onError?(error: unknown): void;
}

export interface Persistence {
  /** Resolves once the stored state is loaded. If it rejects, nothing is ever written. */
  readonly ready: Promise<void>;
  /** Resolves once the state as it is now is stored. */
  flush(): Promise<void>;
  /** Flushes, and stores no later edit. */
  stop(): Promise<void>;
}

const UNSAVED_DROPPED =
  'Edits that this page had failed to store were dropped, as another page has stored its own since.';

/** Loads `root` from `storage`, and stores it again whenever it changes. */
export function persist(root: object, options: PersistOptions): Persistence {
  const node = requireNode('persist', root);
  const { storage, key, version, migrate, codecs, onError } = checkOptions(options);
  const saveQueue = new SaveQueue(
    () => withoutTracking(() => toText(root, version, codecs)),
    (text) => storage.setItem(key, text),
    onError,
    reload,
  );
  let early: EarlyEdits | undefined = new EarlyEdits();
  let loading = false;
  let failed = false;
  let edited = false;

  const detach = attachDataTap(node, {
    see(edit, route) {
      if (loading) return;
      if (edit.node.derived && !node.derived) return;
      early?.record(edit, route);
      saveQueue.touch();
      if (!edited) onRollback(() => (edited = false));
      edited = true;
    },
  });

  // Awaits only what is a promise, so that a synchronous storage is loaded when persist() returns.
  async function read(isFirst: boolean): Promise<void> {
    const hadUnsaved = !isFirst && saveQueue.isWaiting;
    try {
      // Wait for the open commit to end. A transaction could roll the load back, and the defaults
      // would then be saved over the stored state.
      if (isCommitOpen()) await undefined;
      const answer = storage.getItem(key);
      const text = isPromise(answer) ? await answer : answer;
      if (text === null || text === undefined) return saveQueue.start(text, isFirst);
      if (!isFirst && saveQueue.isOwn(text)) return saveQueue.start(text);
      const stored = fromText(text, version, codecs);
      const isOlder = stored.version < version;
      if (isOlder && !migrate) {
        throw new Error(`It has version ${stored.version}, and needs a migrate function.`);
      }
      let data = isOlder ? migrate!(stored.data, stored.version) : stored.data;
      if (isOlder && isPromise(data)) data = await data;
      const mute = (on: boolean): unknown => (loading = on);
      load(node, data, {
        early: early!,
        isPlain: stored.isPlain && !isOlder,
        keepsRootKeys: isFirst || isOlder,
        onError,
        mute,
      });
      saveQueue.discard();
      saveQueue.start(text, isOlder);
      if (hadUnsaved) queueMicrotask(() => onError(new Error(UNSAVED_DROPPED)));
    } catch (cause) {
      failed = true;
      saveQueue.close();
      const message = `persist() could not load '${key}' and will not overwrite it.`;
      throw new Error(`${message} ${reasonOf(cause)}`, { cause });
    } finally {
      early = undefined;
    }
  }
  const ready = withoutTracking(() => read(true));
  let loaded = ready;

  /** Loads again, as another page may have written while this one was in the back/forward cache. */
  function reload(): void {
    if (!saveQueue.started || stopped) return;
    saveQueue.started = edited = false;
    early = new EarlyEdits();
    (loaded = read(false)).catch(onError);
  }

  /** Runs `step` as soon as the state is loaded and no transaction can take any of it back. */
  function whenSafeToSave(step: () => Promise<void>): Promise<void> {
    if (!saveQueue.started) return loaded.then(step);
    return isCommitOpen() ? new Promise((resolve) => atCommitEnd(() => resolve(step()))) : step();
  }

  let stopped: Promise<void> | undefined;
  async function stop(): Promise<void> {
    try {
      await whenSafeToSave(() => {
        detach();
        return saveQueue.stop();
      });
    } catch (error) {
      detach();
      // `ready` or `onError` has reported a failed load already, so throw again only if edits are
      // lost.
      if (!failed || edited) throw error;
    }
  }

  return {
    ready,
    flush: () => whenSafeToSave(() => saveQueue.flush()),
    stop: () => (stopped ??= stop()),
  };
}

type CheckedOptions = PersistOptions &
  Required<Pick<PersistOptions, 'version' | 'codecs' | 'onError'>>;

function checkOptions(options: PersistOptions): CheckedOptions {
  // eslint-disable-next-line no-console -- a lost write must not be silent, nor end the process
  const log = (error: unknown): void => console.error(error);
  const { storage, key, version = 0, migrate, codecs = {}, onError = log } = options ?? {};
  if (typeof storage?.getItem !== 'function' || typeof storage.setItem !== 'function') {
    throw wrongArgument('persist', 'a storage with getItem and setItem', storage);
  }
  if (typeof key !== 'string') throw wrongArgument('persist', 'a string as its key', key);
  if (!Number.isSafeInteger(version) || version < 0) {
    throw new RangeError(
      `persist() needs a whole version of 0 or more but got ${String(version)}.`,
    );
  }
  if (migrate !== undefined) requireFunction('persist', migrate);
  requireFunction('persist', onError);
  for (const [name, codec] of Object.entries(codecs)) {
    if ([codec?.test, codec?.encode, codec?.decode].some((part) => typeof part !== 'function')) {
      throw new TypeError(`The codec '${name}' needs the functions test, encode and decode.`);
    }
  }
  return { storage, key, version, migrate, codecs, onError };
}

import { requireNode } from '../core/ports/graph';
import { checkOptions, type PersistOptions } from './persist/options';
import { Saver } from './persist/saver';

export type { Codec } from './persist/codecs';
export { indexedDbStorage } from './persist/indexed-db';
export type { PersistOptions } from './persist/options';
export type { TextStorage } from './persist/storage';

export interface Persistence {
  /** Resolves once the stored state is loaded. If it rejects, nothing is ever written. */
  readonly ready: Promise<void>;
  /** Resolves once the state as it is now is stored. */
  flush(): Promise<void>;
  /** Flushes, and stores no later edit. */
  stop(): Promise<void>;
  /** Stops without writing, and removes the stored text. The state stays as it is. */
  clear(): Promise<void>;
}

/** Loads `root` from `storage`, and stores it again whenever it changes. */
export function persist(root: object, options: PersistOptions): Persistence {
  const saver = new Saver(requireNode('persist', root), checkOptions(options));
  return {
    ready: saver.ready,
    flush: () => saver.flush(),
    stop: () => saver.stop(),
    clear: () => saver.clear(),
  };
}

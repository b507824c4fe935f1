/** One call of `persist`: it loads the state, and connects its edits to the queue that stores it. */
import { atCommitEnd, isCommitOpen } from '../../core/ports/commits';
import type { Node } from '../../core/ports/graph';
import { withoutTracking } from '../../core/ports/reads';
import { onRollback } from '../../core/ports/taking-back';
import { attachDataTap } from '../../data/roles';
import { reasonOf, wrongArgument } from '../../util/errors';
import { WaitingEdits } from '../waiting-edits';
import { Follower } from './follower';
import { toText } from './format';
import { Loader } from './loader';
import { andThen, orElse } from './maybe-async';
import type { CheckedOptions } from './options';
import { SaveQueue } from './save-queue';
import { databases, type StoredText } from './storage';
import { announce } from './tabs';

const UNSAVED_DROPPED =
  'Edits that this page had failed to store were dropped, as another page has stored its own since.';

export class Saver {
  readonly ready: Promise<void>;
  readonly #loader: Loader;
  readonly #queue: SaveQueue;
  readonly #follower: Follower | undefined;
  readonly #detach: () => void;
  /** Set while a load is awaited. */
  #early: WaitingEdits | undefined;
  /** The latest load. It rejects if that failed. */
  #loaded: Promise<void>;
  #stopped: Promise<void> | undefined;
  #hasFailed = false;
  #isEdited = false;

  constructor(
    readonly root: Node,
    readonly options: CheckedOptions,
  ) {
    const { storage, key, version, codecs, follow, throttle, onError } = options;
    const serialize = (): string => withoutTracking(() => toText(root.target, version, codecs));
    const loader = (this.#loader = new Loader(root, options));
    const follower = (this.#follower = follow ? this.#follow(serialize) : undefined);
    this.#queue = new SaveQueue(
      follower ? () => follower.serialize() : serialize,
      (text, isFinal) =>
        follower
          ? follower.store(isFinal)
          : andThen(storage.setItem(key, text), () => loader.noteStored(text)),
      onError,
      throttle,
      (moment) => (follower ? follower.onMoment(moment) : moment === 'back' && this.#reload()),
    );
    this.#detach = attachDataTap(root, {
      see: (edit, route) => {
        if (loader.isLoading || (edit.node.derived && !root.derived)) return;
        this.#early?.see(edit, route);
        this.#queue.touch();
        if (!this.#isEdited) onRollback(() => (this.#isEdited = false));
        this.#isEdited = true;
      },
    });
    this.ready = this.#loaded = withoutTracking(() => this.#read(true));
  }

  #follow(serialize: () => string): Follower {
    const { key, onError } = this.options;
    return new Follower(this.#loader, {
      serialize,
      onLoaded: (hasUnsavedEdits) => {
        this.#queue.outdated = hasUnsavedEdits || this.#loader.isOlder;
        this.#isEdited = hasUnsavedEdits;
      },
      onUnreadable: (cause) => (this.#loaded = Promise.reject(this.#fail(cause))).catch(onError),
      onRemoved: () => {
        this.#end();
        const remedy = 'Reload the page, or call persist() again with a new state.';
        const error = new Error(
          `'${key}' was cleared elsewhere, so this tab has stopped saving. ${remedy}`,
        );
        queueMicrotask(() => onError(error));
      },
    });
  }

  async #read(isFirst: boolean): Promise<void> {
    const { storage, key, onError } = this.options;
    const [loader, queue] = [this.#loader, this.#queue];
    const early = (this.#early = new WaitingEdits(this.root, false));
    const hadUnsaved = !isFirst && queue.isWaiting;
    const start = (): void => {
      this.#early = undefined;
      queue.start();
    };
    const onLoaded = (): void => {
      queue.discard();
      queue.outdated = loader.isOlder;
      start();
      if (hadUnsaved) queueMicrotask(() => onError(new Error(UNSAVED_DROPPED)));
    };
    const load = (edits: Pick<WaitingEdits, 'takeBack'>): unknown =>
      // Wait for the open commit to end. A transaction could roll the load back, and the defaults
      // would then be saved over the stored state.
      andThen(isCommitOpen() ? Promise.resolve() : undefined, () =>
        andThen(storage.getItem(key), (text) => {
          if (loader.isCancelled) return;
          if (text === null || text === undefined) queue.outdated = isFirst;
          else if (isFirst || (text !== loader.text && !queue.isOwn(text)))
            return loader.load(text, edits, isFirst, onLoaded);
          start();
        }),
      );
    const loadOrFail = (edits: Pick<WaitingEdits, 'takeBack'>): unknown =>
      orElse(
        () => load(edits),
        (cause) => Promise.reject(this.#fail(cause)),
      );
    await (this.#follower ? this.#follower.start(early, loadOrFail) : loadOrFail(early));
  }

  /** Loads again, as another page may have written while this one was in the back/forward cache. */
  #reload(): void {
    if (!this.#queue.started || this.#stopped) return;
    this.#queue.started = this.#isEdited = false;
    (this.#loaded = this.#read(false)).catch(this.options.onError);
  }

  /** Stops all writes, as they would destroy a text that may be worth more than this state. */
  #fail(cause: unknown): Error {
    const message = `persist() could not load '${this.options.key}' and will not overwrite it.`;
    const error = new Error(`${message} ${reasonOf(cause)}`, { cause });
    this.#hasFailed = true;
    this.#early = undefined;
    this.#follower?.close();
    void this.#queue.abandon({ error });
    return error;
  }

  /** Runs `step` as soon as the state is loaded and no transaction can take any of it back. */
  #whenSafeToSave(step: () => Promise<void>): Promise<void> {
    if (this.#loader.isCancelled) return Promise.resolve();
    const again = (): Promise<void> => this.#whenSafeToSave(step);
    if (!this.#queue.started) return this.#loaded.then(again);
    if (!isCommitOpen()) return step();
    return new Promise((resolve) =>
      atCommitEnd(() => resolve(this.#queue.started ? step() : again())),
    );
  }

  flush(): Promise<void> {
    return this.#whenSafeToSave(() => this.#queue.flush());
  }

  stop(): Promise<void> {
    const stop = (): Promise<void> => {
      this.#detach();
      this.#follower?.stop();
      return this.#queue.stop().then(() => this.#follower?.close());
    };
    return (this.#stopped ??= this.#whenSafeToSave(stop).catch((error) => {
      this.#detach();
      // `ready` or `onError` has reported a failed load already, so throw again only if edits are
      // lost.
      if (!this.#hasFailed || this.#isEdited) throw error;
    }));
  }

  /** Stops without writing. Returns a promise if a write is under way. */
  #end(): Promise<void> | undefined {
    this.#loader.isCancelled = true;
    this.#early = undefined;
    this.#detach();
    this.#follower?.close();
    return this.#queue.abandon();
  }

  async clear(): Promise<void> {
    const { storage, key } = this.options;
    if (typeof storage.removeItem !== 'function') {
      const remedy = 'Add one that removes the text at a key.';
      throw wrongArgument(
        'clear',
        'a storage with a removeItem function',
        storage.removeItem,
        remedy,
      );
    }
    const remove = async (): Promise<unknown> => storage.removeItem!(key);
    // If the last writer's text never came, the first removal took it. A new login's may be there now.
    const removeInTurn = async (hasWaitedInVain: boolean): Promise<StoredText> =>
      hasWaitedInVain ? this.#loader.text : remove().then(() => null);
    const underWay = this.#end();
    // It is removed at once, as the page may be about to go. A write that has begun, here or in the
    // tab that has its turn, may land after that, except in IndexedDB, which keeps their order.
    await Promise.all([
      remove(),
      underWay?.then(databases.has(storage.setItem) ? undefined : remove),
      this.#follower?.turns?.take(removeInTurn),
    ]);
    announce(key);
  }
}

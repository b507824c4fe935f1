/** Keeps a tab alike with the others on its key: it loads what they store, and reads before it writes. */
import { withoutTracking } from '../../core/ports/reads';
import type { WaitingEdits } from '../waiting-edits';
import type { Moment } from './leaving';
import type { Loader } from './loader';
import { andThen, oneAtATime, orElse, type MaybeAsync } from './maybe-async';
import { databases, type StoredText } from './storage';
import { announce, listenToTabs, type TabListener } from './tabs';
import { hasLocks, Turns } from './turns';
import { UnsavedEdits } from './unsaved-edits';

/** What a follower needs of the rest of `persist`. */
export interface FollowerOwner {
  serialize(): string;
  /** Another tab's text is in the state. */
  onLoaded(hasUnsavedEdits: boolean): void;
  /** There is a text that cannot be loaded. */
  onUnreadable(cause: unknown): void;
  onRemoved(): void;
}

/** A text of the state, with the number of edits that were made up to it. */
interface Draft {
  readonly text: string;
  readonly editCount: number;
  /** Whether the storage has been asked to store it. It may have done so even if that failed. */
  mayBeStored?: boolean;
}

/** While writes keep failing, only this many of their texts are kept. */
const MAX_SENT = 8;

export class Follower {
  /** Missing without Web Locks, and for IndexedDB, which reads and writes in one transaction. */
  readonly turns: Turns | undefined;
  readonly #edits: UnsavedEdits;
  /** A read that overlapped a write could take this tab's own text for another's. */
  readonly #inOrder = oneAtATime();
  /** The newest draft, until it is stored or a load outdates it. */
  #draft: Draft | undefined;
  /** The latest drafts that were sent, and are not known to be stored. */
  #sent: Draft[] = [];
  #storedEditCount = 0;
  #isWriteDue = false;
  #isCheckDue = false;
  #isClosed = false;
  #tabs: TabListener | undefined;

  constructor(
    readonly loader: Loader,
    readonly owner: FollowerOwner,
  ) {
    const { storage, key } = loader.options;
    if (hasLocks() && !databases.has(storage.setItem))
      this.turns = new Turns(storage, key, () => loader.text);
    this.#edits = new UnsavedEdits(loader.root, () => loader.isLoading);
    this.#listen(true);
  }

  /** Runs the first load, ahead of any other. Its early edits are unsaved edits afterwards. */
  start(early: WaitingEdits, load: (edits: Pick<WaitingEdits, 'takeBack'>) => unknown): unknown {
    const takeBack: WaitingEdits['takeBack'] = () => {
      this.#edits.forget();
      return this.#edits.recording(early.takeBack());
    };
    return this.#inOrder(() => load({ takeBack }));
  }

  /** Takes in no more edits, and no more texts but one that a last write finds. */
  stop(): void {
    this.#edits.isStopped = true;
    this.#listen(false);
  }

  close(): void {
    this.#isClosed = true;
    this.#listen(false);
    this.#edits.dispose();
  }

  onMoment(moment: Moment): void {
    if (moment === 'hidden') return;
    // A message to a page in the back/forward cache would throw it out of there.
    this.#listen(moment === 'back');
    if (moment === 'back') this.#check();
    else orElse(() => this.#writeAtOnce(), this.loader.options.onError);
  }

  #listen(on: boolean): void {
    this.#tabs?.close();
    const { storage, key } = this.loader.options;
    const onChange = (isRemoved: boolean): void =>
      isRemoved ? this.owner.onRemoved() : this.#check();
    this.#tabs = on ? listenToTabs(storage, key, onChange) : undefined;
  }

  serialize(): string {
    const editCount = this.#storedEditCount + this.#edits.count;
    return (this.#draft = { text: this.owner.serialize(), editCount }).text;
  }

  /** Stores the newest draft, or what becomes of it if another tab has written first. */
  store(isFinal: boolean): unknown {
    const write = (): unknown => this.#inOrder(this.#write);
    this.#isWriteDue = true;
    if (isFinal) return this.#writeAtOnce();
    return this.turns ? this.turns.take(async () => (await write(), this.loader.text)) : write();
  }

  /** The page is going, so there is no time to wait for a turn, nor perhaps for IndexedDB's answer. */
  #writeAtOnce(): unknown {
    const { storage, key } = this.loader.options;
    const database = databases.get(storage.setItem);
    const draft = database && this.#dueDraft();
    if (draft) {
      const bases = [this.loader, ...this.#sent.filter((each) => each !== draft)].map(
        ({ text }) => text,
      );
      draft.mayBeStored = true;
      // If this fails and the page stays, the write below fails too, and reports it.
      database.swapLater(key, draft.text, bases).then(undefined, () => {});
      announce(key);
    }
    return this.#inOrder(this.#write);
  }

  /** The draft to send now, if any. */
  #dueDraft(): Draft | undefined {
    if (this.#isClosed || !this.#isWriteDue) return undefined;
    // Without edits, the other tab's text is the whole state, and is not written back.
    if (!this.#draft && (this.#edits.count > 0 || this.loader.isOlder)) this.serialize();
    const draft = this.#draft;
    if (draft && !this.#sent.includes(draft)) this.#sent = [...this.#sent, draft].slice(-MAX_SENT);
    return draft;
  }

  readonly #write = (): unknown => {
    const draft = this.#dueDraft();
    if (!draft) return;
    const isKnown = (found: StoredText): boolean => (found ?? undefined) === this.loader.text;
    const mayReplace = (found: StoredText): boolean => {
      if (!isKnown(found) || this.#isClosed || found === draft.text) return false;
      return (draft.mayBeStored = true);
    };
    return andThen(this.#swap(draft.text, mayReplace), (found) =>
      isKnown(found) ? this.#noteStored(draft) : andThen(this.#receive(found), this.#write),
    );
  };

  #swap(text: string, mayReplace: (found: StoredText) => boolean): MaybeAsync<StoredText> {
    const { storage, key } = this.loader.options;
    return (
      databases.get(storage.setItem)?.swap(key, text, mayReplace) ??
      andThen(storage.getItem(key), (found) =>
        andThen(mayReplace(found) && storage.setItem(key, text), () => found),
      )
    );
  }

  #noteStored(draft: Draft): void {
    const { text, editCount } = draft;
    if (this.#isClosed) return;
    this.loader.noteStored(text);
    this.#sent = this.#sent.slice(this.#sent.indexOf(draft) + 1);
    if (editCount > this.#storedEditCount) {
      this.#edits.forget(editCount - this.#storedEditCount);
      this.#storedEditCount = editCount;
    }
    this.#isWriteDue = this.#draft!.text !== text;
    if (this.#tabs) this.#tabs.announce();
    else announce(this.loader.options.key);
  }

  readonly #check = (): void => {
    const { storage, key, onError } = this.loader.options;
    const read = (): unknown => {
      this.#isCheckDue = false;
      return (
        this.#tabs && andThen(storage.getItem(key), (found) => this.#tabs && this.#receive(found))
      );
    };
    if (this.#isCheckDue) return;
    this.#isCheckDue = true;
    orElse(() => this.#inOrder(read), onError);
  };

  #receive(found: StoredText): unknown {
    const text = found ?? undefined;
    if (this.#isClosed || text === this.loader.text) return;
    if (text === undefined) return this.owner.onRemoved();
    const own = this.#sent.find((draft) => draft.mayBeStored && draft.text === text);
    if (own) return this.#noteStored(own);
    const onLoaded = (): void => {
      this.#draft = undefined;
      this.#sent = [];
      this.owner.onLoaded(this.#edits.count > 0);
    };
    return orElse(
      () => withoutTracking(() => this.loader.load(text, this.#edits, false, onLoaded)),
      this.owner.onUnreadable,
    );
  }
}

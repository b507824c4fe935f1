/** Keeps a tab alike with the others on its key: it loads what they store, and reads before it writes. */
import { withoutTracking } from '../../core/ports/reads';
import type { WaitingEdits } from '../waiting-edits';
import type { Moment } from './leaving';
import type { Loader } from './loader';
import { andThen, oneAtATime, orElse, type MaybeAsync } from './maybe-async';
import { databases, type StoredText } from './storage';
import { announce, hasLocks, inTurn, listenToTabs, type TabListener } from './tabs';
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

/** A text of the state, with the number of unsaved edits that are in it. */
interface Draft {
  readonly text: string;
  readonly editCount: number;
}

export class Follower {
  readonly #edits: UnsavedEdits;
  /** A read that overlapped a write could take this tab's own text for another's. */
  readonly #inOrder = oneAtATime();
  /** The newest draft, until it is stored or a load outdates it. */
  #draft: Draft | undefined;
  /** The draft of the last write, until that succeeds. It may be stored even if it fails. */
  #unconfirmed: Draft | undefined;
  #isWriteDue = false;
  #isCheckDue = false;
  #isClosed = false;
  #tabs: TabListener | undefined;

  constructor(
    readonly loader: Loader,
    readonly owner: FollowerOwner,
  ) {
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
    // There is no time left to wait for a turn.
    else orElse(() => this.#inOrder(this.#write), this.loader.options.onError);
  }

  #listen(on: boolean): void {
    this.#tabs?.close();
    const { storage, key } = this.loader.options;
    const onChange = (isRemoved: boolean): void =>
      isRemoved ? this.owner.onRemoved() : this.#check();
    this.#tabs = on ? listenToTabs(storage, key, onChange) : undefined;
  }

  serialize(): string {
    return (this.#draft = { text: this.owner.serialize(), editCount: this.#edits.count }).text;
  }

  /** IndexedDB needs no lock, as it reads and writes in one transaction. */
  get takesTurns(): boolean {
    return hasLocks() && !databases.has(this.loader.options.storage.setItem);
  }

  /** Stores the newest draft, or what becomes of it if another tab has written first. */
  store(isFinal: boolean): unknown {
    const write = (): unknown => this.#inOrder(this.#write);
    this.#isWriteDue = true;
    return this.takesTurns && !isFinal ? inTurn(this.loader.options.key, write) : write();
  }

  readonly #write = (): unknown => {
    if (this.#isClosed || !this.#isWriteDue) return;
    if (!this.#draft) {
      // The other tab's text is the whole state then, and is not written back.
      if (this.#edits.count === 0 && !this.loader.isOlder) return;
      this.serialize();
    }
    const draft = this.#draft!;
    const isKnown = (found: StoredText): boolean => (found ?? undefined) === this.loader.text;
    const mayReplace = (found: StoredText): boolean => {
      if (!isKnown(found) || this.#isClosed || found === draft.text) return false;
      this.#unconfirmed = draft;
      return true;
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

  #noteStored({ text, editCount }: Draft): void {
    if (this.#isClosed) return;
    const newest = this.#draft!;
    this.loader.noteStored(text);
    this.#unconfirmed = undefined;
    this.#edits.forget(editCount);
    this.#draft = { text: newest.text, editCount: newest.editCount - editCount };
    this.#isWriteDue = newest.text !== text;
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
    if (text === this.#unconfirmed?.text) return this.#noteStored(this.#unconfirmed);
    const onLoaded = (): void => {
      this.#draft = this.#unconfirmed = undefined;
      this.owner.onLoaded(this.#edits.count > 0);
    };
    return orElse(
      () => withoutTracking(() => this.loader.load(text, this.#edits, false, onLoaded)),
      this.owner.onUnreadable,
    );
  }
}

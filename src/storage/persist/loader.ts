/** Puts stored text into the state, with the edits that were waiting on top. */
import { canBecome } from '../../copying/can-become';
import type { Claim } from '../../copying/pairs';
import { inCommit } from '../../core/ports/commits';
import type { Node } from '../../core/ports/graph';
import { hasFieldsOnly } from '../../data/fields';
import { bringIn } from '../../data/roles';
import { describe } from '../../util/errors';
import { fillFrom, type KeptDefaults } from '../fill';
import type { WaitingEdits } from '../waiting-edits';
import { fromText } from './format';
import { andThen } from './maybe-async';
import { observeLoaded } from './observe-loaded';
import type { CheckedOptions } from './options';
import { rowKeyOf } from './row-ids';

export class Loader {
  /** What the storage held when it was last loaded or written. Missing if there was no text. */
  text: string | undefined;
  /** Whether that text is of an older version. */
  isOlder = false;
  /** Whether a load is changing the state. Those writes are no edits to store. */
  isLoading = false;
  /** Set once the text is cleared. A load that is under way then changes nothing. */
  isCancelled = false;
  /** The defaults that no text has had yet. A later text that lacks them has not deleted them. */
  #unstored: KeptDefaults | undefined;

  constructor(
    readonly root: Node,
    readonly options: CheckedOptions,
  ) {}

  noteStored(text: string): void {
    this.text = text;
    this.isOlder = false;
    this.#unstored = undefined;
  }

  /**
   * Makes one external commit, and calls `onLoaded` ahead of its listeners. If it fails, nothing has
   * changed. Returns a promise only if `migrate` does.
   */
  load(
    text: string,
    edits: Pick<WaitingEdits, 'takeBack'>,
    isFirst: boolean,
    onLoaded: () => void,
  ): unknown {
    const { version, codecs, migrate, follow } = this.options;
    const stored = fromText(text, version, codecs);
    const isOlder = stored.version < version;
    if (isOlder && !migrate)
      throw new Error(`It has version ${stored.version}, and needs a migrate function.`);

    const putIn = (given: unknown): void => {
      if (this.isCancelled) return;
      if (!canBecome(this.root, given)) {
        throw new TypeError(
          `Its data is ${describe(given)}, but the state is ${describe(this.root.target)}.`,
        );
      }
      const { data, kept } =
        stored.isPlain && !isOlder ? { data: given, kept: [] } : observeLoaded(given);
      let unstored: KeptDefaults;
      this.#commit(
        () => {
          const replay = edits.takeBack();
          unstored = fillFrom(this.root, data, {
            storedAsIs: kept,
            keyOf: follow && !isFirst ? rowKeyOf : undefined,
            showsSharing: true,
            keepsFunctions: true,
            hasDefaults: true,
            keepsDefault: (claim, key) => this.#keepsDefault(claim, key, isFirst || isOlder),
          });
          return replay(unstored);
        },
        () => {
          [this.text, this.isOlder, this.#unstored] = [text, isOlder, unstored];
          onLoaded();
        },
      );
    };
    return isOlder ? andThen(migrate!(stored.data, stored.version), putIn) : putIn(stored.data);
  }

  /** `mayPredate` says that the text may be older than any of the defaults. */
  #keepsDefault(claim: Claim, key: unknown, mayPredate: boolean): boolean {
    const { keepDefaults } = this.options;
    if (!mayPredate && !(keepDefaults && this.text === undefined))
      return !!this.#unstored?.get(claim.node)?.has(key);
    let above: Claim | undefined = claim;
    while (above && hasFieldsOnly(above.node.kind)) above = above.parentClaim;
    return !above && (keepDefaults || !claim.parentClaim);
  }

  /** `merge` returns the error for the edits that it had to drop, if any. */
  #commit(merge: () => Error | undefined, onMerged: () => void): void {
    const report = (error: unknown): void => queueMicrotask(() => this.options.onError(error));
    let dropped: Error | undefined;
    let isMerged = false;
    try {
      inCommit(() => {
        this.isLoading = true;
        try {
          bringIn(this.root, () => (dropped = merge()), { external: true });
        } finally {
          this.isLoading = false;
        }
        isMerged = true;
        onMerged();
      });
    } catch (error) {
      // If the transaction succeeded, the error is a listener's, and the load still counts.
      if (!isMerged) throw error;
      report(error);
    }
    if (dropped) report(dropped);
  }
}

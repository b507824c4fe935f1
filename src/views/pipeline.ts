import {
  atCommitEnd,
  catchUp,
  currentCommit,
  deferError,
  inCommit,
  inTaggedCommit,
  withoutCatchingUp,
} from '../core/ports/commits';
import { attachTap, HiddenParent, type Edit } from '../core/ports/edits';
import type { Node } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import {
  onRollback,
  onRollbackBefore,
  outsideTransaction,
  type Rollback,
} from '../core/ports/taking-back';
import { schedule, type Schedulable } from './schedule';
import type { Row } from './structures/rows';

/** Whatever in a pipeline has to hear of edits. It only takes note: the work waits for a pull. */
export interface PipelinePart {
  /** `holders` are the rows whose item is the edited node. */
  see(edit: Edit, holders: Iterable<Row>): void;
  /** Takes it that everything has changed. */
  refresh(): void;
  dispose?(): void;
}

let pipelines = 0;

/**
 * The life of one result. Edits are noted as they are made, and the stages catch up when the result
 * is read or the commit ends. All they do then is journalled, so a rollback takes it back as well.
 */
export class Pipeline implements Schedulable {
  readonly order = pipelines++;
  readonly parts: PipelinePart[] = [];
  /** Keeps in sight the values that the source does not hold: mapped ones, and items that just left. */
  readonly hiddenParent = new HiddenParent((edit) => {
    // A back-pointer may lead to the source, whose edits must not be replayed twice.
    if (edit.node !== this.sourceNode) this.#see(edit);
  });
  scheduled = false;
  #holdersOf: ((node: Node) => Iterable<Row>) | undefined;
  #update: (() => void) | undefined;
  #detach: (() => void) | undefined;
  /** That of the last edit, which the result's records take on. */
  readonly #tag = { origin: undefined as unknown, external: false };
  /** Whether to work everything out again at the next run. */
  #isInDoubt = false;
  /** The first error of the present run. */
  #failure: { error: unknown } | undefined;

  constructor(readonly sourceNode: Node) {}

  /** Fills the result by calling `update`, and calls it again whenever it may be out of date. */
  start(update: () => void, holdersOf: (node: Node) => Iterable<Row>): void {
    catchUp();
    this.#holdersOf = holdersOf;
    this.#update = update;
    this.#detach = attachTap(this.sourceNode, { deep: true, see: this.#see });
    // The first contents may rest on edits that a transaction goes on to take back.
    onRollbackBefore(currentCommit.edits, () => this.refresh());
    inCommit(() => {
      // They are no write, so there is nothing before them for a rollback to go back to.
      const failure = outsideTransaction(() => this.#attempt());
      if (!failure) return;
      this.dispose();
      throw failure.error;
    });
  }

  /** Called by a part that has noted something to do. */
  invalidate(): void {
    this.#tag.origin = currentCommit.origin;
    this.#tag.external = currentCommit.external;
    onRollback(this.#afterRollback);
    schedule(this);
  }

  run(): void {
    onRollback(this.#afterRollback);
    if (this.#isInDoubt) {
      this.#isInDoubt = false;
      onRollback(() => (this.#isInDoubt = true));
      for (const part of this.parts) part.refresh();
    }
    let failure = inTaggedCommit(() => this.#attempt(), this.#tag);
    if (!failure) return;
    // An error goes when its cause is rolled back.
    onRollback(() => (failure = undefined));
    atCommitEnd(() => failure && deferError(failure.error));
  }

  /** Keeps a function's error for the writer. One is enough, however many rows fail. */
  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  refresh(): void {
    this.#isInDoubt = true;
    inCommit(() => this.invalidate());
  }

  dispose(): void {
    catchUp();
    this.#detach?.();
    this.hiddenParent.dispose();
    for (const part of this.parts.splice(0)) part.dispose?.();
    this.#update = this.#detach = undefined;
  }

  #attempt(): { error: unknown } | undefined {
    try {
      withoutCatchingUp(() => this.#update && withoutTracking(this.#update));
    } catch (error) {
      this.fail(error);
    }
    const failure = this.#failure;
    this.#failure = undefined;
    return failure;
  }

  readonly #see = (edit: Edit): void => {
    const holders = this.#holdersOf!(edit.node);
    for (const part of this.parts) part.see(edit, holders);
  };

  /** Work that was due before the savepoint is due again. */
  readonly #afterRollback = ({ exact }: Rollback): void =>
    exact ? schedule(this) : this.refresh();
}

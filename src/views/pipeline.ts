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

/**
 * A part of a pipeline that has to know about edits. It only records what has gone out of date, and
 * leaves the work until the stages are next pulled.
 */
export interface PipelinePart {
  /** `holders` are the rows whose item is the edited node. */
  see(edit: Edit, holders: Iterable<Row>): void;
  /** Marks everything as out of date, so that the next pull works it all out again. */
  markAllStale(): void;
  dispose?(): void;
}

let pipelineCount = 0;

/**
 * Drives one view, from its first run until it is disposed. It passes each edit to its parts as the
 * edit is made, and updates the result when a view is read or the commit ends. The stages keep
 * their state in undoable containers, so a rollback takes an update back as well.
 */
export class Pipeline implements Schedulable {
  readonly serial = pipelineCount++;
  readonly parts: PipelinePart[] = [];
  /**
   * Lets the pipeline see edits inside values that the source does not hold: the values that `map`
   * returned, and the items that were removed since the last pull.
   */
  readonly hiddenParent = new HiddenParent((edit) => {
    // One of these values may point back at the source. The source has a tap of its own, and its
    // edits must not be replayed twice.
    if (edit.node !== this.sourceNode) this.#see(edit);
  });
  scheduled = false;
  #holdersOf: ((node: Node) => Iterable<Row>) | undefined;
  #update: (() => void) | undefined;
  #detach: (() => void) | undefined;
  /** The tag of the last edit to affect the view. The result's records are given the same tag. */
  readonly #tag = { origin: undefined as unknown, external: false };
  /** Whether to work everything out again at the next run. */
  #needsRefresh = false;
  /** The first error of the current run, boxed because `undefined` can be thrown too. */
  #failure: { error: unknown } | undefined;

  /** The collection that the view is of. The first stage names it when it is first pulled. */
  sourceNode!: Node;

  /** Watches `source` from now on, in place of the one before. */
  follow(source: Node): void {
    const old = this.sourceNode;
    if (source === old || !this.#update) return;
    this.#detach?.();
    this.#detach = attachTap((this.sourceNode = source), { deep: true, see: this.#see });
    onRollback(() => this.follow(old));
  }

  /** Fills the result by calling `update`, and calls it again whenever it may be out of date. */
  start(update: () => void, holdersOf: (node: Node) => Iterable<Row>): void {
    catchUp();
    this.#holdersOf = holdersOf;
    this.#update = update;
    // A view that starts inside a transaction has not seen the edits made before it. If those are
    // rolled back, it has to work its contents out again.
    onRollbackBefore(currentCommit.edits, () => this.refresh());
    inCommit(() => {
      // The first fill stays out of the transaction, as the result has no earlier contents that a
      // rollback could restore.
      const failure = outsideTransaction(() => this.#tryUpdate());
      if (!failure) return;
      this.dispose();
      throw failure.error;
    });
  }

  /** Schedules an update. A part calls this when it has found something to be out of date. */
  invalidate(): void {
    this.#tag.origin = currentCommit.origin;
    this.#tag.external = currentCommit.external;
    onRollback(this.#afterRollback);
    schedule(this);
  }

  run(): void {
    onRollback(this.#afterRollback);
    if (this.#needsRefresh) {
      this.#needsRefresh = false;
      onRollback(() => (this.#needsRefresh = true));
      for (const part of this.parts) part.markAllStale();
    }
    let failure = inTaggedCommit(() => this.#tryUpdate(), this.#tag);
    if (!failure) return;
    // The error is reported at the end of the commit, unless this run is rolled back before then.
    onRollback(() => (failure = undefined));
    atCommitEnd(() => failure && deferError(failure.error));
  }

  /** Records an error from a user's function. Only the first of each run reaches the writer. */
  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  refresh(): void {
    this.#needsRefresh = true;
    inCommit(() => this.invalidate());
  }

  dispose(): void {
    catchUp();
    this.#detach?.();
    this.hiddenParent.dispose();
    for (const part of this.parts.splice(0)) part.dispose?.();
    this.#update = this.#detach = undefined;
  }

  /** Updates the result, and returns the first error of the run rather than throw it. */
  #tryUpdate(): { error: unknown } | undefined {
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

  /**
   * A rollback may bring back work that was pending at the savepoint, so the view has to run again.
   * If the state could not be restored exactly, the view works everything out again.
   */
  readonly #afterRollback = ({ exact }: Rollback): void =>
    exact ? schedule(this) : this.refresh();
}

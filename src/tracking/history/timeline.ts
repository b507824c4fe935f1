import { atCommitEnd, currentCommit, inCommit } from '../../core/ports/commits';
import { isReorder, type Edit } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { withoutTracking } from '../../core/ports/reads';
import {
  editsMadeBy,
  requireSaver,
  reverseEdits,
  transaction,
  undoable,
  UndoableList,
} from '../../core/ports/taking-back';
import { attachDataTap, roleHooks } from '../../data/roles';
import { RENEW } from '../../data/write';
import { withoutOldList } from './old-lists';
import { Rebaser } from './rebase';
import { StepLog } from './step-log';
import { conflicts, createStep, keysWrittenBy, type KeptEdit, type Step } from './steps';

/**
 * The latest commit that was not the user's own edit: an external one, or an undo or redo
 * (`'travel'`). What listeners write in response to it does not start a step.
 */
interface Trigger {
  readonly kind: 'external' | 'travel';
  readonly causeId: number;
  readonly commitId: number;
}

/** The step that later edits join, for as long as they share its cause or its group. */
interface OpenStep {
  step: Step;
  causeId: number;
  group: number;
  /** What its first commit wrote, and until when another that writes the same may join it. */
  written?: string;
  until?: number;
}

interface TimelineState {
  open?: OpenStep;
  /**
   * Edits that listeners do not hear, such as checkpoints. They start no step, but join one if an
   * ordinary edit with the same cause follows.
   */
  waiting?: { causeId: number; edits: UndoableList<Edit> };
  trigger?: Trigger;
}

/** The undo and redo stacks behind a `History`. It decides which step each edit belongs to. */
export class Timeline {
  readonly done = new UndoableList<Step>();
  readonly undone = new UndoableList<Step>();
  readonly detach: () => void;
  readonly #log: StepLog;
  readonly #state: TimelineState = { open: undefined, waiting: undefined, trigger: undefined };
  /** Whether an undo or redo is making its own edits. */
  #isReversing = false;
  /** Whether one of those has changed the tree. */
  #hasReversed = false;
  readonly #rebaser: Rebaser | undefined;
  /** What steps keep in place of an edit. It has to be worked out as the edit is made, and once. */
  readonly #kept = new WeakMap<Edit, KeptEdit[]>();
  #openGroups = 0;
  #groupId = 0;

  constructor(
    root: Node,
    readonly limit: number,
    rebase: boolean,
    readonly mergeWithin: number,
    readonly publish: () => void,
  ) {
    if (rebase) this.#rebaser = new Rebaser(root);
    this.#log = new StepLog(root, (edit, steps) => this.#see(edit, steps));
    this.detach = attachDataTap(root, {
      undoes: true,
      reverses: true,
      guard({ node, change }) {
        if (change.type === 'call' && !currentCommit.external)
          requireSaver(node, change.method, 'a history');
      },
      see: (edit) => this.#see(edit),
    });
  }

  /**
   * Files an edit under its steps. `restoringSteps` is given for an edit inside a removed value,
   * and has the steps whose reversal would bring that value back.
   */
  #see(edit: Edit, restoringSteps?: Step[]): void {
    if (edit.node.derived || edit.change.method === RENEW) return;
    if (this.#isReversing) {
      this.#hasReversed ||= !restoringSteps && !edit.detail?.quiet;
      return void this.#keep(edit);
    }
    const { trigger, open } = this.#state;
    const { id, causeId, external } = currentCommit;
    const respondsTo = trigger?.causeId === causeId && trigger.commitId < id && trigger.kind;
    // A response to an external commit counts as external too, unless the same chain of commits
    // already has a step of the user's. Then it joins that step.
    const respondsToExternal = respondsTo === 'external' && open?.causeId !== causeId;
    if (external || respondsToExternal) return this.#discardConflicts(edit, !restoringSteps);
    // A listener wrote in response to an undo or redo. That write is added to the next undo step
    // and to the next redo step, as either may run first.
    const steps =
      restoringSteps ??
      (respondsTo === 'travel'
        ? [this.done.items.at(-1), this.undone.items.at(-1)]
        : [this.#stepFor(edit)]);
    for (const step of steps) if (step) this.#log.record(step, this.#keep(edit));
  }

  #keep(edit: Edit, isMine = true): KeptEdit[] {
    const kept =
      this.#kept.get(edit) ?? this.#rebaser?.noteEdit(edit, isMine) ?? withoutOldList(edit);
    if (kept) this.#kept.set(edit, kept);
    return kept ?? [edit];
  }

  /** The step that an edit of the user's belongs to, which is started if need be. */
  #stepFor(edit: Edit): Step | undefined {
    const state = this.#state;
    const { open } = state;
    const { causeId } = currentCommit;
    const group = this.#openGroups > 0 ? this.#groupId : undefined;
    if (
      open &&
      (open.causeId === causeId || open.group === group) &&
      open.step === this.done.items.at(-1)
    ) {
      open.causeId = causeId;
      open.group = group ?? open.group;
      return open.step;
    }
    if (state.waiting?.causeId !== causeId) state.waiting = { causeId, edits: new UndoableList() };
    const { edits } = state.waiting;
    if (edit.detail?.quiet) return void edits.push(edit);
    const step = createStep(false);
    for (const quiet of edits.items) this.#log.record(step, this.#keep(quiet));
    this.#drop(this.undone, Infinity);
    const opened = { step, causeId, group: group ?? -1 };
    if (this.mergeWithin > 0 && !group) atCommitEnd(() => this.#merge(opened, open));
    this.#push(this.done, step);
    this.#setOpen(opened);
    return step;
  }

  /** As the first commit of a step ends, lets the step take over the one before it if it may. */
  #merge(opened: OpenStep, last: OpenStep | undefined): void {
    const { done } = this;
    const now = Date.now();
    opened.written = keysWrittenBy(opened.step);
    opened.until = now + this.mergeWithin;
    if (last?.written !== opened.written || now > last.until! || done.items.at(-2) !== last.step)
      return;
    if (done.items.at(-1) !== opened.step) return;
    this.#log.record(last.step, opened.step.edits);
    this.#log.release(done.remove(-1, 1)[0]);
    opened.step = last.step;
  }

  #setOpen(open: OpenStep | undefined): void {
    undoable(this.#state).open = open;
    this.#state.waiting = undefined;
  }

  #noteTrigger(kind: Trigger['kind']): void {
    undoable(this.#state).trigger = {
      kind,
      causeId: currentCommit.causeId,
      commitId: currentCommit.id,
    };
  }

  /** Drops the steps that it would be wrong to reverse after somebody else's edit. */
  #discardConflicts(edit: Edit, inTree: boolean): void {
    // A checkpoint changes nothing, unless it says that a copy has replaced the node.
    if (edit.detail?.undo && !edit.detail.copied) return;
    // A listener may tag its response to the user's edit as external. That is no trigger, as later
    // responses still belong to the user's step.
    if (inTree && currentCommit.external && this.#state.open?.causeId !== currentCommit.causeId)
      this.#noteTrigger('external');
    if (isReorder(edit)) return;
    if (this.#rebaser) return void this.#keep(edit, false);
    for (const stack of [this.done, this.undone]) {
      // A step is dropped with all those below it on its stack.
      let count = stack.items.length;
      while (count > 0 && !conflicts(stack.items[count - 1], edit)) count--;
      if (count > 0) this.#drop(stack, count);
    }
  }

  #push(stack: UndoableList<Step>, step: Step): void {
    stack.push(step);
    // Not before the commit ends, as the step may yet join the one before it.
    atCommitEnd(() => this.#drop(stack, stack.items.length - this.limit));
  }

  /** Drops the `count` steps that are furthest from the present, or none for a negative number. */
  #drop(stack: UndoableList<Step>, count: number): void {
    for (const step of stack.remove(0, count)) this.#log.release(step);
    atCommitEnd(this.publish);
  }

  undoOrRedo(method: 'undo' | 'redo'): boolean {
    const [from, to] = method === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const run = (): boolean => {
      const [step] = from.remove(from.items.length - 1, 1);
      const made = this.#reverse(step, method);
      // With `rebase`, others may have left the step nothing to do.
      const isDone = this.#hasReversed || !this.#rebaser;
      if (isDone) {
        // The step for the other stack consists of the edits that the reversal made, including
        // those inside removed values.
        const inverse = createStep(method === 'undo');
        for (const edit of made)
          if (!edit.node.derived && !roleHooks.passesOver?.(edit, edit.node, { undoes: true }))
            this.#log.record(inverse, this.#keep(edit));
        this.#push(to, inverse);
      }
      this.#log.release(step);
      this.#setOpen(undefined);
      this.#noteTrigger('travel');
      this.publish();
      return isDone;
    };
    while (from.items.length > 0) if (withoutTracking(() => transaction(run))) return true;
    return false;
  }

  /** Reverses the step's edits, and returns the edits that doing so made. */
  #reverse({ edits }: Step, method: string): Edit[] {
    this.#isReversing = true;
    this.#hasReversed = false;
    try {
      const resolved = edits.flatMap((edit) => edit.toReverse?.(method) ?? edit);
      return editsMadeBy(() => reverseEdits(resolved, method));
    } finally {
      this.#isReversing = false;
      this.#rebaser?.moves.clear();
    }
  }

  beginGroup(): () => void {
    if (this.#openGroups++ === 0) this.#groupId++;
    let ended = false;
    return () => {
      if (!ended) this.#openGroups--;
      ended = true;
    };
  }

  clear(): void {
    inCommit(() => {
      this.#drop(this.done, Infinity);
      this.#drop(this.undone, Infinity);
      this.#setOpen(undefined);
    });
  }
}

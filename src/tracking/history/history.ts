import { atCommitEnd, currentCommit, inCommit, type WithDispose } from '../../core/ports/commits';
import type { Edit } from '../../core/ports/edits';
import { requireNode, type Node } from '../../core/ports/graph';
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
import { requireWhole } from '../../util/errors';
import { createHandle } from '../handle';
import { StepLog } from './step-log';
import { createStep, type Step } from './steps';

export interface History extends WithDispose {
  /** Observed, as is `canRedo`: the history can be subscribed to. */
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Takes back the last step, and returns whether there was one. */
  undo(): boolean;
  redo(): boolean;
  /** Makes all commits one step until the function that it returns is called. */
  beginGroup(): () => void;
  clear(): void;
  dispose(): void;
}

/** Undo and redo for everything below `root`. It keeps the last `limit` steps. */
export function createHistory(
  root: object,
  { limit = 100 }: { readonly limit?: number } = {},
): History {
  const node = requireNode('createHistory', root);
  requireWhole('createHistory', 'limit', limit, 0);
  const timeline = new Timeline(node, limit, () => {
    history.canUndo = timeline.done.items.length > 0;
    history.canRedo = timeline.undone.items.length > 0;
  });
  const history = createHandle(
    { canUndo: false, canRedo: false },
    {
      undo: () => timeline.undoOrRedo('undo'),
      redo: () => timeline.undoOrRedo('redo'),
      beginGroup: () => timeline.beginGroup(),
      clear: () => timeline.clear(),
      dispose() {
        timeline.detach();
        timeline.clear();
      },
    },
  );
  return history;
}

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
  readonly step: Step;
  causeId: number;
  group: number;
}

/** The undo and redo stacks behind a `History`. It decides which step each edit belongs to. */
class Timeline {
  readonly done = new UndoableList<Step>();
  readonly undone = new UndoableList<Step>();
  readonly detach: () => void;
  readonly #log: StepLog;
  readonly #state: {
    open?: OpenStep;
    /**
     * Edits that listeners do not hear, such as checkpoints. They start no step, but join one if an
     * ordinary edit with the same cause follows.
     */
    waiting?: { causeId: number; edits: UndoableList<Edit> };
    trigger?: Trigger;
  } = { open: undefined, waiting: undefined, trigger: undefined };
  /** Whether an undo or redo is making its own edits. */
  #isReversing = false;
  #openGroups = 0;
  #groupId = 0;

  constructor(
    root: Node,
    readonly limit: number,
    readonly publish: () => void,
  ) {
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
    if (this.#isReversing || edit.node.derived) return;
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
    for (const step of steps) if (step) this.#log.record(step, edit);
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
    for (const quiet of edits.items) this.#log.record(step, quiet);
    this.#drop(this.undone, Infinity);
    this.#push(this.done, step);
    this.#setOpen({ step, causeId, group: group ?? -1 });
    return this.limit > 0 ? step : undefined;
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
    const conflicts = this.#log.stepsByKey.conflictsWith(edit);
    // A step is dropped with all those below it on its stack, which have lower serials. So starting
    // at the highest serial removes them in one go.
    for (const { undone, serial } of conflicts.sort((a, b) => b.serial - a.serial)) {
      const stack = undone ? this.undone : this.done;
      let count = 0;
      while (stack.items[count]?.serial <= serial) count++;
      this.#drop(stack, count);
    }
  }

  #push(stack: UndoableList<Step>, step: Step): void {
    stack.push(step);
    this.#drop(stack, stack.items.length - this.limit);
    atCommitEnd(this.publish);
  }

  /** Drops the `count` steps that are furthest from the present. */
  #drop(stack: UndoableList<Step>, count: number): void {
    if (count <= 0 || stack.items.length === 0) return;
    for (const step of stack.remove(0, count)) this.#log.release(step);
    atCommitEnd(this.publish);
  }

  undoOrRedo(method: 'undo' | 'redo'): boolean {
    const [from, to] = method === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    if (from.items.length === 0) return false;
    const run = (): void => {
      const [step] = from.remove(from.items.length - 1, 1);
      // The step for the other stack consists of the edits that the reversal made, including those
      // inside removed values.
      const inverse = createStep(method === 'undo');
      for (const edit of this.#reverse(step, method))
        if (!edit.node.derived && !roleHooks.passesOver?.(edit, edit.node, { undoes: true }))
          this.#log.record(inverse, edit);
      this.#log.release(step);
      this.#push(to, inverse);
      this.#setOpen(undefined);
      this.#noteTrigger('travel');
      this.publish();
    };
    withoutTracking(() => transaction(run));
    return true;
  }

  /** Reverses the step's edits, and returns the edits that doing so made. */
  #reverse({ edits }: Step, method: string): Edit[] {
    this.#isReversing = true;
    try {
      return editsMadeBy(() => reverseEdits(edits, method));
    } finally {
      this.#isReversing = false;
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
      this.publish();
    });
  }
}

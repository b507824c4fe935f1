import { requireSaver } from '../collections/calls';
import { spliceItems } from '../collections/splice';
import { atCommitEnd, commit, inCommit } from '../core/commit';
import type { Edit } from '../core/edit';
import { journal, onRollback, popOnRollback } from '../core/journal';
import type { Node } from '../core/node';
import { withReadHook } from '../core/read';
import { requireNode } from '../core/registry';
import { reverseEdits } from '../core/reverse';
import { attachGuard } from '../core/rollback';
import { transaction } from '../core/transaction';
import type { WithDispose } from '../core/unsubscribe';
import { requireWhole } from '../core/values';
import { createHandle } from './handle';
import { createStep, RemovedValues, type Step } from './steps';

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
    history.canUndo = timeline.done.length > 0;
    history.canRedo = timeline.undone.length > 0;
  });
  const history = createHandle(
    { canUndo: false, canRedo: false },
    {
      undo: () => timeline.travel('undo'),
      redo: () => timeline.travel('redo'),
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

/** What the listeners of a commit are responding to, when that is no edit of the user's. */
interface Trigger {
  readonly kind: 'external' | 'travel';
  readonly causeId: number;
  readonly commit: number;
}

class Timeline {
  readonly done: Step[] = [];
  readonly undone: Step[] = [];
  readonly detach: () => void;
  readonly #removed: RemovedValues;
  /** The step that edits join while they share its cause or its group. */
  #open: { step: Step; causeId: number; group: number } | undefined;
  /** Quiet edits, which belong to a step only if their commit goes on to make one. */
  #waitingEdits: { causeId: number; edits: Edit[] } | undefined;
  #trigger: Trigger | undefined;
  #travelling = false;
  #openGroups = 0;
  #group = 0;

  constructor(
    root: Node,
    readonly limit: number,
    readonly publish: () => void,
  ) {
    this.#removed = new RemovedValues(root, (edit, steps) => this.#see(edit, steps));
    this.detach = attachGuard(root, {
      deep: true,
      reverses: true,
      guard({ node, change }) {
        if (change.type === 'call' && !commit.external)
          requireSaver(node, change.method, 'a history');
      },
      see: (edit) => this.#see(edit),
    });
  }

  /** `holders` is given for an edit made out of the tree, which is no step of its own. */
  #see(edit: Edit, holders?: Step[]): void {
    if (this.#travelling || journal.rollingBack || edit.node.derived) return;
    const trigger = this.#trigger;
    const response =
      trigger?.causeId === commit.causeId && trigger.commit < commit.id && trigger.kind;
    // Once the user has a step among the causes, responses join it, whatever else was external.
    const isForeign = response === 'external' && this.#open?.causeId !== commit.causeId;
    if (commit.external || isForeign) return this.#discardConflicts(edit, !holders);
    // Both neighbours have to take back a response to an undo, as either may be next.
    const steps =
      holders ??
      (response === 'travel' ? [this.done.at(-1), this.undone.at(-1)] : [this.#stepFor(edit)]);
    for (const step of steps) if (step) this.#removed.record(step, edit);
  }

  #stepFor(edit: Edit): Step | undefined {
    const open = this.#open;
    const { causeId } = commit;
    const continues =
      open && (open.causeId === causeId || (this.#openGroups > 0 && open.group === this.#group));
    if (continues && open.step === this.done.at(-1)) {
      open.causeId = causeId;
      if (this.#openGroups > 0) open.group = this.#group;
      return open.step;
    }
    if (this.#waitingEdits?.causeId !== causeId) this.#waitingEdits = { causeId, edits: [] };
    const { edits } = this.#waitingEdits;
    if (edit.detail?.quiet) {
      edits.push(edit);
      popOnRollback(edits);
      return undefined;
    }
    const step = createStep(false);
    for (const quiet of edits) this.#removed.record(step, quiet);
    this.#drop(this.undone, Infinity);
    this.#push(this.done, step);
    this.#reopen({ step, causeId, group: this.#openGroups > 0 ? this.#group : -1 });
    return this.limit > 0 ? step : undefined;
  }

  #reopen(next: { step: Step; causeId: number; group: number } | undefined): void {
    const [open, waiting] = [this.#open, this.#waitingEdits];
    [this.#open, this.#waitingEdits] = [next, undefined];
    onRollback(() => ([this.#open, this.#waitingEdits] = [open, waiting]));
  }

  #noteTrigger(kind: Trigger['kind']): void {
    const trigger = this.#trigger;
    this.#trigger = { kind, causeId: commit.causeId, commit: commit.id };
    onRollback(() => (this.#trigger = trigger));
  }

  #discardConflicts(edit: Edit, inTree: boolean): void {
    if (edit.detail?.undo && !edit.detail.copied) return;
    // A listener that tags its response to the user's edit as external prompts nothing.
    if (inTree && commit.external && this.#open?.causeId !== commit.causeId)
      this.#noteTrigger('external');
    const conflicts = this.#removed.writers.conflictsWith(edit);
    // Serials rise along each stack, so the latest conflict takes the others with it.
    for (const { undone, serial } of conflicts.sort((a, b) => b.serial - a.serial)) {
      const stack = undone ? this.undone : this.done;
      let count = 0;
      while (stack[count]?.serial <= serial) count++;
      this.#drop(stack, count);
    }
  }

  #push(stack: Step[], step: Step): void {
    stack.push(step);
    popOnRollback(stack);
    this.#drop(stack, stack.length - this.limit);
    atCommitEnd(this.publish);
  }

  /** Drops the `count` steps that are furthest from the present. */
  #drop(stack: Step[], count: number): void {
    if (count <= 0 || stack.length === 0) return;
    const dropped = stack.splice(0, count);
    for (const step of dropped) this.#removed.release(step);
    onRollback(() => spliceItems(stack, 0, 0, dropped));
    atCommitEnd(this.publish);
  }

  travel(method: 'undo' | 'redo'): boolean {
    const [from, to] = method === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    if (from.length === 0) return false;
    const run = (): void => {
      const step = from.pop()!;
      onRollback(() => from.push(step));
      const start = journal.edits.length;
      this.#travelling = true;
      try {
        reverseEdits(step.edits, method);
      } finally {
        this.#travelling = false;
      }
      // The way back is what the reversal itself wrote, in the tree or out of it.
      const back = createStep(method === 'undo');
      for (const edit of journal.edits.slice(start))
        if (!edit.node.derived) this.#removed.record(back, edit);
      this.#removed.release(step);
      this.#push(to, back);
      this.#reopen(undefined);
      this.#noteTrigger('travel');
      this.publish();
    };
    withReadHook(null, () => transaction(run));
    return true;
  }

  beginGroup(): () => void {
    if (this.#openGroups++ === 0) this.#group++;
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
      this.#reopen(undefined);
      this.publish();
    });
  }
}

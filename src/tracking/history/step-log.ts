import { HiddenParent, type Edit } from '../../core/ports/edits';
import { nodeOf, selfAndAncestors, timesHeld, type Node } from '../../core/ports/graph';
import { onRollback, UndoableMap } from '../../core/ports/taking-back';
import { forEachItem } from '../../util/arrays';
import { StepsByKey, type Step } from './steps';

/**
 * Puts edits into steps, and keeps watching the values that those edits removed. Such a value may be
 * edited while it is out of the tree, and putting it back is right only if that edit is taken back too.
 */
export class StepLog {
  readonly stepsByKey = new StepsByKey();
  readonly #removed = new HiddenParent((edit) => this.#seeRemoved(edit), true);
  /** For each removed value, the steps whose reversal would put it back. */
  readonly #holders = new UndoableMap<Node, UndoableMap<Step, true>>();

  /** `onOutsideEdit` gets each edit made out of the tree, with the steps that would next bring it back. */
  constructor(
    readonly root: Node,
    readonly onOutsideEdit: (edit: Edit, steps: Step[]) => void,
  ) {}

  record(step: Step, edit: Edit): void {
    step.edits.push(edit);
    this.stepsByKey.note(step);
    onRollback(() => {
      this.stepsByKey.forget(step);
      step.edits.pop();
      if (step.edits.length > 0) this.stepsByKey.note(step);
    });
    forEachRemoved(edit, (child) => {
      // What was only moved within its container, as by a sort, is still in sight.
      if (timesHeld(edit.node, child) > 0) return;
      if (!this.#holders.has(child)) {
        this.#holders.set(child, new UndoableMap());
        this.#removed.add(child);
      }
      this.#holders.get(child)!.set(step, true);
    });
  }

  /** Call when a step has left the history. */
  release(step: Step): void {
    for (const edit of this.#holders.size > 0 ? step.edits : []) {
      forEachRemoved(edit, (child) => {
        const holders = this.#holders.get(child);
        if (!holders?.delete(step) || holders.size > 0) return;
        this.#holders.delete(child);
        this.#removed.remove(child);
      });
    }
    this.stepsByKey.forget(step);
    onRollback(() => this.stepsByKey.note(step));
  }

  #seeRemoved(edit: Edit): void {
    /** The latest step that waits to be undone, and the latest that waits to be redone. */
    const latest = new Map<boolean, Step>();
    for (const node of selfAndAncestors(edit.node)) {
      // It is in the tree as well, where the history's own tap sees it.
      if (node === this.root) return;
      for (const step of this.#holders.get(node)?.keys() ?? []) {
        if (step.serial > (latest.get(step.undone)?.serial ?? -1)) latest.set(step.undone, step);
      }
    }
    this.onOutsideEdit(edit, [...latest.values()]);
  }
}

function forEachRemoved({ change }: Edit, visit: (child: Node) => void): void {
  forEachItem(
    change.type === 'splice' ? change.removed : 'oldValue' in change ? [change.oldValue] : [],
    (value) => {
      const child = nodeOf(value);
      if (child) visit(child);
    },
  );
}

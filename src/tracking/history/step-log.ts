import { HiddenParent, type Edit, type KeyedChange } from '../../core/ports/edits';
import { nodeOf, selfAndAncestors, timesHeld, type Node } from '../../core/ports/graph';
import { onRollback, UndoableMap } from '../../core/ports/taking-back';
import { roleHooks } from '../../data/roles';
import { forEachItem } from '../../util/arrays';
import type { KeptEdit, Step } from './steps';

/**
 * Records edits in steps, and keeps watching the values that those edits removed. Such a value may
 * be edited while it is out of the tree, and an undo that puts it back has to reverse that edit
 * too.
 */
export class StepLog {
  readonly #removed = new HiddenParent((edit) => this.#seeRemoved(edit), true);
  /** For each removed value, the steps whose reversal would put it back. */
  readonly #restoringSteps = new UndoableMap<Node, UndoableMap<Step, true>>();

  /**
   * `onOutsideEdit` gets each edit inside a removed value, with the nearest undo step and the
   * nearest redo step that would bring that value back.
   */
  constructor(
    readonly root: Node,
    readonly onOutsideEdit: (edit: Edit, steps: Step[]) => void,
  ) {}

  record(step: Step, edits: readonly KeptEdit[]): void {
    const { length } = step.edits;
    onRollback(() => {
      step.edits.length = length;
      step.indexed = 0;
    });
    for (const edit of edits) {
      step.edits.push(edit);
      forEachRemoved(edit, (child) => {
        // A value that only moved within its container, as in a sort, has not been removed.
        if (timesHeld(edit.node, child) > 0) return;
        if (!this.#restoringSteps.has(child)) {
          this.#restoringSteps.set(child, new UndoableMap());
          this.#removed.add(child);
        }
        this.#restoringSteps.get(child)!.set(step, true);
      });
    }
  }

  /** Call when a step has left the history. */
  release(step: Step): void {
    for (const edit of this.#restoringSteps.size > 0 ? step.edits : []) {
      forEachRemoved(edit, (child) => {
        const steps = this.#restoringSteps.get(child);
        if (!steps?.delete(step) || steps.size > 0) return;
        this.#restoringSteps.delete(child);
        this.#removed.remove(child);
      });
    }
  }

  #seeRemoved(edit: Edit): void {
    const isNoDataOf = (root?: Node): unknown =>
      roleHooks.passesOver?.(edit, root, { undoes: true });
    if (isNoDataOf()) return;
    /** The latest restoring step on each of the two stacks, keyed by `Step.undone`. */
    const latest = new Map<boolean, Step>();
    for (const node of selfAndAncestors(edit.node)) {
      // The edited node is also in the tree, so the history's own tap sees this edit.
      if (node === this.root && !isNoDataOf(node)) return;
      for (const step of this.#restoringSteps.get(node)?.keys() ?? []) {
        if (step.serial > (latest.get(step.undone)?.serial ?? -1)) latest.set(step.undone, step);
      }
    }
    this.onOutsideEdit(edit, [...latest.values()]);
  }
}

function forEachRemoved({ node, change }: Edit, visit: (child: Node) => void): void {
  forEachItem(
    change.type === 'splice' ? change.removed : 'oldValue' in change ? [change.oldValue] : [],
    (value) => {
      const child = nodeOf(value);
      if (child && !node.roles?.pointsAt((change as KeyedChange).key, value)) visit(child);
    },
  );
}

/** The steps of a history, and the removed values that they keep watch over. */
import type { Edit } from '../core/edit';
import { onRollback, popOnRollback } from '../core/journal';
import { linkChild, unlinkChild } from '../core/links';
import { InstanceNode, type Node } from '../core/node';
import { linkOf, parentsOf } from '../core/parents';
import { nodeOf } from '../core/registry';
import { isReorder } from '../core/reverse';
import { attachTap } from '../core/tap';
import { forEachItem } from '../core/values';

export interface Step {
  readonly edits: Edit[];
  /** Whether it waits to be redone, rather than undone. */
  readonly undone: boolean;
  readonly serial: number;
  /** What its edits took out of their containers, and reversing them will put back. */
  readonly removed: Node[];
  /** How many of its edits `Writers` has listed. */
  indexed: number;
}

let serial = 0;

export function createStep(undone: boolean): Step {
  return { edits: [], undone, serial: serial++, removed: [], indexed: 0 };
}

/** Stands for the key of an edit that may affect any. */
const ANY_KEY: unique symbol = Symbol();

function keyOf({ change }: Edit): unknown {
  return 'key' in change ? change.key : ANY_KEY;
}

/** Which steps wrote each key. They are listed only once asked for, as most histories never ask. */
export class StepsByKey {
  readonly #byNode = new Map<Node, Map<unknown, Set<Step>>>();
  readonly #unlisted = new Set<Step>();

  /** The step has edits that may not be listed. */
  note(step: Step): void {
    this.#unlisted.add(step);
  }

  forget(step: Step): void {
    this.#unlisted.delete(step);
    while (step.indexed > 0) {
      const edit = step.edits[--step.indexed];
      const byKey = this.#byNode.get(edit.node);
      const steps = byKey?.get(keyOf(edit));
      if (steps?.delete(step) && steps.size === 0) byKey!.delete(keyOf(edit));
      if (byKey?.size === 0) this.#byNode.delete(edit.node);
    }
  }

  /** The steps that it would be wrong to reverse after `edit`: both wrote one key, or one array. */
  conflictsWith(edit: Edit): Step[] {
    for (const step of this.#unlisted) this.#list(step);
    this.#unlisted.clear();
    const byKey = this.#byNode.get(edit.node);
    if (!byKey || isReorder(edit)) return [];
    const keys = keyOf(edit) === ANY_KEY ? [...byKey.keys()] : [keyOf(edit), ANY_KEY];
    return keys.flatMap((key) => [...(byKey.get(key) ?? [])]);
  }

  #list(step: Step): void {
    while (step.indexed < step.edits.length) {
      const edit = step.edits[step.indexed++];
      if (isReorder(edit)) continue;
      const byKey = this.#byNode.get(edit.node) ?? new Map<unknown, Set<Step>>();
      byKey.set(keyOf(edit), (byKey.get(keyOf(edit)) ?? new Set<Step>()).add(step));
      this.#byNode.set(edit.node, byKey);
    }
  }
}

/**
 * Watches the values that steps removed. One may be edited while it is out of the tree, and
 * putting it back is only right if that edit is taken back too.
 */
export class RemovedValues {
  readonly writers = new StepsByKey();
  readonly #node = new InstanceNode({});
  readonly #holders = new Map<Node, Set<Step>>();
  #detach: (() => void) | undefined;

  /** `onStray` gets each edit made out of the tree, with the steps that would next bring it back. */
  constructor(
    readonly root: Node,
    readonly onStray: (edit: Edit, steps: Step[]) => void,
  ) {}

  /** Adds the edit to the step, and holds on to what it removed. */
  record(step: Step, edit: Edit): void {
    const { change, node } = edit;
    step.edits.push(edit);
    this.writers.note(step);
    onRollback(() => {
      this.writers.forget(step);
      step.edits.pop();
      if (step.edits.length > 0) this.writers.note(step);
    });
    const keep = (value: unknown): void => {
      const child = nodeOf(value);
      // What was only moved within its container, as by a sort, is still in sight.
      if (!child || linkOf(child, node) || this.#holders.get(child)?.has(step)) return;
      step.removed.push(child);
      this.#hold(step, child);
      popOnRollback(step.removed);
      onRollback(() => this.#letGo(step, child));
    };
    if (change.type === 'splice') forEachItem(change.removed, keep);
    else if ('oldValue' in change) keep(change.oldValue);
  }

  release(step: Step): void {
    for (const child of step.removed) this.#letGo(step, child);
    this.writers.forget(step);
    onRollback(() => {
      this.writers.note(step);
      for (const child of step.removed) this.#hold(step, child);
    });
  }

  #hold(step: Step, child: Node): void {
    this.#detach ??= attachTap(this.#node, {
      deep: true,
      reverses: true,
      see: (edit) => this.#see(edit),
    });
    if (!this.#holders.has(child)) {
      this.#holders.set(child, new Set());
      linkChild(this.#node, child.target, undefined);
    }
    this.#holders.get(child)!.add(step);
  }

  #letGo(step: Step, child: Node): void {
    const holders = this.#holders.get(child);
    if (!holders?.delete(step) || holders.size > 0) return;
    this.#holders.delete(child);
    unlinkChild(this.#node, child.target);
    if (this.#holders.size > 0) return;
    this.#detach!();
    this.#detach = undefined;
  }

  #see(edit: Edit): void {
    const above = new Set([edit.node]);
    for (const node of above) {
      if (node === this.root) return;
      for (const parent of parentsOf(node)) above.add(parent);
    }
    const latest = new Map<boolean, Step>();
    for (const node of above) {
      for (const step of this.#holders.get(node) ?? []) {
        if (step.serial > (latest.get(step.undone)?.serial ?? -1)) latest.set(step.undone, step);
      }
    }
    this.onStray(edit, [...latest.values()]);
  }
}

/** The steps of a history, and which of them wrote what. */
import { isReorder, type Edit } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';

export interface Step {
  readonly edits: Edit[];
  /** Whether it waits to be redone, rather than undone. */
  readonly undone: boolean;
  /** Rises with each step that is created. */
  readonly serial: number;
  /** How many of its edits `StepsByKey` has indexed. */
  indexed: number;
}

let serial = 0;

export function createStep(undone: boolean): Step {
  return { edits: [], undone, serial: serial++, indexed: 0 };
}

/** Stands in for the key of a splice or a call, which may affect any key of its node. */
const ANY_KEY: unique symbol = Symbol();

function editedKey({ change }: Edit): unknown {
  return 'key' in change ? change.key : ANY_KEY;
}

/**
 * An index of the steps that wrote each key of each node. It is filled in on demand, as only an
 * external edit needs it and most histories never see one.
 */
export class StepsByKey {
  readonly #byNode = new Map<Node, Map<unknown, Set<Step>>>();
  readonly #unindexed = new Set<Step>();

  /** Notes that the step may have edits that are not indexed yet. */
  note(step: Step): void {
    this.#unindexed.add(step);
  }

  forget(step: Step): void {
    this.#unindexed.delete(step);
    while (step.indexed > 0) {
      const edit = step.edits[--step.indexed];
      const byKey = this.#byNode.get(edit.node);
      const steps = byKey?.get(editedKey(edit));
      if (steps?.delete(step) && steps.size === 0) byKey!.delete(editedKey(edit));
      if (byKey?.size === 0) this.#byNode.delete(edit.node);
    }
  }

  /** The steps that it would be wrong to reverse after `edit`: both wrote one key, or one array. */
  conflictsWith(edit: Edit): Step[] {
    for (const step of this.#unindexed) this.#index(step);
    this.#unindexed.clear();
    const byKey = this.#byNode.get(edit.node);
    if (!byKey || isReorder(edit)) return [];
    const keys = editedKey(edit) === ANY_KEY ? [...byKey.keys()] : [editedKey(edit), ANY_KEY];
    return keys.flatMap((key) => [...(byKey.get(key) ?? [])]);
  }

  #index(step: Step): void {
    while (step.indexed < step.edits.length) {
      const edit = step.edits[step.indexed++];
      if (isReorder(edit)) continue;
      const byKey = this.#byNode.get(edit.node) ?? new Map<unknown, Set<Step>>();
      byKey.set(editedKey(edit), (byKey.get(editedKey(edit)) ?? new Set<Step>()).add(step));
      this.#byNode.set(edit.node, byKey);
    }
  }
}

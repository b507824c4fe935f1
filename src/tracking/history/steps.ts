/** The steps of a history, and which of them wrote what. */
import { isReorder, type Change, type Edit, type SpliceChange } from '../../core/ports/edits';
import { nodeOf, type Node } from '../../core/ports/graph';
import { isObject } from '../../util/values';

/** An edit as a step keeps it, which may be in a form of the history's own. */
export interface KeptEdit extends Edit {
  /** Gives the edits to reverse in its place, when the step's turn has come. */
  readonly toReverse?: (method: string) => Edit[];
}

/**
 * Stands in for `edit`, or a part of it, and keeps none of its values but `removed`. Those are what
 * reversing it would bring back, and they are listed as those of a splice.
 */
export function standIn(
  edit: Edit,
  removed: readonly unknown[],
  toReverse: KeptEdit['toReverse'],
): KeptEdit {
  return {
    node: edit.node,
    change: { type: 'splice', key: writtenKey(edit), removed } as Partial<Change>,
    toReverse,
  } as KeptEdit;
}

/** An edit that is reversed by calling `undo`. */
export function reversedBy(undo: () => void): Edit {
  return { detail: { undo } } as Edit;
}

function writtenKey({ change }: Edit): unknown {
  const {
    method,
    index = method,
    key = index,
  } = change as Partial<SpliceChange> & { key?: unknown };
  return key;
}

/** A text that is the same for two steps if they wrote the same keys of the same values. */
export function keysWrittenBy({ edits }: Step): string {
  const names = edits.map((edit) => {
    const key = writtenKey(edit);
    return `${edit.node.serial} ${String(isObject(key) ? nodeOf(key)?.serial : key)}`;
  });
  return [...new Set(names)].sort().join();
}

export interface Step {
  readonly edits: KeptEdit[];
  /** Whether it waits to be redone, rather than undone. */
  readonly undone: boolean;
  /** Rises with each step that is created. */
  readonly serial: number;
  /**
   * The keys that its first `indexed` edits wrote. They are listed on demand, as only an external
   * edit needs them and most histories never see one.
   */
  keysByNode?: Map<Node, Set<unknown>>;
  indexed: number;
}

let serial = 0;

export function createStep(undone: boolean): Step {
  return { edits: [], undone, serial: serial++, indexed: 0 };
}

/** Stands in for the key of a splice or a call, which may affect any key of its node. */
export const ANY_KEY: unique symbol = Symbol();

function editedKey({ change }: Edit): unknown {
  return 'key' in change ? change.key : ANY_KEY;
}

/** Whether it would be wrong to reverse the step after `edit`: both wrote one key, or one array. */
export function conflicts(step: Step, edit: Edit): boolean {
  if (step.indexed === 0) step.keysByNode = new Map();
  const byNode = step.keysByNode!;
  while (step.indexed < step.edits.length) {
    const own = step.edits[step.indexed++];
    if (!isReorder(own))
      byNode.set(own.node, (byNode.get(own.node) ?? new Set()).add(editedKey(own)));
  }
  const keys = byNode.get(edit.node);
  const key = editedKey(edit);
  return !!keys && (key === ANY_KEY || keys.has(key) || keys.has(ANY_KEY));
}

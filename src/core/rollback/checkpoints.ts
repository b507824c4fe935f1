/** No record says how to take back what user code changes, so a checkpoint keeps the way back. */
import type { Key } from '../../util/values';
import type { UpdateChange } from '../change';
import { inCommit } from '../commit/commit';
import { callChange, type Edit } from '../commit/edit';
import { peekAt, runSetter } from '../commit/setters';
import { announceChange } from '../commit/write';
import type { InPlaceNode, Node } from '../graph/node';
import { keepingRanks } from './key-order';
import { restoreState, saveState } from './saved-state';
import { withSavepoint } from './savepoint';

/** It goes on record ahead of the code's own writes, so that it is used after they are reversed. */
export function addCheckpoint({ node, change }: Edit, accessor?: PropertyDescriptor): void {
  const undo = accessor
    ? undoOfSetter(node, accessor, change as UpdateChange<Key>)
    : node.saver && undoOfCall(node);
  if (undo) announceChange(node, change, { quiet: true, undo });
}

function undoOfCall(node: Node): () => void {
  const data = saveState(node);
  return () => keepingRanks((node as InPlaceNode).contents, () => restoreState(node, data));
}

function undoOfSetter(
  node: Node,
  accessor: PropertyDescriptor,
  { key, oldValue }: UpdateChange<Key>,
): () => void {
  return () => {
    if (Object.is(peekAt(node, accessor), oldValue)) return;
    inCommit(() => runBareSetter(node, key, accessor, oldValue));
  };
}

/**
 * Runs a setter for the sake of the state that it keeps out of sight. Its heard writes are dropped.
 */
export function runBareSetter(
  node: Node,
  key: Key,
  accessor: PropertyDescriptor,
  value: unknown,
): void {
  runSetter(node, key, accessor, value, (set) => withSavepoint(set, () => true));
}

/**
 * Tells histories that a copy has taken the node's place, so that reversing its edits would not
 * show.
 */
export function announceCopied(node: Node): void {
  announceChange(node, callChange(node.target, 'copy', []), {
    quiet: true,
    copied: true,
    undo() {},
  });
}

import type { WithDispose } from '../../core/ports/commits';
import { requireNode } from '../../core/ports/graph';
import { requireWhole } from '../../util/errors';
import { createHandle } from '../handle';
import { Timeline } from './timeline';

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

interface HistoryOptions {
  /** How many steps to keep. */
  readonly limit?: number;
  /** Whether external commits leave all steps in place, so that undo works round them. */
  readonly rebase?: boolean;
  /**
   * A commit that writes the same keys as the last step, within this many milliseconds, joins it.
   */
  readonly mergeWithin?: number;
}

/** Undo and redo for everything below `root`. */
export function createHistory(
  root: object,
  { limit = 100, rebase = false, mergeWithin = 0 }: HistoryOptions = {},
): History {
  const node = requireNode('createHistory', root);
  requireWhole('createHistory', 'limit', limit, 0);
  requireWhole('createHistory', 'mergeWithin', mergeWithin, 0);
  const timeline = new Timeline(node, limit, rebase, mergeWithin, () => {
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

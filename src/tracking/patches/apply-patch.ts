import type { Tag } from '../../core/ports/commits';
import { requireNode } from '../../core/ports/graph';
import { withoutTracking } from '../../core/ports/reads';
import { spliceAt } from '../../data/items';
import { bringIn } from '../../data/roles';
import { withHoles } from '../../util/diff';
import { reasonOf, wrongArgument } from '../../util/errors';
import { formatPath } from '../../util/pointer';
import { TooMuchData } from '../json/walk';
import { parseOperation, type Operation } from './operations';
import type { Patch } from './patch';
import { DraftPatcher, LivePatcher } from './patcher';
import { endOfStretch, itemIndexOf, MIN_STRETCH } from './stretches';

/** Applies patches of either format in place, in one commit: all of them, or on an error none. */
export function applyPatch(root: object, patches: readonly Patch[], tag?: Tag): void {
  const node = requireNode('applyPatch', root);
  if (!Array.isArray(patches)) throw wrongArgument('applyPatch', 'an array of operations', patches);

  /** Runs `step`, and adds the operation's index and path to any error that it throws. */
  function inOperation<R>(index: number, step: () => R): R {
    try {
      return step();
    } catch (cause) {
      const { path } = Object(patches[index]);
      const where =
        typeof path === 'string' || Array.isArray(path) ? ` at ${formatPath(path)}` : '';
      const Type = [RangeError, TypeError].find((each) => cause instanceof each) ?? Error;
      const reason = reasonOf(cause);
      throw new Type(`applyPatch() failed in operation ${index}${where}: ${reason}`, { cause });
    }
  }

  /**
   * Does a dry run on a draft, to refuse a patch that copies too much. Copies of copies grow so
   * fast that the real run could fill the heap before it reached the limit.
   */
  function countCopies(operations: Operation[]): void {
    const draft = new DraftPatcher(root);
    try {
      operations.forEach((operation, index) => inOperation(index, () => draft.perform(operation)));
    } catch (error) {
      // Any other error is left for the real run to report.
      if ((error as Error).cause instanceof TooMuchData) throw error;
    }
  }

  function applyAll(operations: Operation[]): void {
    const patcher = new LivePatcher(root);
    const apply = (index: number): void =>
      inOperation(index, () => patcher.perform(operations[index]));
    for (let index = 0; index < operations.length;) {
      const end = endOfStretch(operations, index);
      const isLong = end - index > MIN_STRETCH;
      // A long stretch becomes one splice, except for three operations that are applied singly. The
      // first may be a repeat for a shared child, which has to be skipped. The second checks that
      // the path and index are valid. The last may be repeated by the operation that follows.
      if (isLong) {
        apply(index++);
        apply(index++);
      }
      const array = isLong && patcher.arrayOf(operations[index]);
      if (array) {
        const middle = operations.slice(index, end - 1);
        const isAdding = middle[0].op === 'add';
        const added = withHoles(
          isAdding
            ? middle.map((each, at) => inOperation(index + at, () => patcher.checkedValue(each)))
            : [],
        );
        const start = itemIndexOf(middle.at(isAdding ? 0 : -1)!);
        inOperation(index, () =>
          spliceAt(array, 'applyPatch', start, middle.length - added.length, added),
        );
        index = end - 1;
      }
      while (index < end) apply(index++);
    }
    inOperation(operations.length - 1, () => patcher.finish());
  }

  withoutTracking(() => {
    const operations = Array.from(patches, (patch, index) =>
      inOperation(index, () => parseOperation(patch)),
    );
    if (operations.filter(({ op }) => op === 'copy').length > 1) countCopies(operations);
    bringIn(node, () => applyAll(operations), tag);
  });
}

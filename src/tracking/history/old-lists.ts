/**
 * Keeps `rows = [...rows, row]` cheap to remember. A step would hold the whole old list, and watch
 * each of its items. It holds a plain copy instead, which the steps of a growing list share.
 */
import type { Change, Edit, UpdateChange } from '../../core/ports/edits';
import { countParents, isObserved, nodeOf, timesHeld, type Node } from '../../core/ports/graph';
import { holdOnTo, isRegularArray, itemsOf, rawItems, spliceAt } from '../../data/items';
import { adopt } from '../../owners/adopt';
import { copyItems } from '../../util/arrays';
import { withHoles } from '../../util/diff';
import { spliceItems } from '../../util/splice';
import { weakly, type Weak } from '../../util/weak';
import { reversedBy, standIn, type KeptEdit } from './steps';

/** A list up to this long is kept as it is. */
const SHORT = 500;

/** For a list, the copy of the one that it has replaced. */
const copies = new WeakMap<Node, Weak<unknown[]>>();

/** What to keep in place of `edit`, if it has replaced a long list that nothing else holds. */
export function withoutOldList(edit: Edit): KeptEdit[] | undefined {
  const { type, key, oldValue, value } = edit.change as UpdateChange;
  const old = nodeOf(oldValue);
  const next = nodeOf(value);
  if (!edit.store || !next || !isRegularArray(old) || countParents(old) > 0) return;
  const items = itemsOf(old.target);
  if (items.length <= SHORT) return;
  let copy = copies.get(old)?.deref();
  if (copy?.every((item, at) => Object.is(item, items[at])))
    spliceItems(copy, 0, copy.length, items);
  else copy = items;
  copies.set(next, weakly(copy));
  const removed = items.filter((item) => isObserved(item) && !timesHeld(next, nodeOf(item)!));
  return [
    standIn(
      edit,
      removed,
      restorer({ ...edit, change: { type, key } } as Edit, holdOnTo(old), copy, items.length),
    ),
  ];
}

/** This stands apart so that its closure keeps nothing else alive. */
function restorer(
  edit: Edit,
  old: Weak<Node>,
  copy: readonly unknown[],
  length: number,
): KeptEdit['toReverse'] {
  return (method) => {
    const items = withHoles(copy.slice(0, length));
    // If the old list has been collected, nobody can tell a new one from it.
    const list = old.deref() ?? nodeOf(adopt(copyItems(items)))!;
    return [
      { ...edit, change: { ...edit.change, oldValue: list.target } as Change },
      // It may have been edited since it was replaced.
      reversedBy(() => spliceAt(list, method, 0, rawItems(list.target).length, items)),
    ];
  };
}

/**
 * Records the edits made while the stored state is still loading, so that they can be made again on
 * top of it.
 */
import { cloneInto } from '../../copying/clone';
import { deepEqual } from '../../copying/equal';
import { newValueOf, type Change, type Edit } from '../../core/ports/edits';
import { nodeOf, pathOf, type Node, type Route } from '../../core/ports/graph';
import { reverseEdits, UndoableList, UndoableMap } from '../../core/ports/taking-back';
import { rawItems, spliceAt } from '../../data/items';
import { isEntryEdit, storeEntry, writeField } from '../../data/write';
import type { NativePatch } from '../../tracking/patches/patch';
import { snapshotOf } from '../../tracking/snapshots/snapshot';
import { formatPath } from '../../util/pointer';
import { isObject, type Key } from '../../util/values';

interface EarlyEdit {
  readonly edit: Edit;
  readonly path: unknown[];
  /**
   * Whether it can be replayed: an append or a write by key, with no array index on its path. Only
   * those mean the same whatever data was stored.
   */
  readonly isReplayable: boolean;
  readonly patches: NativePatch[];
}

export class EarlyEdits {
  readonly #list = new UndoableList<EarlyEdit>();
  /**
   * The values that replayable edits put into the state. Edits inside one are not recorded, as they
   * come along with the value.
   */
  readonly #addedValues = new UndoableMap<Node | undefined, true>();

  record(edit: Edit, route: Route): void {
    const { change, node } = edit;
    const path = pathOf(route);
    if (!path || edit.detail?.quiet) return;
    let byIndex = false;
    for (let step = route; step.below; step = step.below) {
      if (this.#addedValues.has(step.below.node)) return;
      byIndex ||= step.node.kind === 'array';
    }
    const isAppend =
      change.type === 'splice' &&
      change.removed.length === 0 &&
      change.index + change.added.length === rawItems(node.target).length;
    const isReplayable = !byIndex && (isAppend || 'key' in change);
    this.#list.push({ edit, path, isReplayable, patches: patchesOf(change, path) });
    for (const child of isReplayable ? valuesOf(change).map(nodeOf) : [])
      this.#addedValues.set(child, true);
  }

  /**
   * Reverses the edits under the top-level `keys`, or all edits without `keys`, so that loading
   * does not overwrite the values that they added. Returns a function that replays them, and that
   * in turn returns an error for any which it had to drop.
   */
  takeBack(root: Node, keys: Set<unknown> | undefined): () => Error | undefined {
    const reversed = this.#list.items.filter(
      ({ edit, path }) =>
        !keys || keys.has(path.length > 0 ? path[0] : (edit.change as { key?: unknown }).key),
    );
    const copies = new Map<unknown, object>();
    for (const { edit, isReplayable } of reversed)
      if (isReplayable) cloneInto(copies, valuesOf(edit.change));
    reverseEdits(
      reversed.map(({ edit }) => edit).filter(({ store }) => store),
      'load',
      true,
    );
    // The load may change an added value that contains part of the defaults. In that case the copy
    // made above is replayed instead.
    const intactValue = (value: unknown): unknown =>
      !copies.has(value) || deepEqual(value, copies.get(value)) ? value : copies.get(value);
    return () => {
      const patches = reversed.flatMap((early) =>
        replay(root, early, intactValue) ? [] : early.patches,
      );
      if (patches.length === 0) return undefined;
      const message =
        `Edits made before the stored state arrived were dropped, the first at ${formatPath(patches[0].path)}. ` +
        "They are in this error's patches. Await ready before editing by index.";
      return Object.assign(new Error(message), { patches });
    };
  }
}

function valuesOf(change: Change): unknown[] {
  if (change.type === 'splice') return change.added.filter(isObject);
  return 'value' in change ? [change.value] : [];
}

function replay(
  root: Node,
  { edit, path, isReplayable }: EarlyEdit,
  intactValue: (value: unknown) => unknown,
): boolean {
  const { change } = edit;
  let node: Node | undefined = root;
  for (const key of path) node = node && nodeOf(node.read(key));
  if (!isReplayable || node?.kind !== edit.node.kind || change.type === 'call') return false;
  if (change.type === 'splice') {
    spliceAt(node, change.method, rawItems(node.target).length, 0, change.added.map(intactValue));
    return true;
  }
  const value = node.kind === 'set' ? newValueOf(change) : intactValue(newValueOf(change));
  if (isEntryEdit(edit)) storeEntry(node, change.method, change.key, value);
  else writeField(node.target, change.key as Key, value);
  return true;
}

function patchesOf(change: Change, path: unknown[]): NativePatch[] {
  if (change.type === 'call') return [{ op: 'replace', path, value: snapshotOf(change.target) }];
  if (change.type === 'delete') return [{ op: 'remove', path: [...path, change.key] }];
  if (change.type !== 'splice') {
    const op = change.type === 'add' ? 'add' : 'replace';
    return [{ op, path: [...path, change.key], value: snapshotOf(change.value) }];
  }
  const { index, removed, added } = change;
  const patches = Array.from(removed, (): NativePatch => ({
    op: 'remove',
    path: [...path, index],
  }));
  for (let at = 0; at < added.length; at++) {
    const hole = at in added ? undefined : { hole: true as const };
    patches.push({ op: 'add', path: [...path, index + at], value: snapshotOf(added[at]), ...hole });
  }
  return patches;
}

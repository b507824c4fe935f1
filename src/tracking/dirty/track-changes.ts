import { deepEqual } from '../../copying/equal';
import { restore } from '../../copying/reconcile';
import type { Snapshot } from '../../copying/snapshot-types';
import { atCommitEnd, catchUp, currentCommit, type WithDispose } from '../../core/ports/commits';
import type { Edit } from '../../core/ports/edits';
import {
  nodeOf,
  pathOf,
  requireNode,
  snapshotSources,
  type Node,
  type Route,
} from '../../core/ports/graph';
import { DEEP, noteRead, withoutTracking } from '../../core/ports/reads';
import { onRollback, withoutHooks } from '../../core/ports/taking-back';
import { attachDataTap } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { wrongArgument } from '../../util/errors';
import { ABSENT, isObject } from '../../util/values';
import { createHandle } from '../handle';
import type { JsonPatch } from '../patches/patch';
import { peek } from '../patches/targets';
import { snapshotOf } from '../snapshots/snapshot';
import { changedPaths, netPatch } from './net-changes';
import { Overwrites } from './overwrites';

export interface Tracker<T> extends WithDispose {
  /** Whether the state, or the value at `path`, differs from what was last accepted. */
  isDirty(path?: readonly unknown[]): boolean;
  /** Where it differs. An array that gained, lost or moved items is named itself. */
  paths(): unknown[][];
  /** The RFC 6902 patch from what was last accepted to the state as it is. */
  patches(): JsonPatch[];
  /** Takes the state as saved: as it is now, or as it was in `snapshot`. */
  accept(snapshot?: Snapshot<T>): void;
  /** Puts back what was last accepted, the same objects in the same order. */
  revert(): void;
  dispose(): void;
}

/**
 * Stands in for the accepted snapshot while the state has had only external edits since it was
 * clean. The state then counts as accepted, whatever it is.
 */
const CURRENT: unique symbol = Symbol();

/** Compares `root` with the state last accepted. The tracker can be subscribed to. */
export function trackChanges<T extends object>(root: T): Tracker<T> {
  const node = requireNode('trackChanges', root);
  let accepted: unknown = CURRENT;
  /**
   * Paths that the last write to a key has changed, and the last splice. If the value at one of
   * them differs, the state is dirty without a full comparison.
   */
  const suspects: unknown[][][] = [];
  /** The edits since the state was last known to be clean. */
  let sinceClean: Overwrites | undefined = new Overwrites();
  /** The id of the external commit that found the state dirty, so that it checks only once. */
  let dirtyInCommit: number | undefined;
  /** Whether the open commit has edits to tell subscribers of. */
  let hasUnpublishedEdits = false;
  let disposed = false;

  const current = (): unknown => snapshotOf(root);
  const baseline = (): unknown => (accepted === CURRENT ? current() : accepted);
  const publish = (): void => void tracker.revision++;

  function setBaseline(next: unknown): void {
    const before = accepted;
    accepted = next;
    dirtyInCommit = undefined;
    sinceClean = next !== CURRENT && next === current() ? new Overwrites() : undefined;
    onRollback(() => ([accepted, sinceClean] = [before, undefined]));
  }

  function differsAt(path: readonly unknown[]): boolean {
    if (accepted === CURRENT) return false;
    return !deepEqual(valueAt(accepted, path), snapshotOf(valueAt(root, path)));
  }

  function differsBelow(path: readonly unknown[]): boolean {
    const isBelow = (suspect: unknown[]): boolean => path.every((key, at) => key === suspect[at]);
    return [...suspects.flat().filter(isBelow), path].some(differsAt);
  }

  function isDirty(): boolean {
    catchUp();
    if (sinceClean?.areAllPutBack) return false;
    if (differsBelow([])) return true;
    if (accepted !== CURRENT) sinceClean = new Overwrites();
    return false;
  }

  function query<R>(name: string, fn: () => R): R {
    if (disposed) throw new Error(`${name}() was called on a disposed tracker. Make a new one.`);
    noteRead(node, DEEP);
    noteRead(nodeOf(tracker)!, 'revision');
    return withoutTracking(fn);
  }

  const command = (name: string, fn: () => void): void => withoutTracking(() => query(name, fn));

  accepted = current();
  const detach = attachDataTap(node, {
    // This guard refuses nothing. It is used because it runs before the edit is stored, which is
    // the last chance to look at the old state.
    guard(edit) {
      if (edit.node.derived) return;
      if (!currentCommit.external) {
        if (accepted === CURRENT) setBaseline(current());
      } else if (accepted !== CURRENT && dirtyInCommit !== currentCommit.id) {
        if (!isDirty()) return setBaseline(CURRENT);
        dirtyInCommit = currentCommit.id;
        onRollback(() => (dirtyInCommit = undefined));
      }
    },
    see(edit, route) {
      sinceClean?.note(edit);
      if (edit.node.derived) return;
      suspects[+(edit.change.type === 'splice')] = editedPaths(edit, route);
      if (!hasUnpublishedEdits) onRollback(() => (hasUnpublishedEdits = false));
      hasUnpublishedEdits = true;
      atCommitEnd(publishEdits);
    },
    seeRollback: (edit) => sinceClean?.note(edit),
  });

  function publishEdits(): void {
    if (hasUnpublishedEdits) publish();
    hasUnpublishedEdits = false;
  }

  const tracker = createHandle(
    Object.defineProperty({ revision: 0 }, 'revision', { enumerable: false }),
    {
      isDirty(path: readonly unknown[] = []): boolean {
        if (!Array.isArray(path)) throw wrongArgument('isDirty', 'an array of keys', path);
        return query('isDirty', () => (path.length > 0 ? differsBelow(path) : isDirty()));
      },
      paths: () => query('paths', () => changedPaths(baseline(), current())),
      patches: () => query('patches', () => netPatch(baseline(), current())),
      accept: (snapshot?: unknown) =>
        command('accept', () => {
          if (snapshot !== undefined) requireSnapshotOf(node, snapshot);
          setBaseline(snapshot ?? current());
          publish();
        }),
      revert: () =>
        command('revert', () => withoutHooks(() => restore(node, baseline(), snapshotOf))),
      dispose(): void {
        disposed = true;
        accepted = sinceClean = undefined;
        detach();
      },
    },
  );
  return tracker;
}

function requireSnapshotOf(node: Node, snapshot: unknown): void {
  if (
    isObject(snapshot) ? snapshotSources.get(snapshot) === node : !isObject(savedForm(node.target))
  )
    return;
  throw wrongArgument(
    'accept',
    "a snapshot of the tracker's root",
    snapshot,
    'Take one with snapshot(root).',
  );
}

function editedPaths({ change }: Edit, route: Route): unknown[][] {
  const path = pathOf(route);
  // A splice that follows another may restore the length, but has then shifted the items.
  const keys =
    change.type === 'splice'
      ? ['length', change.index, change.index - 1]
      : 'key' in change
        ? [change.key]
        : [];
  // An object used as a Set's member or Map's key may have been replaced by an equal one. Only a
  // full comparison can tell, so such a path is of no use.
  return path ? keys.map((key) => [...path, key]).filter((each) => !each.some(isObject)) : [];
}

function valueAt(start: unknown, path: readonly unknown[]): unknown {
  let value = start;
  for (let at = 0; at < path.length && value !== ABSENT; at++)
    value = peek(savedForm(value), path[at]);
  return value;
}

import type { Snapshot, SourceOf } from '../../copying/snapshot-types';
import { catchUp } from '../../core/ports/commits';
import {
  nodeOf,
  nodeOfEitherForm,
  requireNode,
  snapshotSources,
  type Node,
} from '../../core/ports/graph';
import { DEEP, noteRead, withoutTracking } from '../../core/ports/reads';
import { release, retain } from '../../core/ports/writes';
import { isOpaque } from '../../data/opaque';
import { isObject } from '../../util/values';
import { SnapshotBuilder } from './builder';
import { cacheOf } from './cache';

/**
 * A frozen copy of `source` as it is now. It is the same object until something in it changes, and
 * shares all unchanged parts with the one before.
 */
export function snapshot<T extends object>(source: T): Snapshot<T> {
  if (isOwnSnapshot(source)) return source as Snapshot<T>;
  const node = (isObject(source) && nodeOfEitherForm(source)) || requireNode('snapshot', source);
  catchUp();
  noteRead(node, DEEP);
  return snapshotOf(node.target) as Snapshot<T>;
}

/**
 * True for a snapshot, and for a frozen `opaque` value, such as a reference's id without a target.
 */
export function isOwnSnapshot(value: unknown): boolean {
  if (!isObject(value)) return false;
  return (
    !!snapshotSources.get(value) ||
    (!nodeOfEitherForm(value) && Object.isFrozen(value) && isOpaque(value))
  );
}

/** The live value that a snapshot, or any part of one, was taken from. */
export function sourceOf<T = never, Part = Snapshot<T>>(
  part: Part,
): [T] extends [never] ? SourceOf<Part> : T;
export function sourceOf(part: unknown): unknown {
  if (!isObject(part)) return part;
  // What is not observed is held by reference, and so is its own source.
  return snapshotSources.get(part)?.target ?? part;
}

/** The snapshot of an observed value; any other value as it is. */
export function snapshotOf(value: unknown): unknown {
  const node = nodeOf(value);
  return node ? withoutTracking(() => snapshotOfNode(node)) : value;
}

function snapshotOfNode(node: Node): unknown {
  const cache = cacheOf(node);
  node.pickUpFields();
  cache.pin();
  return cache.fresh ? cache.value : new SnapshotBuilder().build(node);
}

/**
 * Like `snapshotOf`, but does not pin the value. It is for values that are about to be linked
 * anyway, whose pins would only push those of the user's own snapshots out of the limited list.
 */
export function unpinnedSnapshotOf(value: unknown): unknown {
  const node = nodeOf(value);
  if (!node || node.isLinked || node.isLeaf) return snapshotOf(value);
  retain(node);
  try {
    return snapshotOf(value);
  } finally {
    release(node);
  }
}

import { ABSENT } from '../../util/values';
import type { CallChange, Change, KeyedChange, SpliceChange } from '../change';
import type { BackingStore, Node } from '../graph/node';
import { commit } from './commit';

/** Edits, which are what taps see, and the records inside them, which are what listeners get. */

/** One change to one node. */
export interface Edit {
  readonly node: Node;
  /**
   * Where it was stored. Missing if user code made the change, as a wrapped method or a setter
   * does.
   */
  readonly store: BackingStore | undefined;
  /** The record, with an empty path. */
  readonly change: Change;
  readonly detail: EditDetail | undefined;
  /** The place in the key order that a deleted key had, if anything may want to put it back. */
  rank?: number;
}

/** What an unusual edit has to say beyond its record. */
export interface EditDetail {
  /**
   * Listeners do not hear it: only attributes or key order changed, or other records tell of it.
   */
  readonly quiet?: boolean;
  /** The property as it is to be defined, when it is more than a plain value. */
  readonly descriptor?: PropertyDescriptor;
  /** The property as it was. */
  readonly previous?: PropertyDescriptor;
  /** The place in the key order that an added key is to get back. */
  readonly rank?: number;
  /** A setter ran, and a replica must not repeat its other writes: they have edits of their own. */
  readonly bare?: boolean;
  /**
   * Makes the edit a checkpoint, which changes nothing. It comes before a change that user code
   * makes, and this function takes that change back. Only taps that reverse edits see it.
   */
  readonly undo?: () => void;
  /** On a checkpoint: a copy has taken the node's place, or one of its places. */
  readonly copied?: boolean;
}

export function createEdit(
  node: Node,
  store: BackingStore | undefined,
  change: Change,
  detail?: EditDetail,
): Edit {
  return { node, store, change, detail };
}

const path: readonly unknown[] = Object.freeze([]);

export function spliceChange(
  target: object,
  method: string,
  index: number,
  removed: readonly unknown[],
  added: readonly unknown[],
): SpliceChange {
  return { type: 'splice', target, path, method, origin: commit.origin, index, removed, added };
}

/** The record of `key` going from `oldValue` to `value`, either of which may be `ABSENT`. */
export function keyedChange(
  target: object,
  method: string,
  key: unknown,
  oldValue: unknown,
  value: unknown,
): KeyedChange {
  const { origin } = commit;
  if (oldValue === ABSENT) return { type: 'add', target, path, method, origin, key, value };
  if (value === ABSENT) return { type: 'delete', target, path, method, origin, key, oldValue };
  return { type: 'update', target, path, method, origin, key, value, oldValue };
}

export function callChange(target: object, method: string, args: readonly unknown[]): CallChange {
  return { type: 'call', target, path, method, origin: commit.origin, args };
}

export function oldValueOf(change: KeyedChange): unknown {
  return change.type === 'add' ? ABSENT : change.oldValue;
}

export function newValueOf(change: KeyedChange): unknown {
  return change.type === 'delete' ? ABSENT : change.value;
}

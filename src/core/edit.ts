import type { CallChange, Change, KeyedChange, SpliceChange } from './change';
import { commit } from './commit';
import type { BackingStore, Node } from './node';
import { ABSENT } from './values';

/** What an edit has to say beyond its record. */
export interface EditDetail {
  /** Seen by taps alone: attributes or order changed, which no record shows. */
  readonly quiet?: boolean;
  /** The property as it is to be defined, when it is more than a plain value. */
  readonly descriptor?: PropertyDescriptor;
  /** The property as it was. */
  readonly previous?: PropertyDescriptor;
  /** A copy has taken the node's place, or one of its places. */
  readonly copied?: boolean;
  /** The place in the key order that an added key is to get back. */
  readonly rank?: number;
  /** Marks a checkpoint, which changes nothing: it reverses what user code is about to do. */
  readonly undo?: () => void;
}

/** One change as taps see it. */
export interface Edit {
  readonly node: Node;
  /** Missing if user code made the write, as in a wrapped method or a setter. */
  readonly store: BackingStore | undefined;
  /** The record, with an empty path. */
  readonly change: Change;
  readonly detail: EditDetail | undefined;
  /** The place that a deleted key had, if anything may want to put it back. */
  rank: number | undefined;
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

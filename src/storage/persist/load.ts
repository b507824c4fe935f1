import { canBecome } from '../../copying/can-become';
import { cloneInto } from '../../copying/clone';
import { inCommit } from '../../core/ports/commits';
import { nodeOfEitherForm, type Node } from '../../core/ports/graph';
import { fieldsOf } from '../../data/fields';
import { entriesOf, kindOf } from '../../data/kinds';
import { bringIn } from '../../data/roles';
import { addFieldUnheard } from '../../data/write';
import { describe } from '../../util/errors';
import { isObject } from '../../util/values';
import { fillFrom } from '../fill';
import type { EarlyEdits } from './early-edits';

export interface LoadOptions {
  readonly early: EarlyEdits;
  readonly isPlain: boolean;
  /** Whether the root keeps the keys that the data lacks. If not, they are deleted. */
  readonly keepsRootKeys: boolean;
  onError(error: unknown): void;
  /**
   * Called with true before the load's own writes and with false after, so that they are not saved.
   */
  mute(on: boolean): void;
}

/**
 * Puts stored data into `root` in one external commit, with the early edits on top. If it throws,
 * nothing has changed.
 */
export function load(
  root: Node,
  stored: unknown,
  { early, isPlain, keepsRootKeys, onError, mute }: LoadOptions,
): void {
  if (!canBecome(root, stored)) {
    throw new TypeError(
      `Its data is ${describe(stored)}, but the state is ${describe(root.target)}.`,
    );
  }
  const { data, kept } = isPlain ? { data: stored, kept: new Map() } : revive(stored);
  const hasKeys = keepsRootKeys && kindOf(data) === 'object';
  const storedKeys = hasKeys ? new Set<unknown>(fieldsOf(data as object).keys()) : undefined;
  let dropped: Error | undefined;
  let loaded = false;

  function merge(): void {
    const replay = early.takeBack(root, storedKeys);
    for (const [key, value] of storedKeys && root.kind === 'object' ? fieldsOf(root.target) : []) {
      if (storedKeys!.has(key)) continue;
      addFieldUnheard(data as object, key, value);
    }
    fillFrom(root, data, {
      kept: [...kept.values()],
      showsSharing: true,
      keepsFunctions: true,
      hasDefaults: true,
    });
    dropped = replay();
  }

  try {
    inCommit(() => {
      mute(true);
      try {
        bringIn(root, merge, { external: true });
        loaded = true;
      } finally {
        mute(false);
      }
    });
  } catch (error) {
    // If the transaction succeeded, the error is a listener's, and the load still counts.
    if (!loaded) throw error;
    queueMicrotask(() => onError(error));
  }
  if (dropped) queueMicrotask(() => onError(dropped));
}

/**
 * Makes an observed copy of loaded data. Set members are observed too, or changes to one that was
 * observed when it was saved would go unnoticed from now on. Values that a codec or `migrate` has
 * already observed are `kept` as they are, as a copy would lack their #private fields.
 */
function revive(stored: unknown): { data: unknown; kept: Map<unknown, object> } {
  const kept = new Map<unknown, object>();
  const roots = [stored];
  const seen = new Set([stored]);
  function visit(value: unknown): void {
    if (!isObject(value) || value === stored) return;
    const target = nodeOfEitherForm(value)?.target;
    if (target) kept.set(target, target);
    else seen.add(value);
  }
  for (const value of seen as Set<object>) {
    const kind = kindOf(value);
    for (const [key, child] of kind ? entriesOf(value, kind) : []) {
      visit(key);
      visit(child);
      if (kind === 'set') roots.push(child);
    }
  }
  return { data: (cloneInto(new Map(kept), roots) as unknown[])[0], kept };
}

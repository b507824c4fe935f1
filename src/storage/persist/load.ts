import { cloneInto } from '../../copying/clone';
import { canBecome } from '../../copying/plan';
import { inCommit } from '../../core/ports/commits';
import { findNode, type Node } from '../../core/ports/graph';
import { transaction } from '../../core/ports/taking-back';
import { fieldsOf } from '../../data/fields';
import { entriesOf, kindOf } from '../../data/kinds';
import { addFieldUnheard } from '../../data/write';
import { describe } from '../../util/errors';
import { isObject } from '../../util/values';
import { fillFrom } from '../fill';
import type { EarlyEdits } from './early-edits';

export interface Loading {
  readonly early: EarlyEdits;
  /** Whether keys of the root that the data lacks stay. Otherwise they have been deleted. */
  readonly keepsRootKeys: boolean;
  onError(error: unknown): void;
  /** Is told when the writes are the load's own. */
  mute(on: boolean): void;
}

/**
 * Puts stored data into `root` in one external commit, with the early edits on top. If it throws,
 * nothing has changed.
 */
export function load(
  root: Node,
  stored: unknown,
  { early, keepsRootKeys, onError, mute }: Loading,
): void {
  if (!canBecome(root, stored)) {
    throw new TypeError(
      `Its data is ${describe(stored)}, but the state is ${describe(root.target)}.`,
    );
  }
  const { data, kept } = revive(stored);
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
        transaction(merge, { external: true });
        loaded = true;
      } finally {
        mute(false);
      }
    });
  } catch (error) {
    // A listener's error is no reason to distrust what was loaded.
    if (!loaded) throw error;
    queueMicrotask(() => onError(error));
  }
  if (dropped) queueMicrotask(() => onError(dropped));
}

/**
 * Makes loaded data observed. Set members are observed too, as one that was would otherwise change
 * unheard from now on. What codecs and `migrate` observed is kept: a copy would lack #private fields.
 */
function revive(stored: unknown): { data: unknown; kept: Map<unknown, object> } {
  const kept = new Map<unknown, object>();
  const parts = [stored];
  const met = new Set([stored]);
  function meet(value: unknown): void {
    if (!isObject(value) || value === stored) return;
    const target = findNode(value)?.target;
    if (target) kept.set(target, target);
    else met.add(value);
  }
  for (const value of met as Set<object>) {
    const kind = kindOf(value);
    for (const [key, child] of kind ? entriesOf(value, kind) : []) {
      meet(key);
      meet(child);
      if (kind === 'set') parts.push(child);
    }
  }
  return { data: (cloneInto(new Map(kept), parts) as unknown[])[0], kept };
}

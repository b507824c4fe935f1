import { inCommit } from '../../core/commit';
import type { Node } from '../../core/node';
import { findNode } from '../../core/registry';
import { transaction } from '../../core/transaction';
import { describe, isObject } from '../../core/values';
import { defineWritable } from '../../owners/adopt';
import { cloneInto } from '../../owners/clone';
import { dataOf } from '../../owners/equal';
import { entriesOf, kindOf } from '../../owners/inspect';
import { canBecome, Plan } from '../../owners/plan';
import type { EarlyEdits } from './early-edits';
import { Storable, type Codecs } from './storable';

/**
 * Puts stored data into `root` in one external commit, with the early edits on top. If it throws,
 * nothing has changed. `mute` is told when the writes are the load's own.
 */
export function load(
  root: Node,
  stored: unknown,
  early: EarlyEdits,
  onError: (error: unknown) => void,
  mute: (on: boolean) => void,
): void {
  if (!canBecome(root, stored)) {
    throw new TypeError(
      `Its data is ${describe(stored)}, but the state is ${describe(root.target)}.`,
    );
  }
  const { data, kept } = revive(stored);
  const hasKeys = kindOf(data) === 'object';
  const storedKeys = hasKeys ? new Set<unknown>(dataOf(data as object).keys()) : undefined;
  let dropped: Error | undefined;
  let loaded = false;

  function merge(): void {
    const replay = early.takeBack(root, storedKeys);
    for (const [key, value] of storedKeys ? dataOf(root.target) : []) {
      if (storedKeys!.has(key)) continue;
      defineWritable(findNode(data as object)!.raw, key, { value, enumerable: true });
    }
    const plan = new Plan(undefined);
    for (const value of kept.values()) plan.keep(value);
    plan.pair(root, data);
    plan.run();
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

/** Takes what is neither plain data nor to be taken apart: all that codecs and `migrate` built. */
const built: Codecs = {
  built: {
    test: (value) => !kindOf(value) || !!findNode(value as object),
    encode: () => null,
    decode: () => null,
  },
};

/**
 * Holds loaded data to the limits of writing, and makes it observed. Set members are observed too,
 * as one that was would otherwise change unheard from now on.
 */
function revive(stored: unknown): { data: unknown; kept: Map<unknown, object> } {
  const survey = new Storable(built);
  survey.copy(stored);
  const kept = new Map<unknown, object>();
  const parts = [stored];
  for (const value of survey.copies.keys()) {
    if (!isObject(value) || value === stored) continue;
    // A copy of an instance would lack its #private fields.
    if (findNode(value)) kept.set(value, value);
    else if (kindOf(value) === 'set')
      for (const [member] of entriesOf(value, 'set')) parts.push(member);
  }
  return { data: (cloneInto(new Map(kept), parts) as unknown[])[0], kept };
}

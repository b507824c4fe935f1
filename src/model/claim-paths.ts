/** Finds the path to a part of the data that a plan is working on, for an error. */
import type { Claim } from '../copying/pairs';
import type { PlanOptions } from '../copying/plan';
import type { Node } from '../core/ports/graph';
import { entriesOf, kindOfAny } from '../data/kinds';
import { ABSENT } from '../util/values';
import { pathTo } from './errors';

export interface ModelPlanOptions extends PlanOptions {
  /** Instances that a new root collection may take, in place of making others with their ids. */
  readonly spare?: readonly unknown[];
  /** The path to a key of the root, if that is not in the state. */
  pathAt?(key: unknown): unknown[];
}

/** The path to `key` of the claim's data. */
export function pathIn(
  { node, next, parentClaim }: Claim,
  key: unknown,
  options: ModelPlanOptions,
): unknown[] {
  if (parentClaim)
    return [...pathIn(parentClaim, keyOfChild(parentClaim, next, node), options), key];
  return options.pathAt?.(key) ?? [...pathTo(node), key];
}

/** Where the claim's data has `data`, or if that is a copy, where its node has `child`. */
export function keyOfChild({ node, next }: Claim, data: unknown, child?: Node): unknown {
  const kind = kindOfAny(next as object);
  const entries = [...entriesOf(next as object, kind)];
  const at = entries.findIndex(([, value]) => value === data);
  if (at >= 0) return kind === 'set' ? at : entries[at][0];
  const key = child ? node.locate(child.target, undefined) : ABSENT;
  return key === ABSENT ? '?' : key;
}

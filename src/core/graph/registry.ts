import { wrongArgument } from '../../util/errors';
import { createObjectMap } from '../../util/object-map';
import { isObject } from '../../util/values';
import type { Node } from './node';

/** Finds the node of a value. */

const nodesByRaw = /* @__PURE__ */ createObjectMap<Node>();

/** For each snapshot, the node that it was taken from. */
export const snapshotSources = /* @__PURE__ */ createObjectMap<Node>();

/** For each observed copy of data that could not be observed in place, that data. */
export const copiedFrom = new WeakMap<object, object>();

/**
 * A compiler that takes every iterable for an array would make the library lose data in silence.
 */
const isMiscompiled = [...new Set([0])][0] !== 0;

export function register<N extends Node>(node: N): N {
  if (isMiscompiled) throw new Error('notifying was compiled in loose mode. Leave it uncompiled.');
  nodesByRaw.set(node.raw, node);
  return node;
}

/** The node whose `raw` is `value`. */
export const nodeOfRaw: (value: object) => Node | undefined = nodesByRaw.get;

/** A private field on a Proxy is slow, so `PROBE in value` asks one of ours for its node. */
export const PROBE: unique symbol = Symbol();
let answered: Node | undefined;

/** How a Proxy's `has` trap hands its node to `nodeOfEitherForm`. */
export function answerProbe(node: Node): true {
  answered = node;
  return true;
}

/** The node of an observed value, or of the original that was adopted to make one. */
export function nodeOfEitherForm(value: object): Node | undefined {
  try {
    if (!(PROBE in value)) return nodeOfRaw(value);
  } catch {
    // A revoked Proxy throws at any question, but can be stored like anything else.
  }
  const node = answered;
  answered = undefined;
  // An object that inherits from our Proxy, or wraps it, passes the question on.
  return node?.target === value ? node : nodeOfRaw(value);
}

/** The node of an observed value. */
export function nodeOf(value: unknown): Node | undefined {
  const node = isObject(value) ? nodeOfEitherForm(value) : undefined;
  return node?.target === value ? node : undefined;
}

/** The original behind one of our Proxies, or the Proxy of an original. Both are one identity. */
export function otherFormOf(value: unknown): object | undefined {
  const node = isObject(value) && nodeOfEitherForm(value);
  if (!node || node.raw === node.target) return undefined;
  return value === node.raw ? node.target : node.raw;
}

/** Whether writes to `value` are heard. */
export function isObserved(value: unknown): boolean {
  return nodeOf(value) !== undefined;
}

export function requireNode(caller: string, value: unknown): Node {
  const node = nodeOf(value);
  if (node) return node;
  const remedy = 'Pass what observe() returns for it, or use hookSetters().';
  throw wrongArgument(caller, 'an observed value', value, remedy);
}

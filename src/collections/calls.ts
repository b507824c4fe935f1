/** Methods whose effect is unknown: each yields one `call` record. */
import { inCommit } from '../core/commit';
import { callChange } from '../core/edit';
import { journal } from '../core/journal';
import { childrenOf, relinkAll } from '../core/links';
import type { InstanceNode, Node, Saver } from '../core/node';
import { allOrNothing, onDemand } from '../core/on-demand';
import { withReadHook } from '../core/read';
import { findNode } from '../core/registry';
import { describe, isObject } from '../core/values';
import { announceChange, confirm, proposeChange } from '../core/write';
import type { Method } from './builtin';

export const savers = new WeakMap<Node, Saver>();

/** The instances that are inside a wrapped method, whose inner calls yield no record. */
const calling = new Set<Node>();

export function toSaver({ save, restore }: Partial<Saver<never, never>> = {}): Saver | undefined {
  if (typeof save === 'function' && typeof restore === 'function')
    return { save, restore } as Saver;
  if (!save && !restore) return undefined;
  throw new TypeError('save and restore go together. Give both as functions, or neither.');
}

/** Refuses a call on behalf of `user`, who could not take it back or pass it on. */
export function requireSaver(node: Node, name: string, user: string): void {
  if (savers.has(node)) return;
  throw new TypeError(
    `${name}() on ${describe(node.target)} was refused: ${user} cannot tell what it changes. ` +
      'Give save and restore to notifyingType() or hookMethods().',
  );
}

export function recordingCalls(name: string, method: Method): Method {
  return function (...args) {
    const node = isObject(this) && findNode(this);
    if (!node || calling.has(node)) return method.apply(this, args);
    if (journal.transactions > 0) requireSaver(node, name, 'a transaction');
    return runCall(node, name, args, () => method.apply(this, args));
  };
}

export function saveState(node: Node): unknown {
  return withReadHook(null, () => silently(node, () => savers.get(node)!.save(node.target)));
}

export function restoreState(node: Node, data: unknown): void {
  runCall(node, 'restore', [data], () => savers.get(node)!.restore(node.target, data));
}

function silently(node: Node, fn: () => unknown): unknown {
  if (calling.has(node)) return fn();
  calling.add(node);
  try {
    return fn();
  } finally {
    calling.delete(node);
  }
}

function runCall(node: Node, name: string, args: unknown[], fn: () => unknown): unknown {
  // Only an instance that can be restored can still be refused once it has run.
  const restorable = savers.has(node);
  return (restorable ? allOrNothing : inCommit)(() => {
    const change = callChange(node.target, name, args);
    proposeChange(node, change, () => {
      if (!restorable) return undefined;
      const data = saveState(node);
      return () =>
        onDemand.keepingRanks!((node as InstanceNode).contents, () => restoreState(node, data));
    });
    // Through `super`, the method may change which observed values a Map or Set holds.
    const mayRelink = (node as InstanceNode).contents && (!node.isLeaf || args.some(isObject));
    const children = mayRelink && childrenOf(node);
    try {
      const result = silently(node, fn);
      if (restorable) confirm(node, change);
      return result;
    } finally {
      if (children) relinkAll(node, children);
      announceChange(node, change);
    }
  });
}

/** Calls of methods whose effect is unknown. Each yields one `call` record. */
import { isObject } from '../../util/values';
import { childrenOf, relinkAll } from '../graph/links';
import type { InPlaceNode, Node } from '../graph/node';
import { inCommit } from './commit';
import { callChange } from './edit';
import { allOrNothing } from './on-demand';
import { announceChange, proposeChange } from './write';

/** The instances that are inside a wrapped method. Their inner calls yield no record. */
export const nodesInCall = new Set<Node>();

/** Runs `fn`, in which calls of the node's wrapped methods yield no record. */
export function withoutCallRecords(node: Node, fn: () => unknown): unknown {
  if (nodesInCall.has(node)) return fn();
  nodesInCall.add(node);
  try {
    return fn();
  } finally {
    nodesInCall.delete(node);
  }
}

/** Runs `fn` as a call of the method `name`, which may change anything in the node. */
export function runCall(node: Node, name: string, args: unknown[], fn: () => unknown): unknown {
  // Only an instance that can be restored can still be refused once the method has run.
  return (node.saver ? allOrNothing : inCommit)(() => {
    const change = callChange(node.target, name, args);
    proposeChange(node, change);
    // Through `super`, the method may change which observed values a Map or Set holds.
    const mayRelink = (node as InPlaceNode).contents && (!node.isLeaf || args.some(isObject));
    const children = mayRelink && childrenOf(node);
    try {
      const result = withoutCallRecords(node, fn);
      // Taps' guards are asked again, as they could not know the outcome before.
      if (node.saver) proposeChange(node, change, { quiet: true });
      return result;
    } finally {
      if (children) relinkAll(node, children);
      announceChange(node, change);
    }
  });
}

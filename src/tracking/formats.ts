/** What differs between the two patch formats. */
import { savers } from '../collections/calls';
import type { BackingStore, InstanceNode, Node } from '../core/node';
import { nodeOf } from '../core/registry';
import { release, retain } from '../core/tap';
import { ABSENT } from '../core/values';
import { positionOf } from './lookups';
import { toPointer } from './pointer';
import { snapshotOf } from './snapshot';
import { checkMapKey, hasToJson, jsonOf } from './to-json';
import { checkLimits, type Walk } from './walk';

export interface PatchFormat {
  path(keys: unknown[]): string | unknown[];
  /** A value as patches hold it, or `ABSENT` if they leave it out. Throws if they cannot hold it. */
  value(value: unknown, walk: Walk): unknown;
  /** What stands in an array or Set for a value that is left out, and for a hole. */
  readonly blank: { readonly value: unknown; readonly hole?: true };
  /** Whether the node's form says nothing of its insides, so that any change replaces it whole. */
  isWhole(node: Node): boolean;
  /** How a path names a Set's member, or one about to be added. */
  member(members: BackingStore, member: unknown): unknown;
  /** Throws if the format cannot add `key` to the Map. */
  checkKey?(map: object, key: unknown, walk: Walk): void;
}

export const jsonFormat: PatchFormat = {
  path: toPointer,
  value(value, walk) {
    const result = jsonOf(value, walk);
    return result === undefined ? ABSENT : result;
  },
  blank: { value: null },
  isWhole: (node) => hasToJson(node.raw) || savers.has(node),
  member: (members, member) => positionOf(members.node.raw, member),
  checkKey: checkMapKey,
};

export const nativeFormat: PatchFormat = {
  path: (keys) => keys,
  value(value, walk) {
    checkLimits(value, walk);
    const node = nodeOf(value);
    if (!node || node.isLinked || node.isLeaf) return snapshotOf(value);
    // It is about to be linked. A pin would outlast its stay, and push out the user's own.
    retain(node);
    try {
      return snapshotOf(value);
    } finally {
      release(node);
    }
  },
  blank: { value: undefined, hole: true },
  isWhole: (node) => savers.has(node),
  member: (_, member) => member,
};

export function contentsOf(node: Node): BackingStore | undefined {
  return (node as InstanceNode).contents;
}

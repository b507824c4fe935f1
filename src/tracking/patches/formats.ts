/** What differs between the two patch formats. */
import type { Node } from '../../core/ports/graph';
import { hasToJson } from '../../data/properties';
import { FOR_JSON, FOR_NATIVE_PATCH, type Purpose } from '../../data/purposes';
import { roleHooks } from '../../data/roles';
import { toPointer } from '../../util/pointer';
import { ABSENT } from '../../util/values';
import { checkMapKey, jsonOf } from '../json/to-json';
import { checkLimits, type Walk } from '../json/walk';
import { unpinnedSnapshotOf } from '../snapshots/snapshot';
import { positionOf } from './lookups';

export interface PatchFormat {
  readonly purpose: Purpose;
  path(keys: unknown[]): string | unknown[];
  /**
   * A value as patches hold it, or `ABSENT` if they leave it out. Throws if they cannot hold it.
   */
  value(value: unknown, walk: Walk): unknown;
  /** What stands in an array or Set for a value that is left out, and for a hole. */
  readonly blank: { readonly value: unknown; readonly hole?: true };
  /** Whether a path cannot lead inside the node, so that any change in it replaces it whole. */
  isWhole(node: Node): boolean;
  /** How a path names a Set's member, or one about to be added. */
  member(set: object, member: unknown): unknown;
  /** Throws if the format cannot add `key` to the Map. */
  checkKey?(map: object, key: unknown, walk: Walk): void;
}

export const jsonFormat: PatchFormat = {
  purpose: FOR_JSON,
  path: toPointer,
  value(value, walk) {
    const result = jsonOf(value, walk);
    return result === undefined ? ABSENT : result;
  },
  blank: { value: null },
  isWhole: (node) => hasToJson(node.target, node) || !!node.saver,
  member: positionOf,
  checkKey: checkMapKey,
};

export const nativeFormat: PatchFormat = {
  purpose: FOR_NATIVE_PATCH,
  path: (keys) => keys,
  value(value, walk) {
    checkLimits(value, walk);
    const snapshot = unpinnedSnapshotOf(value);
    return roleHooks.withIds?.(snapshot) ?? snapshot;
  },
  blank: { value: undefined, hole: true },
  isWhole: (node) => !!node.saver,
  member: (set, member) => roleHooks.dataAt(set, member, member),
};

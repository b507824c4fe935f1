/** What the methods of Map do to an observed one. */
import { noteRead } from '../core/ports/reads';
import { noteValue, type InPlaceNode } from '../core/ports/writes';
import { ABSENT } from '../util/values';
import type { Builtin } from './builtin-spec';
import {
  admitted,
  canonical,
  clearEntries,
  countsOne,
  deleteEntry,
  heldAs,
  keyedBuiltin,
  putEntry,
  type NativeAccess,
} from './keyed';

const maps = Map.prototype;

export const mapAccess: NativeAccess = {
  empty: () => new Map(),
  read(raw, key) {
    const value: unknown = maps.get.call(raw, key);
    return value !== undefined || maps.has.call(raw, key) ? value : ABSENT;
  },
  forEach: (raw, visit) => maps.forEach.call(raw, visit),
  putAt: (raw, key, value) =>
    value === ABSENT ? maps.delete.call(raw, key) : maps.set.call(raw, key, value),
};

function getOrInsert(node: InPlaceNode, name: string, key: unknown, make: () => unknown): unknown {
  noteRead(node, key);
  let value = node.contents!.read(heldAs(node, key));
  if (value === ABSENT) putEntry(node, name, key, (value = admitted(node, make())));
  return noteValue(value);
}

export const mapBuiltin: Builtin<InPlaceNode> = /* @__PURE__ */ keyedBuiltin('map', mapAccess, {
  isPrototype: (prototype) => countsOne(prototype, new Map([[0, 0]])),
  mutators: {
    set(node, args, _, name) {
      putEntry(node, name, args[0], admitted(node, args[1]));
      return node.target;
    },
    delete: deleteEntry,
    clear: clearEntries,
    getOrInsert: (node, [key, value], _, name) => getOrInsert(node, name, key, () => value),
    getOrInsertComputed: (node, [key, make], native, name) =>
      typeof make === 'function'
        ? getOrInsert(node, name, key, () => make(canonical(key)))
        : native.call(node.raw, key, make),
  },
});

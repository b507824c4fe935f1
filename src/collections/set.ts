/** What the methods of Set do to an observed one. Each member is its own key. */
import { nodeOfEitherForm } from '../core/ports/graph';
import type { InPlaceNode } from '../core/ports/writes';
import { ABSENT, isObject } from '../util/values';
import type { Builtin } from './builtin-spec';
import {
  admitted,
  clearEntries,
  countsOne,
  deleteEntry,
  heldAs,
  keyedBuiltin,
  putEntry,
  type NativeAccess,
} from './keyed';

const sets = Set.prototype;

export const setAccess: NativeAccess = {
  empty: () => new Set(),
  read: (raw, key) => (sets.has.call(raw, key) ? key : ABSENT),
  forEach: (raw, visit) => sets.forEach.call(raw, visit),
  putAt: (raw, key, value) =>
    value === ABSENT ? sets.delete.call(raw, key) : sets.add.call(raw, value),
};

export const setBuiltin: Builtin<InPlaceNode> = /* @__PURE__ */ keyedBuiltin('set', setAccess, {
  isPrototype: (prototype) => countsOne(prototype, new Set([0])),
  mutators: {
    add(node, args, _, name) {
      // A member is not adopted, but one that has been is held in its observed form.
      const member =
        isObject(args[0]) && nodeOfEitherForm(args[0]) ? admitted(node, args[0]) : args[0];
      const key = heldAs(node, member);
      putEntry(node, name, key, key);
      return node.target;
    },
    delete: deleteEntry,
    clear: clearEntries,
  },
});

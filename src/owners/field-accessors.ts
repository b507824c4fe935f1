/** The getters and setters that stand on a hooked instance in place of its fields. */
import { reportingRead } from '../collections/keyed';
import type { Node } from '../core/ports/graph';
import { CONTENTS, noteRead } from '../core/ports/reads';
import {
  allOrNothing,
  FIELDS,
  noteValue,
  reading,
  runSetter,
  throughHooks,
  type FieldStore,
} from '../core/ports/writes';
import { plainProperty } from '../util/properties';
import type { Key } from '../util/values';

type Owner = { [FIELDS]: FieldStore };

/** The setters that are ours: a field's, or one that runs the user's own. */
export const ourSetters = new WeakSet<object>();

/** Instances share their accessors, which saves memory and time. Bounded, as keys may be data. */
const sharedAccessors = new Map<Key, PropertyDescriptor[]>();
const MAX_SHARED_KEYS = 2000;
const MAX_SHARED_SLOTS = 128;

/** The enumerable accessor of the field `key`, whose value is kept at `slot`. */
export function accessorFor(key: Key, slot: number): PropertyDescriptor {
  const shared = sharedAccessors.get(key) ?? [];
  if (shared[slot]) return shared[slot];
  const accessor = {
    get(this: Owner): unknown {
      const fields = this[FIELDS];
      if (!reading.hook) return fields.slotValues[slot];
      noteRead(fields.node, key);
      return noteValue(fields.slotValues[slot]);
    },
    set(this: Owner, value: unknown): void {
      const fields = this[FIELDS];
      const { target, hooks } = fields.node;
      // An object that inherits from the instance gets a property of its own, as it would natively.
      if (this !== target && Object.prototype.isPrototypeOf.call(target, this)) {
        Object.defineProperty(this, key, plainProperty(value));
      } else if (hooks) fields.assign(key, value);
      else fields.store(key, fields.slotValues[slot], value);
    },
    enumerable: true,
    configurable: true,
  };
  ourSetters.add(accessor.set);
  if (slot < MAX_SHARED_SLOTS && (shared.length > 0 || sharedAccessors.size < MAX_SHARED_KEYS)) {
    shared[slot] = accessor;
    sharedAccessors.set(key, shared);
  }
  return accessor;
}

/** Runs a setter that the user wrote, on the instance or its class, after the hooks. */
export function assignBySetter(
  node: Node,
  key: Key,
  accessor: PropertyDescriptor,
  value: unknown,
): void {
  throughHooks(node, key, value, (next) =>
    allOrNothing(() => runSetter(node, key, accessor, next)),
  );
}

/** Wraps an accessor that the user put on the instance itself. */
export function hookAccessor(key: Key, accessor: PropertyDescriptor): PropertyDescriptor {
  function set(this: Owner, value: unknown): void {
    assignBySetter(this[FIELDS].node, key, accessor, value);
  }
  ourSetters.add(set);
  return { ...accessor, get: accessor.get && reportingRead(accessor.get, CONTENTS), set };
}

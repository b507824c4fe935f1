/** The observed values that views give. They catch up before each read, and refuse every write. */
import { ArrayNode } from '../collections/array-node';
import type { Method } from '../collections/builtin-spec';
import { ensureNode } from '../collections/builtins';
import { mapBuiltin } from '../collections/map';
import { adoptedPrototypes, NotifyingMap } from '../collections/notifying-classes';
import { withNameOf } from '../collections/wrap';
import { catchUp, DISPOSE } from '../core/ports/commits';
import type { Node } from '../core/ports/graph';
import {
  nodeOfRaw,
  noteProperty,
  noteValue,
  PROBE,
  readTraps,
  type ProxyNode,
} from '../core/ports/writes';
import { inheritedProperties } from '../util/properties';
import type { Key } from '../util/values';
import { adoptingNode } from './adopt';

/**
 * `refresh`, `dispose` and `Symbol.dispose`. They are no properties, so no copy takes them along.
 */
export type Controls = ReadonlyMap<Key, () => void>;

function refuse(): never {
  throw new TypeError("A view's result is read-only. Write to its source, or to a copy.");
}

/** A node is its Proxy's handler, so these are its traps. */
function seal(node: ProxyNode, controls?: Controls): Node {
  return Object.assign(node, {
    derived: true,
    get(raw: object, key: Key, receiver: unknown): unknown {
      catchUp();
      noteProperty(node, key);
      return controls?.get(key) ?? noteValue(Reflect.get(raw, key, receiver));
    },
    has(raw: object, key: Key): boolean {
      if (key !== PROBE) catchUp();
      return readTraps.has.call(node, raw, key) || !!controls?.has(key);
    },
    getOwnPropertyDescriptor(raw: object, key: Key): PropertyDescriptor | undefined {
      catchUp();
      return readTraps.getOwnPropertyDescriptor.call(node, raw, key);
    },
    ownKeys(raw: object): Key[] {
      catchUp();
      return readTraps.ownKeys.call(node, raw);
    },
    set: refuse,
    deleteProperty: refuse,
    defineProperty: refuse,
    preventExtensions: refuse,
    setPrototypeOf: refuse,
    // Not a trap: every mutator of an array comes down to it.
    splice: refuse,
  });
}

export function readOnlyArray(controls?: Controls): Node {
  return seal(new ArrayNode(Object.setPrototypeOf([], adoptedPrototypes.array!)), controls);
}

/** How a view writes to its own array. */
export function spliceReadOnly(
  node: Node,
  index: number,
  count: number,
  added: readonly unknown[],
): void {
  ArrayNode.prototype.splice.call(node, 'splice', index, count, added);
}

export function readOnlyValue(controls: Controls): Node {
  return seal(adoptingNode({ value: 0 }, 'object') as ProxyNode, controls);
}

const controlsOfMaps = new WeakMap<object, Controls>();
let mapPrototype: object | undefined;

export function readOnlyMap(controls: Controls): Node {
  const node = ensureNode(Object.setPrototypeOf(new Map(), (mapPrototype ??= makeMapPrototype())));
  node.derived = true;
  controlsOfMaps.set(node.target, controls);
  return node;
}

/** A clone has this prototype too, but is not derived, and so is a Map like any other. */
function makeMapPrototype(): object {
  const prototype: object = Object.create(adoptedPrototypes.map!);
  for (const [name, member] of inheritedProperties(NotifyingMap.prototype)) {
    const part = member.get ? 'get' : 'value';
    const method: Method = member[part];
    if (typeof method !== 'function') continue;
    const before = Object.hasOwn(mapBuiltin.mutators, name) ? refuse : catchUp;
    const wrapper: Method = function (...args) {
      if (nodeOfRaw(this as object)?.derived) before();
      return method.apply(this, args);
    };
    Object.defineProperty(prototype, name, { ...member, [part]: withNameOf(wrapper, method) });
  }
  for (const name of ['refresh', 'dispose', DISPOSE]) {
    Object.defineProperty(prototype, name, {
      get(this: object) {
        return controlsOfMaps.get(this)?.get(name);
      },
    });
  }
  return prototype;
}

/** The observed values that results are: they catch up before each read, and refuse every write. */
import { ArrayNode } from '../../collections/array-node';
import type { Method } from '../../collections/builtin';
import { map } from '../../collections/keyed';
import { nodeFor } from '../../collections/natives';
import { adoptedPrototypes, NotifyingMap } from '../../collections/products';
import { inheritedProperties, withNameOf } from '../../collections/wrap';
import { catchUp } from '../../core/lazy';
import type { InstanceNode, Kind } from '../../core/node';
import { ProxyNode, readTraps } from '../../core/proxy-node';
import { noteValue, reading } from '../../core/read';
import { nodeOfRaw, PROBE } from '../../core/registry';
import { DISPOSE } from '../../core/unsubscribe';

type Key = string | symbol;

/** `refresh`, `dispose` and `Symbol.dispose`. They are no properties, so no copy takes them along. */
export type Controls = ReadonlyMap<Key, () => void>;

function refuse(): never {
  throw new TypeError("A view's result is read-only. Write to its source, or to a copy.");
}

/** A node is its Proxy's handler, so these are its traps. */
function seal<N extends ProxyNode>(node: N, controls?: Controls): N {
  return Object.assign(node, {
    derived: true,
    get(raw: object, key: Key, receiver: unknown): unknown {
      catchUp();
      if (reading.hook) node.noteRead(key);
      return controls?.get(key) ?? noteValue(Reflect.get(raw, key, receiver));
    },
    has(raw: object, key: Key): boolean {
      if (key !== PROBE) catchUp();
      return ProxyNode.prototype.has.call(node, raw, key) || !!controls?.has(key);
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

export function readOnlyArray(controls?: Controls): ArrayNode {
  return seal(new ArrayNode(Object.setPrototypeOf([], adoptedPrototypes.array!)), controls);
}

class ValueNode extends ProxyNode {
  get kind(): Kind {
    return 'object';
  }

  admit(): never {
    return refuse();
  }
}

export function readOnlyValue(controls: Controls): ProxyNode {
  return seal(new ValueNode({ value: 0 }), controls);
}

const controlsOfMaps = new WeakMap<object, Controls>();
let mapPrototype: object | undefined;

export function readOnlyMap(controls: Controls): InstanceNode {
  const node = nodeFor(Object.setPrototypeOf(new Map(), (mapPrototype ??= makeMapPrototype())));
  node.derived = true;
  controlsOfMaps.set(node.target, controls);
  return node as InstanceNode;
}

/** A clone has this prototype too, but is not derived, and so is a Map like any other. */
function makeMapPrototype(): object {
  const prototype: object = Object.create(adoptedPrototypes.map!);
  for (const [name, member] of inheritedProperties(NotifyingMap.prototype)) {
    const part = member.get ? 'get' : 'value';
    const method: Method = member[part];
    if (typeof method !== 'function') continue;
    const before = Object.hasOwn(map.mutators, name) ? refuse : catchUp;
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

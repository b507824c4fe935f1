import { requireNode } from '../core/ports/graph';
import {
  childrenOf,
  listenForGood,
  relinkAll,
  type Listener,
  type Saver,
} from '../core/ports/writes';
import { requireFunction, wrongArgument } from '../util/errors';
import { plainProperty } from '../util/properties';
import { spliceItems } from '../util/splice';
import { ensureNode, findBuiltin } from './builtins';
import { checkMethods, toSaver } from './options';
import type { Notifying } from './types';
import { isWrapped, wrapMethods, type Methods } from './wrap';

type Constructor = new (...args: unknown[]) => object;

/** Makes an instance of `Type` by the constructor of `Base`. */
type Construct = (Base: Constructor, args: unknown[], Type: Constructor) => object;

const typesByBase = new WeakMap<object, Constructor>();

/**
 * A subclass of `Base` whose mutating methods emit change records. Array, Map, Set, Date and their
 * subclasses get exact records. For any other class, `methods` names those that yield a `call`.
 */
export function notifyingType<Base extends abstract new (...args: never) => object, Data = unknown>(
  Base: Base,
  methods?: Methods,
  saver?: Partial<Saver<InstanceType<Base>, Data>>,
): Notifying<Base> {
  if (typeof Base !== 'function' || !Base.prototype) {
    throw wrongArgument('notifyingType', 'a class', Base, 'For one instance, use hookMethods().');
  }
  checkMethods('notifyingType', Base.prototype, methods);
  const needsProxy = findBuiltin(Base.prototype)[0]?.kind === 'array' && !isWrapped(Base.prototype);
  const construct: Construct = needsProxy ? constructOnProxy : Reflect.construct;
  if (!methods && !saver) return sharedType(Base, construct);
  return subclass(Base as never, construct, methods, toSaver(saver as never)) as never;
}

/**
 * The one subclass of `Base` that has no options. The built-ins get theirs here, which spares other
 * entries the checks of `notifyingType` and its code for subclasses of Array.
 */
export function sharedType<Base extends abstract new (...args: never) => object>(
  Base: Base,
  construct: Construct = Reflect.construct,
): Notifying<Base> {
  if (!typesByBase.has(Base)) typesByBase.set(Base, subclass(Base as never, construct));
  return typesByBase.get(Base) as never;
}

/** `constructOther` is used unless `Base` is a built-in itself. */
function subclass(
  Base: Constructor,
  constructOther: Construct,
  methods?: Methods,
  saver?: Saver,
): Constructor {
  const [builtin, nativePrototype] = findBuiltin(Base.prototype);
  const construct = Base.prototype === nativePrototype ? constructNative : constructOther;

  class Type extends Base {
    // @ts-expect-error: `construct` stands for the `super` call.
    constructor(...args: unknown[]) {
      const node = ensureNode(construct(Base, args, new.target), builtin);
      if (saver) node.saver = saver;
      return node.target;
    }

    static withListener(listener: Listener, ...args: unknown[]): object {
      requireFunction('withListener', listener);
      const instance = new this(...args);
      listenForGood(requireNode('withListener', instance), listener);
      return instance;
    }
  }

  wrapMethods(Type.prototype, methods);
  Object.defineProperty(Type, 'name', { value: `Notifying${Base.name}` });
  if (builtin?.kind === 'array')
    Object.defineProperty(Type, Symbol.species, { get: () => Array, configurable: true });
  if (Base === (Array as unknown))
    Object.defineProperties(Type, {
      from: plainProperty(arrayStatics.from, false),
      of: plainProperty(arrayStatics.of, false),
    });
  return Type;
}

/** Fills the instance before it has its class: an override would run before its fields exist. */
function constructNative(Base: Constructor, args: unknown[], Type: Constructor): object {
  // Spreading many items a second time would overflow the stack.
  const isItems = args.length > 1 && Array.isArray(Base.prototype);
  return Object.setPrototypeOf(isItems ? args : new Base(...args), Type.prototype);
}

/**
 * An Array subclass's constructor has to get the Proxy as `this`, or its `#private` fields and
 * closures would belong to the storage. So its `super()` call is diverted for a moment.
 */
function constructOnProxy(Base: Constructor, args: unknown[], Type: Constructor): object {
  let Root = Base;
  let Native: Constructor = Object.getPrototypeOf(Root);
  while (Native.prototype && !Array.isArray(Native.prototype)) {
    [Root, Native] = [Native, Object.getPrototypeOf(Native)];
  }
  const restore = (): boolean => Reflect.setPrototypeOf(Root, Native);
  function Diverted(...items: unknown[]): object {
    restore();
    return ensureNode(constructNative(Native, items, Type)).target;
  }
  Reflect.setPrototypeOf(Root, Object.setPrototypeOf(Diverted, Native));
  try {
    return Reflect.construct(Base, args, Type);
  } finally {
    restore();
  }
}

/** The native `from` and `of` would write each item through the Proxy; construction is silent. */
const arrayStatics = {
  from(this: unknown, ...args: [Iterable<unknown>]): unknown[] {
    return filled(this, Array.from(...args));
  },
  of(this: unknown, ...items: unknown[]): unknown[] {
    return filled(this, items);
  },
};

function filled(Type: unknown, items: unknown[]): unknown[] {
  const list = new ((Type ?? sharedType(Array)) as ArrayConstructor)();
  const node = ensureNode(list);
  const before = childrenOf(node);
  spliceItems(node.raw as unknown[], 0, list.length, items);
  relinkAll(node, before);
  return list;
}

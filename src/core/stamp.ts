import type { Node } from './node';

/** Ties objects to nodes, as a WeakMap would. */
export interface Stamp {
  set(object: object, node: Node): unknown;
  get(object: object): Node | undefined;
}

/** Its subclass's `this` is the given object, which so gets that subclass's private fields. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** Uses a private field, as a WeakMap entry per object would be most of the cost of loading. */
export function createStamp(): Stamp {
  class Stamped extends Existing {
    readonly #node: Node | undefined;

    constructor(object: object, node?: Node) {
      super(object);
      this.#node = node;
    }

    static get(object: object): Node | undefined {
      return #node in object ? object.#node : undefined;
    }
  }

  if (Reflect.ownKeys(new Stamped({})).length === 0) {
    return { set: (object, node) => new Stamped(object, node), get: Stamped.get };
  }
  // A compiler, such as React Native's, has made the field a property, which copies would inherit.
  const nodes = new WeakMap<object, Node>();
  return { set: (object, node) => nodes.set(object, node), get: (object) => nodes.get(object) };
}

/** Ties a value to an object, as a WeakMap does. An object gets its value once. */
export interface ObjectMap<Value> {
  set(object: object, value: Value): unknown;
  get(object: object): Value | undefined;
}

/** Returns the given object as `this`, so a subclass adds its private fields to that object. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** Keeps each value in a private field, as a WeakMap entry would be most of the cost of loading. */
export function createObjectMap<Value>(): ObjectMap<Value> {
  class Marked extends Existing {
    readonly #value: Value | undefined;

    constructor(object: object, value?: Value) {
      super(object);
      this.#value = value;
    }

    static get(object: object): Value | undefined {
      return #value in object ? object.#value : undefined;
    }
  }
  if (Reflect.ownKeys(new Marked({})).length === 0) {
    return { set: (object, value) => new Marked(object, value), get: Marked.get };
  }
  // A compiler, such as React Native's, has made the field a property, which copies would inherit.
  const values = new WeakMap<object, Value>();
  return { set: (object, value) => values.set(object, value), get: (object) => values.get(object) };
}

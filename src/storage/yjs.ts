import type * as Y from 'yjs';
import { subscription, type Unsubscribe } from '../core/ports/commits';
import { requireNode } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import { canRollBack } from '../core/ports/taking-back';
import { hasUnheardFields } from '../data/properties';
import { describe, wrongArgument } from '../util/errors';
import { YjsBinding } from './yjs/binding';
import { Converter } from './yjs/convert';

// These describe Y.Map and Y.Array by their shape. Yjs has type declarations for ES modules only,
// so naming its classes in the public signature would break CommonJS programs.
interface SharedMap<Value> {
  readonly doc: object | null;
  get(key: string): Value | undefined;
  has(key: string): boolean;
}

interface SharedArray<Value> {
  readonly doc: object | null;
  map<T>(fn: (value: Value, index: number) => T): T[];
}

/**
 * Keeps `root` and a Yjs type equal in both directions. An array binds to a Y.Array, and anything
 * else to a Y.Map. A type that has ever had content replaces the state, and a new one is filled
 * from it, so bind after the first sync.
 */
export function bindYjs<Value>(
  root: object,
  shared: SharedMap<Value> | SharedArray<Value>,
): Unsubscribe {
  const type = shared as Y.Map<Value> | Y.Array<Value>;
  const node = requireNode('bindYjs', root);
  if (typeof type?.doc?.getMap !== 'function' || type._item?.deleted) {
    const remedy = 'Pass what doc.getMap() or doc.getArray() returns.';
    throw wrongArgument('bindYjs', 'a Yjs type that is part of a document', type, remedy);
  }
  const converter = new Converter(type.doc);
  const [name, Type] =
    node.kind === 'array' ? ['Y.Array', converter.YArray] : ['Y.Map', converter.YMap];
  if (!(type instanceof Type))
    throw wrongArgument('bindYjs', `a ${name} for ${describe(root)}`, type);
  if (node.saver || hasUnheardFields(node)) {
    throw wrongArgument(
      'bindYjs',
      'data or an instance with hooked setters',
      root,
      'Yjs cannot merge calls.',
    );
  }
  if (canRollBack()) {
    throw new TypeError('bindYjs() cannot be rolled back. Call it outside the transaction.');
  }
  return subscription(() => {
    const binding = new YjsBinding(node, type as Y.Map<unknown>, converter);
    try {
      node.pickUpFields();
      withoutTracking(() => binding.start());
    } catch (error) {
      binding.stop();
      throw error;
    }
    return binding.stop;
  });
}

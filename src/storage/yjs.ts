import { catchUp, unsubscriber, type Unsubscribe } from '../core/ports/commits';
import { requireNode } from '../core/ports/graph';
import { canRollBack } from '../core/ports/taking-back';
import { hasUnheardFields } from '../data/properties';
import { describe, requireFunction, wrongArgument } from '../util/errors';
import { YjsBinding, type BindingOptions } from './yjs/binding';
import { hasHadContent, type YType } from './yjs/bound-types';
import { Converter } from './yjs/convert';
import { bindWhenSynced } from './yjs/first-sync';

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

interface BindYjsOptions extends BindingOptions {
  /** The server's first sync. A type that has never had content is not filled until it resolves. */
  readonly synced?: PromiseLike<unknown>;
}

/**
 * Keeps `root` and a Yjs type equal in both directions. An array binds to a Y.Array, and anything
 * else to a Y.Map. A type that has ever had content replaces the state, and a new one is filled
 * from it, so give `synced`, or bind after the first sync.
 */
export function bindYjs<Value>(
  root: object,
  shared: SharedMap<Value> | SharedArray<Value>,
  options: BindYjsOptions = {},
): Unsubscribe {
  const type = shared as YType;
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
  const { synced, onError } = options;
  if (synced !== undefined && typeof synced?.then !== 'function')
    throw wrongArgument('bindYjs', 'a promise of the first sync as synced', synced);
  if (onError !== undefined) requireFunction('bindYjs', onError);
  catchUp();
  return unsubscriber(
    synced && !hasHadContent(type)
      ? bindWhenSynced(node, type, converter, options, synced)
      : new YjsBinding(node, type, converter, options).start().stop,
  );
}

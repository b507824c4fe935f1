/** Swaps the children of a node that was just made, as adopting and cloning do. Emits nothing. */
import { ArrayNode } from '../collections/array-node';
import { mapAccess } from '../collections/map';
import type { Node } from '../core/ports/graph';
import { childrenOf, ProxyNode, relinkAll, type InPlaceNode } from '../core/ports/writes';
import { forEachIndex, otherKeys } from '../util/arrays';
import { describeOwn, replaceProperties } from '../util/properties';
import { isObject } from '../util/values';

/** Replaces each object that a new node holds with what `replace` gives for it. Emits nothing. */
export function replaceChildren(node: Node, replace: (child: object) => unknown): void {
  const { raw, kind } = node;
  let leaf = kind !== 'set';
  if (kind === 'map') {
    const before = childrenOf(node);
    (node as InPlaceNode).contents!.forEach((value, key) => {
      if (isObject(value)) mapAccess.putAt(raw, key, replace(value));
    });
    return relinkAll(node, before);
  }
  if (node instanceof ArrayNode) leaf = replaceItems(node, replace);
  if (node instanceof ProxyNode) leaf = replaceProperties(raw, node.keys(), replace) && leaf;
  node.isLeaf = leaf;
}

/** Replaces those of a new Map's keys or Set's members for which `replace` gives a value. */
export function replaceKeys(node: Node, replace: (key: object) => unknown): void {
  const native = (node.kind === 'map' ? Map : Set).prototype as Map<unknown, unknown> &
    Set<unknown>;
  const replaced = (key: unknown): unknown => (isObject(key) && replace(key)) || key;
  if ([...native.keys.call(node.raw)].every((key) => Object.is(replaced(key), key))) return;
  const before = childrenOf(node);
  const entries = [...native.entries.call(node.raw)];
  native.clear.call(node.raw);
  for (const [key, value] of entries)
    (native.set ?? native.add).call(node.raw, replaced(key), value);
  relinkAll(node, before);
}

/** Returns whether no item is an object. Notes on the way what is unusual about the array. */
function replaceItems(node: ArrayNode, replace: (child: object) => unknown): boolean {
  const { raw } = node;
  let leaf = true;
  node.irregular = !describeOwn(raw, 'length')!.writable;
  forEachIndex(raw, (index) => {
    const isPlain = isPlainItem(raw, index);
    const item = isPlain ? raw[index] : describeOwn(raw, index)!.value;
    if (!isPlain) node.irregular = true;
    else if (isObject(item)) raw[index] = replace(item);
    leaf &&= !isObject(item);
  });
  node.hasProperties = otherKeys(node.items).length > 0;
  return leaf;
}

const getterAt = Reflect.get(Object.prototype, '__lookupGetter__') as (key: number) => unknown;

/** Whether the item is writable data. Asking for its descriptor would take four times as long. */
function isPlainItem(list: unknown[], index: number): boolean {
  if (getterAt.call(list, index)) return false;
  const item = list[index];
  if (item === undefined) return !!describeOwn(list, index)!.writable;
  try {
    list[index] = item;
    return true;
  } catch {
    return false;
  }
}

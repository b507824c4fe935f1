/**
 * Adoption makes plain data observed, in place and without recursion. An object or array becomes
 * the storage behind a Proxy, and a Map, Set or Date gets a prototype with wrapped methods.
 */
import { ArrayNode } from '../collections/array-node';
import { builtins, ensureNode, plainKind } from '../collections/builtins';
import { adoptedPrototypes } from '../collections/notifying-classes';
import { nodeOfEitherForm, snapshotSources, type Kind, type Node } from '../core/ports/graph';
import { copiedFrom, FIELDS, ProxyNode, type InPlaceNode } from '../core/ports/writes';
import { classPrototypes } from '../data/classes';
import { isOpaque } from '../data/opaque';
import { writableCopy } from '../data/writable-copy';
import { canChangePrototype, withoutVue } from '../util/foreign';
import { describeOwn, isFlat, ownKeys } from '../util/properties';
import { isObject, tryPrototypeOf, type Key } from '../util/values';
import { instanceAdoption } from './instance-adoption';
import { replaceChildren, replaceKeys } from './replace-children';

export class ObjectNode extends ProxyNode {
  get kind(): Kind {
    return 'object';
  }

  admit(value: unknown, _key?: Key): unknown {
    return adopt(value);
  }
}

/** The observed form of plain data; any other value as it is. */
export function adopt(value: unknown): unknown {
  return isObject(value) ? adoptGraph(value) : value;
}

function adoptGraph(root: object): object {
  /** Observed, but with children still to adopt. */
  const pending: Node[] = [];
  /**
   * What cannot be observed in place is copied, but only once, so that sharing and cycles survive.
   */
  let copies: Map<unknown, object> | undefined;
  /** Sets go last, as any of their members may yet be adopted from another place. */
  const sets: Node[] = [];

  function adoptOne(value: object): object {
    const known = nodeOfEitherForm(value);
    known?.pickUpFields();
    if (known) return known.target;
    const wrapped = withoutVue(value);
    if (wrapped !== value && nodeOfEitherForm(wrapped)) return adoptOne(wrapped);
    const kind = plainKind(value);
    if (kind && isOpaque(value)) return value;
    // Vue's Proxy would wrap each value that we store in it.
    const inPlace = kind && canChangePrototype(value) && wrapped === value;
    if (!inPlace && copies?.has(value)) return copies.get(value)!;
    if (!kind) {
      if (isCopyByPrototype(value)) instanceAdoption.hookInstance!(value);
      return instanceAdoption.reviveSnapshot?.(value, (copies ??= new Map()), adoptOne) ?? value;
    }
    // Another library's Proxy wraps its children when they are read, and so they are copied too.
    const isForeign = !inPlace && kind === 'object' && Object.isExtensible(value);
    const raw = inPlace ? value : isForeign ? { ...value } : writableCopy(value, kind);
    // Most objects hold no others, and listing keys is five times quicker before the node is made.
    const leaf = kind === 'object' && ownKeys(raw).every((key) => isFlat(describeOwn(raw, key)!));
    const node = adoptingNode(raw, kind);
    if (!inPlace) (copies ??= new Map()).set(value, node.target);
    if (leaf) node.isLeaf = true;
    else pending.push(node);
    if (kind !== 'set') return node.target;
    sets.push(node);
    // A Set's members are identities and are not adopted, unless they are snapshots of state.
    if (!inPlace) replaceKeys(node, (member) => snapshotSources.get(member) && adoptOne(member));
    return node.target;
  }

  const result = adoptOne(root);
  for (let node; (node = pending.pop());) replaceChildren(node, adoptOne);
  for (const set of sets) replaceKeys(set, (member) => nodeOfEitherForm(member)?.target);
  copies?.forEach((copy, value) => copiedFrom.set(copy, value as object));
  return result;
}

/** Whether it has a hooked instance's prototype without being hooked, as lodash's copies do. */
function isCopyByPrototype(value: object): boolean {
  return (
    classPrototypes.has(tryPrototypeOf(value)!) &&
    !(FIELDS in value) &&
    Object.isExtensible(value) &&
    !isOpaque(value)
  );
}

/** Makes a node for `raw` that adopts what is stored in it later. Its children are left alone. */
export function adoptingNode(raw: object, kind: Kind, prototype = adoptedPrototypes[kind]): Node {
  if (kind === 'object') return new ObjectNode(raw);
  const node = ensureNode(Object.setPrototypeOf(raw, prototype!), builtins[kind]);
  (node as ArrayNode | InPlaceNode).adopt = adopt;
  if (node instanceof ArrayNode) node.adoptProperty = adopt;
  return node;
}

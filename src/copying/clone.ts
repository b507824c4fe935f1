import { builtins, ensureNode, plainKind } from '../collections/builtins';
import { catchUp } from '../core/ports/commits';
import {
  nodeOf,
  nodeOfEitherForm,
  snapshotSources,
  type Kind,
  type Node,
} from '../core/ports/graph';
import { CONTENTS, isTracking, noteRead, withoutTracking } from '../core/ports/reads';
import type { InPlaceNode } from '../core/ports/writes';
import { prototypeOf } from '../data/classes';
import { kindOf, kindOfAny, membersOf } from '../data/kinds';
import { isOpaque } from '../data/opaque';
import { ownProperties } from '../data/properties';
import { roleHooks } from '../data/roles';
import { writableCopy } from '../data/writable-copy';
import { adoptingNode } from '../owners/adopt';
import { hookSetters } from '../owners/hook-setters';
import { instanceAdoption } from '../owners/instance-adoption';
import { replaceChildren, replaceKeys } from '../owners/replace-children';
import { dropPairValues } from '../owners/revive';
import { defineWritable, ownKeys, replaceProperties } from '../util/properties';
import { isObject } from '../util/values';
import type { Writable } from './snapshot-types';

/**
 * An observed deep copy of observed or plain data. It keeps classes, sharing and cycles, takes no
 * listeners along and runs no constructor of yours, so the copy of an instance lacks `#private`.
 */
export function clone<T>(source: T): Writable<T>;
export function clone(source: unknown): unknown {
  if (!isObject(source) || isOpaque(source)) return source;
  const kind = kindOfAny(source);
  catchUp();
  const copies = new Map<unknown, object>();
  const copy = withoutTracking(() => cloneInto(copies, source, kind, () => true));
  // Only the root can be an instance that nothing hears yet.
  if (!kindOf(source)) hookSetters(copy as object);
  for (const original of isTracking() ? copies.keys() : []) {
    const node = nodeOf(original);
    if (node) noteRead(node, CONTENTS);
  }
  return copy;
}

/**
 * Clones `root`. A value that is a key of `copies` is replaced by its entry there, and each new
 * copy is added to `copies`. A Set's member that fails `copiesMember` is kept as it is, unless it
 * is copied for being held elsewhere too.
 */
export function cloneInto(
  copies: Map<unknown, object>,
  root: unknown,
  rootKind?: Kind,
  copiesMember = isLive,
): unknown {
  const pending: [copy: Node, source: object][] = [];

  function copyOf(value: unknown, kind = kindOf(value)): unknown {
    const source = (isObject(value) && nodeOfEitherForm(value)?.target) || (value as object);
    if (copies.has(source)) return copies.get(source);
    if (!kind) return value;
    const node = shallowCopy(source, kind);
    copies.set(source, node.target);
    pending.push([node, source]);
    return node.target;
  }

  const result = copyOf(root, rootKind);
  for (const [node, source] of pending) {
    if (roleHooks.copyOwned?.(node, source, copyOf)) continue;
    replaceChildren(node, copyOf);
    if (node.target === node.raw) replaceProperties(node.raw, ownKeys(node.raw), copyOf);
    if (node.kind !== 'set') continue;
    for (const member of membersOf(node.raw)) if (copiesMember(member)) copyOf(member);
  }
  roleHooks.finishClones?.(pending, copies);
  for (const [node, source] of pending) {
    // Map keys and Set members are known by identity, so one is replaced only if its object has
    // been copied.
    if (node.kind === 'map' || node.kind === 'set')
      replaceKeys(node, (key) => copies.get(nodeOfEitherForm(key)?.target ?? key));
    inheritHooks(node, source);
  }
  return result;
}

/** Whether a Set's member is observed or a snapshot, and so is data rather than a mere identity. */
export function isLive(member: unknown): boolean {
  return isObject(member) && !!(nodeOf(member) ?? snapshotSources.get(member));
}

function shallowCopy(source: object, kind: Kind): Node {
  const node = nodeOfEitherForm(source);
  // A collection's snapshot counts as plain: its own properties only block its mutators.
  const isPlain = !node && !!plainKind(source);
  const prototype = isPlain ? undefined : prototypeOf(source)!;
  if (kind === 'object' || isPlain) return adoptingNode(writableCopy(source, kind), kind);
  const isBytes = ArrayBuffer.isView(source);
  const raw = kind !== 'instance' ? writableCopy(source, kind) : isBytes ? copyBytes(source) : {};
  for (const [key, property] of isBytes ? [] : ownProperties(source)) {
    // Leave out the own properties with which a snapshot blocks its class's mutators.
    if (node || !builtins[kind]?.mutators[key as string]) defineWritable(raw, key, property);
  }
  if (!node) dropPairValues(raw, source);
  return kind === 'instance'
    ? ensureNode(Object.setPrototypeOf(raw, prototype!))
    : adoptingNode(raw, kind, prototype);
}

/** Not every host has `structuredClone`, and a subclass's `slice` would run its constructor. */
function copyBytes(view: ArrayBufferView): object {
  const { buffer, byteOffset, byteLength } = view;
  const Native = Reflect.get(globalThis, Reflect.get(view, Symbol.toStringTag) as string);
  return new Native(buffer.slice(byteOffset, byteOffset + byteLength));
}

function inheritHooks(copy: Node, source: object): void {
  const original = nodeOfEitherForm(source) ?? snapshotSources.get(source);
  // Going through `instanceAdoption` spares the storage entries the code of `hookSetters`.
  if ((original as InPlaceNode | undefined)?.fields && !plainKind(source))
    instanceAdoption.hookInstance!(copy.target);
  if (original?.hooks) copy.hooks = original.hooks;
  if (original?.saver && nodeOfEitherForm(source)) copy.saver = original.saver;
}

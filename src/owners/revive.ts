/** A snapshot of a hooked instance that is stored in the state becomes a live instance again. */
import { snapshotSources } from '../core/ports/graph';
import { roleHooks } from '../data/roles';
import { writableCopy } from '../data/writable-copy';
import { findProperty, ownKeys, replaceProperties } from '../util/properties';
import { attempt } from '../util/values';
import { instanceAdoption } from './instance-adoption';

export const reviveSnapshot: typeof instanceAdoption.reviveSnapshot = (
  snapshot,
  copies,
  adoptChild,
) => {
  const source = snapshotSources.get(snapshot);
  if (source?.kind !== 'instance') return undefined;
  const copy = writableCopy(snapshot, 'object');
  copies.set(snapshot, copy);
  dropPairValues(copy, snapshot);
  roleHooks.noteRevived?.(copy, source, copies);
  replaceProperties(copy, ownKeys(copy), adoptChild);
  const node = instanceAdoption.hookInstance!(copy);
  if (source.hooks) node.hooks = source.hooks;
  return copy;
};

/**
 * A snapshot has the values of its class's setters as own properties. Its copy goes without them,
 * unless the getter needs `#private` state, which no copy has.
 */
export function dropPairValues(copy: object, snapshot: object): void {
  const prototype: object | null = Object.getPrototypeOf(snapshot);
  for (const key of ownKeys(snapshot)) {
    const { get, set } = findProperty(prototype, key) ?? {};
    if (set && attempt(() => [get!.call(snapshot)])) Reflect.deleteProperty(copy, key);
  }
}

import { builtins } from '../../collections/builtins';
import type { Kind } from '../../core/ports/graph';
import { hasFieldsOnly } from '../../data/fields';

function refuse(): never {
  throw new TypeError('A snapshot cannot be changed. Write to sourceOf(it), or to a clone().');
}

const blockedMutators: Partial<Record<Kind, PropertyDescriptorMap>> = {};

/**
 * Freezing does not protect the contents of a Map, Set or Date, so their mutators are shadowed by
 * methods that throw.
 */
export function freeze(copy: object, kind: Kind): void {
  if (kind !== 'array' && !hasFieldsOnly(kind)) {
    blockedMutators[kind] ??= Object.fromEntries(
      Object.keys(builtins[kind]!.mutators)
        .filter((name) => name in copy)
        .map((name) => [name, { value: refuse }]),
    );
    Object.defineProperties(copy, blockedMutators[kind]);
  }
  Object.freeze(copy);
}

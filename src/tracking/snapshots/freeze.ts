import { builtins } from '../../collections/builtins';
import type { Kind } from '../../core/ports/graph';

function refuse(): never {
  throw new TypeError('A snapshot cannot be changed. Write to sourceOf(it), or to a clone().');
}

const locks: Partial<Record<Kind, PropertyDescriptorMap>> = {};

/** Freezing does not reach a Map's, Set's or Date's contents, so its mutators are hidden too. */
export function freeze(copy: object, kind: Kind): void {
  if (kind === 'map' || kind === 'set' || kind === 'date') {
    locks[kind] ??= Object.fromEntries(
      Object.keys(builtins[kind]!.mutators)
        .filter((name) => name in copy)
        .map((name) => [name, { value: refuse }]),
    );
    Object.defineProperties(copy, locks[kind]);
  }
  Object.freeze(copy);
}

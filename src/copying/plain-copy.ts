import type { Kind } from '../core/ports/graph';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { savedForm } from '../data/saved';
import { writableCopy } from '../data/writable-copy';
import { ownKeys, replaceProperties } from '../util/properties';

/** An unobserved, writable deep copy of data, to hand to user code that may keep it. */
export function plainCopy(root: unknown): unknown {
  const copies = new Map<unknown, [copy: object, kind: Kind]>();
  function copyOf(given: unknown): unknown {
    const value = savedForm(given);
    const kind = kindOf(value);
    if (!kind || kind === 'instance') return value;
    if (!copies.has(value)) copies.set(value, [writableCopy(value as object, kind), kind]);
    return copies.get(value)![0];
  }
  const result = copyOf(root);
  for (const [copy, kind] of copies.values()) {
    if (kind === 'object') replaceProperties(copy, ownKeys(copy), copyOf);
    // A Set knows its members by identity, so they are not copied.
    else if (kind !== 'set')
      for (const [key, value] of entriesOf(copy, kind)) DATA[kind].putAt(copy, key, copyOf(value));
  }
  return result;
}

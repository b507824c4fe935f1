import type { Kind } from '../core/node';
import { ownKeys } from '../core/proxy-node';
import { forEachItem } from '../core/values';
import { replaceProperties, writableCopy } from './adopt';
import { savedForm } from './equal';
import { entriesOf, kindOf, storageOf } from './inspect';

/** An unobserved, writable deep copy of data, to hand to user code that may keep it. */
export function plainCopy(root: unknown): unknown {
  const copies = new Map<unknown, [copy: object, kind: Kind]>();
  function copyOf(given: unknown): unknown {
    const value = savedForm(given);
    const kind = kindOf(value);
    if (!kind || kind === 'instance') return value;
    if (!copies.has(value))
      copies.set(value, [writableCopy(storageOf(value as object), kind), kind]);
    return copies.get(value)![0];
  }
  const result = copyOf(root);
  for (const [copy, kind] of copies.values()) {
    if (kind === 'object') replaceProperties(copy, ownKeys(copy), copyOf);
    else if (Array.isArray(copy)) forEachItem(copy, (item, index) => (copy[index] = copyOf(item)));
    else if (copy instanceof Map)
      for (const [key, value] of entriesOf(copy, kind)) copy.set(key, copyOf(value));
  }
  return result;
}

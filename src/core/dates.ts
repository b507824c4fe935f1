import type { Node } from './node';
import { nodeOfRaw } from './registry';
import { isObject } from './values';

export function dateNodeOf(value: unknown): Node | undefined {
  const node = isObject(value) ? nodeOfRaw(value) : undefined;
  return node?.kind === 'date' ? node : undefined;
}

/** The observed Dates that a collection holds. Iterating hands them all out, past `noteValue`. */
export function datesIn(collection: Node): Node[] {
  const dates: Node[] = [];
  if (collection.isLeaf) return dates;
  collection.forEach((value) => {
    const date = dateNodeOf(value);
    if (date) dates.push(date);
  });
  return dates;
}

import { isObject } from '../../util/values';
import type { Node } from '../graph/node';
import { nodeOfRaw } from '../graph/registry';

export function dateNodeOf(value: unknown): Node | undefined {
  const node = isObject(value) ? nodeOfRaw(value) : undefined;
  return node?.kind === 'date' ? node : undefined;
}

/** The observed Dates that a collection holds. Whoever iterates over it depends on their times. */
export function datesIn(collection: Node): Node[] {
  const dates: Node[] = [];
  if (collection.isLeaf) return dates;
  collection.forEach((value) => {
    const date = dateNodeOf(value);
    if (date) dates.push(date);
  });
  return dates;
}

/** Tells which row is which in another tab's text, so that each object stays the row that it was. */
import { nodeOf, parentsOf } from '../../core/ports/graph';
import { isObject } from '../../util/values';

/** The id of a row, or of its data. */
export function rowIdOf(row: unknown): unknown {
  const id: unknown = isObject(row) && Reflect.get(row, nodeOf(row)?.roles?.idKey ?? 'id');
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}

/** The key that a load matches by. A live object that is in no array is known by its place. */
export function rowKeyOf(value: unknown): unknown {
  const node = nodeOf(value);
  const parents = node ? parentsOf(node) : [];
  const isRow = parents.length === 0 || parents.some(({ kind }) => kind === 'array');
  return isRow ? rowIdOf(value) : undefined;
}

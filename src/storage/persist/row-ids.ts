/** Tells which row is which in another tab's text, so that each object stays the row that it was. */
import { nodeOf, parentsOf } from '../../core/ports/graph';
import { isObject } from '../../util/values';

/** The id of a row, or of its data. A live object that is in no array is known by its key instead. */
export function rowIdOf(row: unknown): unknown {
  const node = nodeOf(row);
  const parents = node ? parentsOf(node) : [];
  if (!isObject(row) || (parents.length > 0 && !parents.some(({ kind }) => kind === 'array')))
    return undefined;
  const id: unknown = Reflect.get(row, node?.roles?.idKey ?? 'id');
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}

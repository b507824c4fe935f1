/** JSON has no Map, Set or Date. For an imported state, the live state shows where those belong. */
import { nodeOf } from '../core/ports/graph';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { ABSENT, isObject } from '../util/values';
import { NOT_SHOWN, shownState } from './entries';

export function inKindsOf(model: unknown, json: unknown): unknown {
  const node = nodeOf(model);
  if (typeof json === 'string' && json.startsWith(NOT_SHOWN)) return model;
  // Such a value cannot be made from its JSON, so it stays if that is the same.
  if (!node && isObject(model) && JSON.stringify(shownState(model)) === JSON.stringify(json))
    return model;
  if (!node || node.saver) return json;
  const { kind, target } = node;
  if (kind === 'date') return typeof json === 'string' ? new Date(json) : json;
  if (!isObject(json) || Array.isArray(json) !== (kind === 'array' || kind === 'set')) return json;
  // A collection with a role takes its JSON form by itself.
  const keepsForm = node.roles && (kind === 'map' || kind === 'set');
  const [[firstKey, firstChild] = []] = entriesOf(target, kind);
  const result = DATA[keepsForm ? kindOf(json)! : kind].empty();
  for (const [name, data] of Object.entries(json)) {
    const isNumber = kind === 'array' || (kind === 'map' && typeof firstKey === 'number');
    const key = isNumber ? Number(name) : name;
    // A row that the state lacks is taken to be like its first.
    const own = node.read(key);
    const child = own !== ABSENT ? own : /array|map|set/.test(kind) ? firstChild : undefined;
    const value = inKindsOf(child, data);
    if (keepsForm) DATA.object.putAt(result, name, value);
    else DATA[kind].putAt(result, kind === 'set' ? value : key, value);
  }
  for (const [key, value] of kind === 'object' ? entriesOf(target, kind) : [])
    if (typeof value === 'function' || typeof key === 'symbol')
      DATA.object.putAt(result, key, value);
  return result;
}

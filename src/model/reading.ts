/** What a model's data is: ids in place of references, and no `local` or `ignored` field. */
import {
  keysOf,
  nodeOf,
  parentsOf,
  snapshotSources,
  type Kind,
  type Node,
} from '../core/ports/graph';
import { rawItems } from '../data/items';
import { DATA, entriesOf, kindOf } from '../data/kinds';
import { ownProperty } from '../data/properties';
import { FOR_SNAPSHOT, FOR_STORAGE, type Purpose } from '../data/purposes';
import type { OutgoingWalk } from '../data/roles';
import { writableCopy } from '../data/writable-copy';
import { freeze } from '../tracking/snapshots/freeze';
import { copyItems } from '../util/arrays';
import { describe } from '../util/errors';
import { ABSENT, isObject, type Key } from '../util/values';
import { currentTime, incompleteArrival } from './arrival';
import { idOf, MissingId } from './ids';
import { fieldRolesOf, itemRolesOf, nodeBehind, roleAt } from './node-roles';
import { appliesToItems, isLeftOut } from './roles';

/** For a snapshot, the time on the clock of renames at which it was taken, unless that is 0. */
const snapshotTimes = new WeakMap<object, number>();

/** A snapshot holds live targets, but stands for the ids that those had when it was taken. */
function timeIn(container: object): number {
  return snapshotSources.get(container) ? (snapshotTimes.get(container) ?? 0) : currentTime();
}

export function dataAt(
  container: object,
  key: unknown,
  value: unknown,
  purpose?: Purpose,
): unknown {
  const node = nodeBehind(container);
  const role = roleAt(node, key);
  if (!role) return value;
  if (purpose === FOR_SNAPSHOT) return role.roleName === 'ignored' ? ABSENT : value;
  if (role.roleName !== 'ref') return isLeftOut(role) ? ABSENT : value;
  if (node!.roles!.pointsAt(key, value)) {
    // Yjs compares the state with its document while the data is still coming in.
    const awaited = purpose === FOR_STORAGE ? incompleteArrival()?.awaited.get(node!) : undefined;
    return awaited?.get(key as Key) ?? idOf(value, role, timeIn(container));
  }
  if (nodeBehind(value)?.roles) return value;
  // A subclass has declared the field since the instance was hooked, so it has no role yet.
  node!.pickUpFields();
  return node!.read(key);
}

export function idsIn(value: unknown): object | undefined {
  const node = nodeBehind(value);
  const role = itemRolesOf(node)?.itemRole;
  if (role?.roleName !== 'ref') return undefined;
  const { kind } = node!;
  const time = timeIn(value as object);
  if (kind === 'array')
    return copyItems(rawItems(value as object)).map((item) => idOf(item, role, time));
  const ids = DATA[kind].empty();
  for (const [key, item] of entriesOf(value as object, kind)) {
    const id = idOf(item, role, time);
    DATA[kind].putAt(ids, kind === 'set' ? id : key, id);
  }
  return ids;
}

export function requireId(data: unknown, walk: OutgoingWalk): void {
  if (!(data instanceof MissingId)) return;
  const remedy = 'Give it an id first, or name its id with identifier or the id option of ref().';
  walk.fail(`a reference to ${describe(data.target)} that has no id`, remedy);
}

export function hasRole(value: unknown): boolean {
  const node = nodeOf(value);
  if (!node?.roles) return false;
  const isHeldBy = (parent: Node): boolean =>
    keysOf(parent, node).some((key) => appliesToItems(roleAt(parent, key)));
  return parentsOf(node).some(isHeldBy);
}

export function startSnapshot(node: Node, snapshot: object): void {
  if (node.saver) return;
  if (currentTime() > 0) snapshotTimes.set(snapshot, currentTime());
  for (const [key, { roleName }] of fieldRolesOf(node)?.byKey ?? []) {
    const property = roleName === 'ignored' && ownProperty(node.target, key as Key);
    if (property && 'value' in property)
      Object.defineProperty(snapshot, key as Key, { value: property.value });
  }
}

/** The parts that have no model in them are shared with the snapshot, and models become plain. */
export function withIds(snapshot: unknown): unknown {
  const converted = new Map<unknown, unknown>();
  function convert(part: unknown): unknown {
    const source = isObject(part) && snapshotSources.get(part);
    if (!source || (source.isLeaf && !source.roles)) return part;
    if (!converted.has(part)) converted.set(part, copyOf(part, source));
    return converted.get(part);
  }
  function copyOf(part: object, source: Node): object {
    const kind = kindOf(part)!;
    const isModel = (fieldRolesOf(source)?.byKey.size ?? 0) > 0;
    const ids = idsIn(part);
    if (ids) return frozen(ids, kind);
    const changed = [...entriesOf(part, kind)].map(([key, value]) => [key, value, convert(value)]);
    if (!isModel && changed.every(([, value, data]) => Object.is(value, data))) return part;
    const isFilledAnew = isModel || kind === 'set';
    const copy = isFilledAnew ? DATA[kind].empty() : writableCopy(part, kind);
    for (const [key, , data] of changed) DATA[kind].putAt(copy, kind === 'set' ? data : key, data);
    // Its source says that it was hooked, so that it can come alive with its class.
    if (kind === 'instance' && !isModel) snapshotSources.set(copy, source);
    return frozen(copy, kind);
  }
  return convert(snapshot);
}

function frozen(copy: object, kind: Kind): object {
  freeze(copy, kind);
  return copy;
}

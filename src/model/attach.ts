/** The roles of a model and of a collection, and what each does when a value is stored. */
import type { Change, UpdateChange } from '../core/ports/edits';
import { nodeOf, type Kind, type Node } from '../core/ports/graph';
import { linkChild, nodeOfRaw, unlinkChild, type InPlaceNode } from '../core/ports/writes';
import { DATA } from '../data/kinds';
import { hasUnheardFields } from '../data/properties';
import { adopt, adoptingNode } from '../owners/adopt';
import { forEachItem } from '../util/arrays';
import { isObject, type Key } from '../util/values';
import { currentTime, incompleteArrival } from './arrival';
import { idOf, isPlaceholder } from './ids';
import { doubtTarget, noteReference } from './look-up';
import { collectionKindOf, nodeBehind, type FieldRoles, type ItemRoles } from './node-roles';
import { isLeftOut, type FieldRole } from './roles';
import { noteRemoved } from './targets';

export class ModelRoles implements FieldRoles {
  readonly idKey: Key = 'id';

  constructor(readonly byKey: ReadonlyMap<unknown, FieldRole>) {
    for (const [key, { roleName }] of byKey) if (roleName === 'identifier') this.idKey = key as Key;
  }

  pointsAt(key: unknown, value: unknown): boolean {
    const name = this.byKey.get(key)?.roleName;
    return name === 'ignored' || (name === 'ref' && isTarget(value));
  }

  relink(change: Change): boolean {
    const { target, key, oldValue, value } = change as UpdateChange;
    const role = this.byKey.get(key);
    if (role?.roleName !== 'ref') {
      // Its items leave with it, unless the new collection has them too.
      if (!isLeftOut(role) && collectionKindOf(oldValue)) nodeOf(oldValue)?.forEach(noteRemoved);
      return role?.roleName === 'ignored';
    }
    const node = nodeBehind(target)!;
    if (!isTarget(oldValue)) unlinkChild(node, oldValue);
    // A later write wins over an id that is still waiting.
    incompleteArrival()
      ?.awaited.get(node)
      ?.delete(key as Key);
    if (isTarget(value)) {
      noteReference(value, node, role, change.method);
    } else {
      linkChild(node, value, key);
      if (change.method === 'undo' || change.method === 'redo') nodeOf(value)!.forEach(doubtTarget);
    }
    return true;
  }
}

/** Whether the value of a `ref` field is one reference, and not a collection of them. */
function isTarget(value: unknown): boolean {
  return isPlaceholder(value) || !collectionKindOf(value);
}

class CollectionRoles implements ItemRoles {
  hadNumberKey = false;
  membersById: Map<unknown, unknown> | undefined;

  constructor(
    readonly itemRole: FieldRole,
    public owner: object,
  ) {}

  pointsAt(): boolean {
    return this.itemRole.roleName === 'ref';
  }

  relink(change: Change): boolean {
    if ('key' in change) this.hadNumberKey = typeof change.key === 'number';
    // Ids may be rolled back too, and not in step with the members.
    if (change.method === 'rollback') this.membersById = undefined;
    if (this.membersById && 'key' in change) {
      const id = idOf(change.key, this.itemRole, currentTime());
      if (change.type === 'add') this.membersById.set(id, change.key);
      else if (this.membersById.get(id) === change.key) this.membersById.delete(id);
    }
    const node = nodeBehind(change.target)!;
    const added = change.type === 'splice' ? change.added : [(change as UpdateChange).value];
    forEachItem(added, (item) => noteItem(item, node, this.itemRole, change.method));
    return this.pointsAt();
  }
}

/** The roles of an instance that a `holds` field owns, if its class has no model. */
const NO_ROLES = /* @__PURE__ */ new ModelRoles(new Map());

/** Returns the node of a hooked instance, which takes data as a model does from now on. */
export function noteHeld(value: unknown): Node | undefined {
  const node = isObject(value) ? nodeOfRaw(value) : undefined;
  if (node?.kind !== 'instance' || hasUnheardFields(node)) return undefined;
  node.roles ??= NO_ROLES;
  return node;
}

export function noteItem(item: unknown, holder: Node, role: FieldRole, method?: string): void {
  if (role.roleName === 'ref') noteReference(item, holder, role, method);
  else noteHeld(item);
}

/** Makes `role` that of the collection's items. For `ref`, it must not have been linked yet. */
export function giveItemRole(node: Node, role: FieldRole, owner: object): Node {
  node.roles = new CollectionRoles(role, owner);
  if (role.roleName === 'ref') (node as InPlaceNode).adopt = toTarget;
  node.forEach((item) => noteItem(item, node, role));
  return node;
}

export function createCollection(kind: Kind, role: FieldRole, owner: object): Node {
  return giveItemRole(adoptingNode(DATA[kind].empty(), kind), role, owner);
}

/** A snapshot stands for its source here, where anywhere else it would be copied. */
export function toTarget(value: unknown): unknown {
  return nodeBehind(value)?.target ?? adopt(value);
}

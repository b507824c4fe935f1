/**
 * Decides which edits count as changes to the data, for undo, dirty checks, patches and storage.
 */
import type { Edit } from '../core/ports/edits';
import { countParents, keyOf, keysOf, parentsOf, timesHeld, type Node } from '../core/ports/graph';
import { linkOf, type UpdateChange } from '../core/ports/writes';
import type { DataTap } from '../data/roles';
import type { Key } from '../util/values';
import { arrivals } from './arrival';
import { idOf } from './ids';
import { fieldRolesOf, roleAt } from './node-roles';
import { RELEASE, RENAME, RESOLVE } from './repoint';
import { isLeftOut } from './roles';

/** Without a `root`, the edit is inside a value that has been removed. */
export function passesOver(edit: Edit, root: Node | undefined, tap: DataTap): boolean {
  const { node, change } = edit;
  if (node.roles && change.type !== 'call') {
    if ('key' in change && isLeftOut(roleAt(node, change.key))) return true;
    if (change.method === RELEASE) return true;
    // An undo of the id's own change has the references follow again.
    if (change.method === RENAME && tap.undoes) return true;
    // An undo of incoming data has to put back the targets that it replaced.
    if (change.method === RESOLVE && !(tap.undoes && arrivals.open)) return true;
    if (isEcho(edit, tap)) return true;
  }
  return isOnlyLocal(node, root);
}

/** Whether the edit points a field at the id that the tap's own side has sent for it. */
function isEcho({ node, change }: Edit, tap: DataTap): boolean {
  const { key, value } = change as UpdateChange<Key>;
  const ids = arrivals.open?.sender === tap ? arrivals.open.awaited.get(node) : undefined;
  return !!ids?.has(key) && ids.get(key) === idOf(value, roleAt(node, key)!);
}

/** Whether `root` has the node by way of a `local` field, and owns it by no other way. */
function isOnlyLocal(start: Node, root: Node | undefined): boolean {
  let node = start;
  // Most values have one way up, which needs no search. The limit is for cycles.
  for (let steps = 0; steps < 100 && node !== root && node.soleParent; steps++) {
    if (isLocalIn(node.soleParent, node)) return true;
    node = node.soleParent;
  }
  if (node === root) return false;
  let hasLocalWay = false;
  const found = new Set([node]);
  for (const child of found) {
    if (root ? child === root : countParents(child) === 0) return false;
    for (const parent of parentsOf(child)) {
      if (isLocalIn(parent, child)) hasLocalWay = true;
      // A view's result only shows what is owned elsewhere.
      else if (!parent.derived || parent === root) found.add(parent);
    }
  }
  return hasLocalWay;
}

function isLocalIn(parent: Node, child: Node): boolean {
  const roles = fieldRolesOf(parent)?.byKey;
  if (!roles) return false;
  const isLocal = (key: unknown): boolean => roles.get(key)?.roleName === 'local';
  if (timesHeld(parent, child) > 1) return keysOf(parent, child).every(isLocal);
  // An object's link has the key as its hint, and checking that would take longer than the write.
  return isLocal(linkOf(child, parent)!.hint) && isLocal(keyOf(parent, child));
}

/**
 * Decides which edits count as changes to the data, for undo, dirty checks, patches and storage.
 */
import { currentCommit } from '../core/ports/commits';
import type { Edit, UpdateChange } from '../core/ports/edits';
import { countParents, keyOf, keysOf, parentsOf, timesHeld, type Node } from '../core/ports/graph';
import type { DataTap } from '../data/roles';
import type { Key } from '../util/values';
import { arrivals } from './arrival';
import { idOf } from './ids';
import { fieldRolesOf, roleAt } from './node-roles';
import { isLeftOut } from './roles';

// The `method` of the records that models make by themselves.
/** The id stays, and another object stands for it. */
export const RESOLVE = 'resolve';
/** A target's id has changed. First a placeholder with the old id takes its place... */
export const RELEASE = 'release';
/** ...and then the target comes back, which reads as a change from the old id to the new. */
export const RENAME = 'rename';

/**
 * Without a `root`, the edit is inside a removed value, which any node without a parent may own.
 */
export function passesOver(edit: Edit, root: Node | undefined, tap: DataTap): boolean {
  const { node, change } = edit;
  if (node.roles && change.type !== 'call') {
    if ('key' in change && isLeftOut(roleAt(node, change.key))) return true;
    if (change.method === RELEASE) return true;
    // An undo of the id's own change has the references follow again.
    if (change.method === RENAME && tap.undoes) return true;
    if (change.method === RESOLVE && !(tap.undoes && mattersToUndo(node))) return true;
    if (isEcho(edit, tap)) return true;
  }
  return isOnlyLocal(node, root);
}

/**
 * An undo of incoming data has to put back the targets that it replaced. Others' data is never
 * undone, and spoils no step by this, except in a Set, whose edits name their member.
 */
function mattersToUndo({ kind }: Node): boolean {
  return !!arrivals.open && (!currentCommit.external || kind === 'set');
}

/** Whether the edit takes a field to, or on its way to, the id that the tap's own side has sent. */
function isEcho({ node, change }: Edit, tap: DataTap): boolean {
  const { key, value } = change as UpdateChange<Key>;
  if (arrivals.open?.sender !== tap) return false;
  const { awaited, emptying } = arrivals.open;
  if (emptying?.node === node && emptying.key === key && !value) return true;
  const ids = awaited.get(node);
  if (!ids?.has(key)) return false;
  return change.method === RENAME || ids.get(key) === idOf(value, roleAt(node, key)!);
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
  return isLocal(keyOf(parent, child));
}

/** Knows which nodes refer to a value, and tells their taps when its id changes. */
import { currentCommit } from '../core/ports/commits';
import { attachTap, type Edit, type Tap } from '../core/ports/edits';
import { nodeOf, type Node } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import { addToList } from '../util/lists-by-key';
import { createObjectMap } from '../util/object-map';
import { ABSENT, attempt, isObject, type Key } from '../util/values';
import { weakly, type Weak } from '../util/weak';
import { incompleteArrival } from './arrival';
import { RELEASE, RENAME } from './data-edits';
import { createPlaceholder, idKeyOf, noteRename, readId } from './ids';
import { nodeBehind, ownerOf } from './node-roles';
import { referencesTo, repoint } from './repoint';
import type { FieldRole } from './roles';
import { addStray, dropStray } from './strays';

interface Target {
  readonly idKey: Key;
  id: unknown;
  /**
   * The nodes that have referred to it, and by which role. They may no longer, and are not kept
   * alive by it.
   */
  readonly holders: Map<Weak<Node>, FieldRole>;
  /** How many holders it takes for those that have been collected to be dropped. */
  sweepAt: number;
  /** The commit in which that was last done. Once is enough, as nothing is collected during one. */
  sweptIn: number;
}

const targets = new WeakMap<object, Target>();
const weakHolders = /* @__PURE__ */ createObjectMap<Weak<Node>>();

/** Call when `holder` has stored a reference to `value`. */
export function noteTarget(value: object, holder: Node, role: FieldRole): void {
  let weak = weakHolders.get(holder);
  if (!weak) weakHolders.set(holder, (weak = weakly(holder)));
  const target = targets.get(value) ?? addTarget(value, idKeyOf(value, role.idKey));
  if (target.holders.set(weak, role).size < target.sweepAt || target.sweptIn === currentCommit.id)
    return;
  target.sweptIn = currentCommit.id;
  target.sweepAt = 4 * holdersOf(value).length + 16;
}

/** The key of the value's id, if anything has referred to it. */
export function targetIdKey(value: unknown): Key | undefined {
  return targets.get(value as object)?.idKey;
}

export function holdersOf(value: object): Node[] {
  const holders: Node[] = [];
  const all = targets.get(value)?.holders;
  for (const weak of all?.keys() ?? []) {
    const holder = weak.deref();
    if (holder) holders.push(holder);
    else all!.delete(weak);
  }
  return holders;
}

/**
 * Whether `find` gives something else for the target's id by now. It is asked for the oldest holder
 * only, as there may be thousands. Later ones may also be clones, in a store of their own.
 */
export function isReplaced(value: object): boolean {
  const { id, holders } = targets.get(value)!;
  for (const [weak, role] of id === undefined ? [] : holders) {
    const holder = weak.deref();
    if (!holder) continue;
    const found = attempt(() => role.callback!(id, ownerOf(holder)));
    if (isObject(found)) dropStray(value);
    return isObject(found) && (nodeBehind(found)?.target ?? found) !== value;
  }
  return false;
}

/** Call when a value may have left the state. */
export function noteRemoved(value: unknown): void {
  const target = targets.get(value as object);
  if (target) addStray(target.id, value as object);
}

function addTarget(value: object, idKey: Key): Target {
  const id = withoutTracking(() => readId(value, idKey));
  const target: Target = { idKey, id, holders: new Map(), sweepAt: 16, sweptIn: 0 };
  const node = nodeOf(value);
  targets.set(value, target);
  if (node) {
    attachTap(node, TARGET_TAP);
    node.watchers!.wasRemoved = noteRemoved;
  }
  return target;
}

const TARGET_TAP: Tap = {
  deep: false,
  see({ node }: Edit): void {
    const old = takeNewId(node.target);
    if (old === ABSENT) return;
    const arrival = incompleteArrival();
    // Unlike other taps, this one writes at once. An edit later in the commit would otherwise be
    // sent, and taken back, with an id that the other side has not been given yet.
    if (!arrival) followRenames(new Map([[node.target, old]]));
    else if (!arrival.renamed.has(node.target)) arrival.renamed.set(node.target, old);
  },
  seeRollback: ({ node }: Edit): void => void takeNewId(node.target),
};

/** Notes the target's current id. Returns the one before, or `ABSENT` if it has not changed. */
function takeNewId(value: object): unknown {
  const target = targets.get(value)!;
  const old = target.id;
  target.id = readId(value, target.idKey);
  if (Object.is(old, target.id)) return ABSENT;
  noteRename(value, old);
  if (dropStray(value)) addStray(target.id, value);
  return old;
}

/**
 * Makes each reference to these targets read as having changed from the old id. Listeners hear
 * nothing, as it is the same target.
 */
export function followRenames(oldIds: ReadonlyMap<object, unknown>): void {
  for (const [holder, renamed] of byHolders(oldIds.keys())) {
    const [away, back] = [new Map(), new Map()];
    for (const { key, value, role } of referencesTo(holder, renamed)) {
      const placeholder = createPlaceholder(oldIds.get(value), role);
      away.set(key, placeholder);
      back.set(holder.kind === 'set' ? placeholder : key, value);
    }
    repoint(holder, away, RELEASE, true);
    repoint(holder, back, RENAME, true);
  }
}

/** For each node that has referred to any of these targets, which of them. */
export function byHolders(all: Iterable<object>): Map<Node, object[]> {
  const found = new Map<Node, object[]>();
  for (const target of all) {
    for (const holder of holdersOf(target)) addToList(found, holder, target);
  }
  return found;
}

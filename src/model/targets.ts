/** Knows which nodes refer to a value, and tells their taps when its id changes. */
import { attachTap, type Edit } from '../core/ports/edits';
import { nodeOf, type Node } from '../core/ports/graph';
import { withoutTracking } from '../core/ports/reads';
import { createObjectMap } from '../util/object-map';
import { ABSENT, type Key } from '../util/values';
import { weakly, type Weak } from '../util/weak';
import { incompleteArrival } from './arrival';
import { createPlaceholder, idKeyOf, noteRename, readId } from './ids';
import { referencesOf, RELEASE, RENAME, repoint } from './repoint';
import type { FieldRole } from './roles';

interface Target {
  readonly idKey: Key;
  id: unknown;
  /** The nodes that have referred to it. They may no longer, and are not kept alive by it. */
  readonly holders: Set<Weak<Node>>;
  /** How many holders it takes for those that have been collected to be dropped. */
  sweepAt: number;
}

const targets = new WeakMap<object, Target>();
const weakHolders = /* @__PURE__ */ createObjectMap<Weak<Node>>();

/** Call when `holder` has stored a reference to `value`. */
export function noteTarget(value: object, holder: Node, role: FieldRole): void {
  const target = targets.get(value) ?? addTarget(value, idKeyOf(value, role.idKey));
  if (!weakHolders.get(holder)) weakHolders.set(holder, weakly(holder));
  if (target.holders.add(weakHolders.get(holder)!).size < target.sweepAt) return;
  target.sweepAt = 4 * holdersOf(value).length + 16;
}

/** The key of the value's id, if anything has referred to it. */
export function targetIdKey(value: unknown): Key | undefined {
  return targets.get(value as object)?.idKey;
}

export function holdersOf(value: object): Node[] {
  const holders: Node[] = [];
  const all = targets.get(value)?.holders;
  for (const weak of all ?? []) {
    const holder = weak.deref();
    if (holder) holders.push(holder);
    else all!.delete(weak);
  }
  return holders;
}

function addTarget(value: object, idKey: Key): Target {
  const id = withoutTracking(() => readId(value, idKey));
  const target: Target = { idKey, id, holders: new Set(), sweepAt: 16 };
  const node = nodeOf(value);
  targets.set(value, target);
  if (node) attachTap(node, TARGET_TAP);
  return target;
}

const TARGET_TAP = {
  deep: false,
  see({ node }: Edit): void {
    const old = takeNewId(node.target);
    if (old === ABSENT) return;
    const arrival = incompleteArrival();
    // Unlike other taps, this one writes at once. An edit later in the commit would otherwise be
    // sent, and taken back, with an id that the other side has not been given yet.
    if (!arrival) followRename(node.target, old);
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
  return old;
}

/** Makes each reference to `target` read as having changed. Listeners hear nothing: it has not. */
export function followRename(target: object, oldId: unknown): void {
  for (const holder of holdersOf(target)) {
    const references = referencesOf(holder).filter(({ value }) => value === target);
    const away = new Map(references.map(({ key, role }) => [key, createPlaceholder(oldId, role)]));
    const keys = holder.kind === 'set' ? away.values() : away.keys();
    repoint(holder, away, RELEASE, true);
    repoint(holder, new Map(Array.from(keys, (key) => [key, target])), RENAME, true);
  }
}

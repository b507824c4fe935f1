/** Looks up the targets of ids, and tries again later for those that it does not find. */
import { atCommitEnd, inCommit } from '../core/ports/commits';
import type { Node } from '../core/ports/graph';
import { noteRead, trackReads, type ReadHook } from '../core/ports/reads';
import { Watcher } from '../signals/effect';
import { describe } from '../util/errors';
import { attempt, isObject } from '../util/values';
import { weakly, type Weak } from '../util/weak';
import { arrivals } from './arrival';
import { callRole, dataError, pathTo } from './errors';
import { createPlaceholder, idOf, isPlaceholder, MissingId } from './ids';
import { nodeBehind, ownerOf, roleAt } from './node-roles';
import { referencesOf, repoint, RESOLVE } from './repoint';
import type { FieldRole } from './roles';
import { holdersOf, noteTarget } from './targets';

/** The nodes that were given placeholders while no data was arriving, as by an undo. */
const unresolved = new Set<Node>();

/** For each node with placeholders, what waits for a change in the state that `find` read. */
const retries = new WeakMap<Node, Watcher>();

/** Call when `holder` has stored `value` as a reference. */
export function noteReference(value: unknown, holder: Node, role: FieldRole): void {
  if (!isObject(value)) return;
  if (!isPlaceholder(value)) return noteTarget(value, holder, role);
  if (arrivals.open) return void arrivals.open.unresolved.add(holder);
  // A write that is a commit of its own may end without running such tasks.
  if (unresolved.size === 0) queueMicrotask(() => inCommit(lookUpUnresolved));
  unresolved.add(holder);
  atCommitEnd(lookUpUnresolved);
}

function lookUpUnresolved(): void {
  for (const holder of unresolved) {
    unresolved.delete(holder);
    lookUp(holder);
  }
}

/** The target of `id`, for the reference that `holder` has at `key`. */
export function findTarget(id: unknown, holder: Node, key: unknown): object | undefined {
  const role = roleAt(holder, key)!;
  const pathOf = (): unknown[] => [...pathTo(holder), holder.kind === 'set' ? id : key];
  const found = callRole(role, id, ownerOf(holder), pathOf) ?? renamedTo(id, holder, role);
  if (found === undefined || isObject(found)) return nodeBehind(found)?.target ?? found;
  const remedy = 'Let the function of ref() return the target, or undefined.';
  throw dataError(pathOf(), `${describe(found)} as the target of an id`, remedy);
}

/**
 * A target of the holder's that has just got this id. `find` may still have it under the old one.
 */
function renamedTo(id: unknown, holder: Node, role: FieldRole): object | undefined {
  for (const target of arrivals.open?.renamed.keys() ?? []) {
    if (idOf(target, role) === id && holdersOf(target).includes(holder)) return target;
  }
  return undefined;
}

/**
 * Looks up the ids of the node's placeholders, and of its references to `stale` targets. Returns
 * whether any was not found.
 */
export function lookUp(holder: Node, stale?: ReadonlySet<unknown>): boolean {
  const found = new Map<unknown, unknown>();
  const missing: [id: unknown, role: FieldRole][] = [];
  let hasOtherIds = false;
  for (const { key, value, role } of referencesOf(holder)) {
    const id = isPlaceholder(value) || stale?.has(value) ? idOf(value, role) : undefined;
    if (id === undefined || id instanceof MissingId) continue;
    const target = findTarget(id, holder, key);
    if (!target) missing.push([id, role]);
    else hasOtherIds ||= idOf(target, role) !== id;
    const next = target ?? (isPlaceholder(value) ? value : createPlaceholder(id, role));
    if (next !== value) found.set(key, next);
  }
  // Listeners need not hear of a value that is new to them: its record holds it as it is now.
  const isQuiet = !!arrivals.open?.isNew(holder);
  repoint(holder, found, hasOtherIds ? 'assign' : RESOLVE, isQuiet);
  if (missing.length > 0) retryOnChange(holder, missing);
  return missing.length > 0;
}

function retryOnChange(holder: Node, missing: [id: unknown, role: FieldRole][]): void {
  const reads: Parameters<ReadHook>[] = [];
  trackReads(
    // A dependency on the back-pointer would keep the holder alive for as long as the store.
    (...read) => roleAt(read[0], read[1])?.roleName !== 'ignored' && reads.push(read),
    () => missing.forEach(([id, role]) => attempt(() => role.callback!(id, ownerOf(holder)))),
  );
  const watcher = retries.get(holder) ?? createRetry(weakly(holder));
  retries.set(holder, watcher);
  watcher.watch(() => reads.forEach((read) => noteRead(...read)));
}

/** Stands apart, so that its closure does not hold the node. */
function createRetry(weak: Weak<Node>): Watcher {
  const watcher = new Watcher(() => {
    const holder = weak.deref();
    let isStillMissing = false;
    try {
      isStillMissing = !!holder && inCommit(() => lookUp(holder));
    } finally {
      if (!isStillMissing) {
        watcher.stop();
        retries.delete(holder!);
      }
    }
  });
  return watcher;
}

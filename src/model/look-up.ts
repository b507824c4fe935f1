/** Looks up the targets of ids, and tries again later for those that it does not find. */
import { atCommitEnd, inCommit } from '../core/ports/commits';
import type { Node } from '../core/ports/graph';
import { noteRead, trackReads, type ReadHook } from '../core/ports/reads';
import { Watcher } from '../signals/effect';
import { describe } from '../util/errors';
import { attempt, isObject } from '../util/values';
import { weakly, type Weak } from '../util/weak';
import { arrivals, incompleteArrival } from './arrival';
import { RELEASE, RESOLVE } from './data-edits';
import { DueLookUps } from './due-look-ups';
import { callRole, dataError, pathTo } from './errors';
import { idOf, isPlaceholder, MissingId } from './ids';
import { nodeBehind, ownerOf, roleAt } from './node-roles';
import { referencesTo, repoint, type Reference } from './repoint';
import type { FieldRole } from './roles';
import { byHolders, holdersOf, isReplaced, noteTarget, targetIdKey } from './targets';

/** What has come up while no data was arriving, as in an undo. */
let dueAtCommitEnd: DueLookUps | undefined;

function due(): DueLookUps {
  if (arrivals.open) return arrivals.open.due;
  // A write that is a commit of its own may end without running such tasks.
  if (!dueAtCommitEnd) queueMicrotask(() => inCommit(runDue));
  atCommitEnd(runDue);
  return (dueAtCommitEnd ??= new DueLookUps());
}

function runDue(): void {
  const lookUps = dueAtCommitEnd;
  dueAtCommitEnd = undefined;
  if (lookUps) runLookUps(lookUps);
}

/** Call when `holder` has stored `value` as a reference, by a write with this `method`. */
export function noteReference(
  value: unknown,
  holder: Node,
  role: FieldRole,
  method?: string,
): void {
  // A rollback brings back only what has been noted before.
  if (!isObject(value) || method === 'rollback') return;
  if (isPlaceholder(value)) return method === RELEASE ? undefined : due().add(holder, value);
  noteTarget(value, holder, role);
  if (method === 'undo' || method === 'redo') doubtTarget(value);
}

/** Has the references to `value` follow, if `find` gives another object for its id. */
export function doubtTarget(value: unknown): void {
  if (targetIdKey(value)) due().doubted.add(value as object);
}

export function runLookUps({ byHolder, doubted }: DueLookUps): void {
  byHolder.forEach((values, holder) => lookUp(holder, values));
  byHolders([...doubted].filter(isReplaced)).forEach((values, holder) =>
    lookUp(holder, values, true),
  );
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
  const isIt = (target: object): boolean =>
    idOf(target, role) === id && holdersOf(target).includes(holder);
  return [...(arrivals.open?.renamed.keys() ?? [])].find(isIt);
}

/**
 * Looks up the ids of the node's references to `values`. One that is not found gets a placeholder,
 * unless `keepsTargets`.
 */
function lookUp(holder: Node, values: readonly object[], keepsTargets = false): void {
  const found = new Map<unknown, unknown>();
  const missing: Reference[] = [];
  let hasOtherIds = false;
  for (const reference of referencesTo(holder, values)) {
    const { key, value, role } = reference;
    const id = idOf(value, role);
    if (id instanceof MissingId) continue;
    let next = findTarget(id, holder, key);
    if (next) hasOtherIds ||= idOf(next, role) !== id;
    else if (keepsTargets) continue;
    else {
      next = isPlaceholder(value) ? value : arrivals.open!.placeholderFor(id, role);
      missing.push({ ...reference, value: next });
    }
    if (next !== value) found.set(key, next);
  }
  // Listeners need not hear of a value that is new to them: its record holds it as it is now.
  const isQuiet = !!arrivals.open?.isNew(holder);
  repoint(holder, found, hasOtherIds ? 'assign' : RESOLVE, isQuiet);
  for (const { value, role } of missing) retryOnChange(holder, value, role);
}

/** For each node, the watcher of each placeholder. One that has fired is gone. */
const retries = new WeakMap<Node, Map<object, Watcher>>();

/** Looks the placeholder up again when something that `find` reads for it changes. */
function retryOnChange(holder: Node, placeholder: object, role: FieldRole): void {
  const reads: Parameters<ReadHook>[] = [];
  trackReads(
    // A dependency on the back-pointer would keep the holder alive for as long as the store.
    (...read) => roleAt(read[0], read[1])?.roleName !== 'ignored' && reads.push(read),
    () => attempt(() => role.callback!(idOf(placeholder, role), ownerOf(holder))),
  );
  const watchers = retries.get(holder) ?? new Map<object, Watcher>();
  const watcher = watchers.get(placeholder) ?? new Retry(weakly(holder), placeholder);
  retries.set(holder, watchers.set(placeholder, watcher));
  watcher.watch(() => reads.forEach((read) => noteRead(...read)));
}

/** Holds its node weakly, as the state that it watches may well outlive that. */
class Retry extends Watcher {
  constructor(
    readonly holder: Weak<Node>,
    readonly placeholder: object,
  ) {
    super(() => this.#run());
  }

  /** Incoming data that brings the target resolves it before any listener is called. */
  override notify(): void {
    const holder = this.holder.deref();
    if (holder) incompleteArrival()?.due.add(holder, this.placeholder);
    super.notify();
  }

  #run(): void {
    const holder = this.holder.deref();
    this.stop();
    if (!holder) return;
    retries.get(holder)!.delete(this.placeholder);
    inCommit(() => lookUp(holder, [this.placeholder]));
  }
}

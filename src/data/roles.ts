/**
 * Where the roles of a model's fields come in. `notifying/model` fills these hooks in with its
 * first `model()`, so other bundles go without their code.
 */
import type { Tag } from '../core/ports/commits';
import { attachGuard, type Edit, type GuardingTap, type SeeEdit } from '../core/ports/edits';
import type { Kind, Node } from '../core/ports/graph';
import { transaction } from '../core/ports/taking-back';
import type { Purpose } from './purposes';

/** One key of one container that a patch writes to. */
export interface PatchedKey {
  readonly container: object;
  readonly kind: Kind;
  readonly key: unknown;
  /** Given if the path was a JSON Pointer, in which a Set is an array. */
  readonly orders: object | undefined;
}

/** What a hook needs of a walk over data that is being written out. */
export interface OutgoingWalk {
  fail(problem: string, remedy: string): never;
}

export interface RoleHooks {
  // Reading.
  /** What stands for a field's value or a collection's item: itself, its id, or `ABSENT`. */
  dataAt(container: object, key: unknown, value: unknown, purpose?: Purpose): unknown;
  /** For a collection of references, a plain one of their ids. */
  idsIn?(value: unknown): object | undefined;
  /** Fails if `data` stands for a reference whose target has no id. */
  requireId?(data: unknown, walk: OutgoingWalk): void;
  /** Whether a role says how the value is stored, so that no codec does. */
  hasRole?(value: unknown): boolean;
  /** Whether incoming data has no say at this key. */
  isOffLimits?(node: Node, key: unknown): boolean;
  /** Whether the tap, which is on `root`, is to pass over the edit. */
  passesOver?(edit: Edit, root: Node | undefined, tap: DataTap): boolean;

  // Copying.
  /** Told of the snapshot of a node with roles, before that is filled. */
  startSnapshot?(node: Node, snapshot: object): void;
  /** A snapshot with ids for its references, and without the fields that are no data. */
  withIds?(snapshot: unknown): unknown;
  /** If the source has roles, copies the children that the clone is to own, and returns true. */
  copyOwned?(copy: Node, source: object, copyOf: (value: unknown) => unknown): boolean;
  /** Points the clones' references at the copies of their targets. */
  finishClones?(clones: [copy: Node, source: object][], copies: Map<unknown, object>): void;

  /** Told of a snapshot that is stored again, and of its copy, before that is hooked. */
  noteRevived?(copy: object, source: Node, copies: object): void;

  // Bringing data in.
  /** Runs `fn`, and then looks up the references that it has brought in or cut off. */
  bringIn?(root: Node, fn: () => void, sender?: DataTap): void;
  /** Makes the writes to references that are waiting, as a patch is about to read. */
  storeAwaited?(): void;
  /** Whether `data` is the JSON form of a collection with a role. */
  isJsonFormOf?(node: Node, data: unknown): boolean;
  /** Each makes a patch's write and returns true, if a role has a say in it. */
  patchValue?(
    target: PatchedKey,
    data: unknown,
    replacing: boolean,
    put: (key: unknown, item: unknown) => void,
  ): boolean;
  patchRemoval?(target: PatchedKey): boolean;
  /** What to store for a peer's write by key, which may be `ABSENT`. Nothing, to leave it alone. */
  entryFor?(node: Node, key: unknown, data: unknown): [key: unknown, value: unknown] | undefined;
  /** The function that gives the items to store for the data of each of a peer's splices. */
  itemsFor?(
    node: Node,
    splices: readonly PeerSplice[],
  ): ((data: unknown[], index: number) => unknown[]) | undefined;
}

/** One of a list of splices, in ascending order. */
export interface PeerSplice {
  readonly index: number;
  readonly count: number;
  readonly added: readonly unknown[];
}

/** A tap of a layer that records or sends the data. */
export interface DataTap extends Pick<GuardingTap, 'see' | 'seeRollback' | 'guard' | 'reverses'> {
  /** Whether it keeps edits in order to undo them. */
  readonly undoes?: boolean;
}

export const roleHooks: RoleHooks = { dataAt: (_container, _key, value) => value };

/** Attaches a deep tap that sees no edit of what is no data, such as a `local` field. */
export function attachDataTap(root: Node, tap: DataTap): () => void {
  const ofData = (see?: SeeEdit): SeeEdit | undefined =>
    see && ((edit, route) => roleHooks.passesOver?.(edit, root, tap) || see(edit, route));
  return attachGuard(root, { ...tap, deep: true, guard: ofData(tap.guard), see: ofData(tap.see) });
}

/**
 * Runs `fn`, which brings data into `root`, as a transaction. `sender` is the tap of whoever sent
 * the data, and need not be told of it.
 */
export function bringIn(root: Node, fn: () => void, tag?: Tag, sender?: DataTap): void {
  transaction(() => (roleHooks.bringIn ? roleHooks.bringIn(root, fn, sender) : fn()), tag);
}

/**
 * The state of one `reconcile`, `applyPatch`, load or change from a peer, while it is under way.
 */
import { nodeCount, type Node } from '../core/ports/graph';
import type { DataTap } from '../data/roles';
import type { Key } from '../util/values';
import { DueLookUps } from './due-look-ups';
import { createPlaceholder, renames } from './ids';
import type { FieldRole } from './roles';

export class Arrival {
  readonly #lastOldNode = nodeCount.value;
  /**
   * Until the data is in, references go by the ids that their targets had at this time. The data
   * may well bring their new ids too.
   */
  readonly time = renames.count;
  /** The targets whose ids the data has changed, with the ids that they had. */
  readonly renamed = new Map<object, unknown>();
  /** The ids that `ref` fields are to point at, once everything owned is in place. */
  readonly awaited = new Map<Node, Map<Key, unknown>>();
  /** The reference that is being emptied just now. That write waits for nothing. */
  emptying: { readonly node: Node; readonly key: Key } | undefined;
  readonly due = new DueLookUps();
  /** Whether everything owned is in place. */
  isIn = false;
  readonly #placeholders = new Map<FieldRole, Map<unknown, object>>();

  constructor(
    readonly root: Node,
    readonly sender: DataTap | undefined,
  ) {}

  /** Whether the node was made for this data, so that nobody has seen it in another state. */
  isNew(node: Node): boolean {
    return node.serial > this.#lastOldNode;
  }

  /** There is one for each id, as thousands of rows may refer to the same few. */
  placeholderFor(id: unknown, role: FieldRole): object {
    let byId = this.#placeholders.get(role);
    if (!byId) this.#placeholders.set(role, (byId = new Map()));
    if (!byId.has(id)) byId.set(id, createPlaceholder(id, role));
    return byId.get(id)!;
  }
}

export const arrivals: { open: Arrival | undefined } = { open: undefined };

/** The arrival whose data is still coming in. */
export function incompleteArrival(): Arrival | undefined {
  return arrivals.open?.isIn ? undefined : arrivals.open;
}

/** The time on the clock of renames by which references go now. */
export function currentTime(): number {
  return incompleteArrival()?.time ?? renames.count;
}

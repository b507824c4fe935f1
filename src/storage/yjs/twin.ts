/** The tree that ties each place in the state to its place in the document. */
import type * as Y from 'yjs';
import { spliceItems } from '../../collections/splice';
import { isJournaling, onRollback } from '../../core/journal';
import type { Kind, Node } from '../../core/node';
import { Walk } from '../../tracking/walk';

export type YType = Y.Map<unknown> | Y.Array<unknown>;

/** Whether it was deleted, or never got in because what was to hold it had been. */
export function isGone(type: YType): boolean {
  return !type.doc || !!type._item?.deleted;
}

/** One container in one place. A shared child has a twin for each of its places. */
export class Twin {
  parent: Twin | undefined;
  /** Its name in a parent that is no array. */
  name: string | undefined;
  /** An array's items: a twin for each container, and otherwise what Yjs holds. */
  items: unknown[] | undefined;
  /** The twins of the other kinds' containers, by name. */
  children: Map<string, Twin> | undefined;
  /** What a new type is to be given once it is in the document. */
  unsent: unknown[] | Map<string, unknown> | undefined;
  /** Whether it is in the tree now. */
  live = false;

  constructor(
    readonly kind: Kind,
    /** What Yjs holds: a shared type, or else the plain JSON that another client put there. */
    readonly stored: object,
    readonly isShared: boolean,
    /** Missing for data that is not observed. */
    public node: Node | undefined,
  ) {}

  /** Makes `slot` a child, if it is a twin. Returns it. */
  hold(slot: unknown, name?: string): unknown {
    if (!(slot instanceof Twin)) return slot;
    slot.parent = this;
    slot.name = name;
    if (name !== undefined) (this.children ??= new Map()).set(name, slot);
    return slot;
  }

  /** Visits this twin and all below it. */
  forEach(visit: (twin: Twin) => void): void {
    visit(this);
    for (const slot of this.items ?? this.children?.values() ?? []) {
      if (slot instanceof Twin) slot.forEach(visit);
    }
  }
}

export function storedOf(slot: unknown): unknown {
  return slot instanceof Twin ? slot.stored : slot;
}

/** A walk that starts at a twin. Finding an index takes O(n), so that waits for an error. */
export class WalkFrom extends Walk {
  #start: Twin | undefined;

  from(start: Twin, ...keys: unknown[]): this {
    this.#start = start;
    this.path = [];
    for (let twin = start; twin.parent; twin = twin.parent) this.path.push(undefined);
    this.path.push(...keys);
    return this;
  }

  override fail(...details: Parameters<Walk['fail']>): never {
    const keys: unknown[] = [];
    for (let twin = this.#start; twin?.parent; twin = twin.parent) {
      keys.unshift(twin.name ?? twin.parent.items!.indexOf(twin));
    }
    this.path.splice(0, keys.length, ...keys);
    return super.fail(...details);
  }
}

const NONE: ReadonlySet<Twin> = new Set();

/** Finds twins from either side. Its changes are rolled back with the state's. */
export class Twins {
  readonly #byNode = new Map<Node, Set<Twin>>();
  /** Also those that left the tree, which a rollback may bring back after their type has changed. */
  readonly #byType = new WeakMap<object, Twin>();

  ofNode(node: Node): ReadonlySet<Twin> {
    return this.#byNode.get(node) ?? NONE;
  }

  ofType(type: object): Twin | undefined {
    return this.#byType.get(type);
  }

  /** Replaces a range of an array's items, and returns those that were there. */
  splice(parent: Twin, index: number, count: number, added: readonly unknown[]): unknown[] {
    const items = parent.items!;
    const removed = items.slice(index, index + count);
    // Typing adds one item at a time, and on a plain array nothing beats the native method.
    if (added.length <= 1) items.splice(index, count, ...added);
    else spliceItems(items, index, count, added);
    for (const slot of removed) this.leave(slot);
    for (const slot of added) {
      parent.hold(slot);
      this.enter(slot);
    }
    if (isJournaling()) onRollback(() => this.splice(parent, index, added.length, removed));
    return removed;
  }

  put(parent: Twin, name: string, slot: unknown): void {
    const old = parent.children?.get(name);
    if (!old && !(slot instanceof Twin)) return;
    parent.children?.delete(name);
    this.leave(old);
    parent.hold(slot, name);
    this.enter(slot);
    onRollback(() => this.put(parent, name, old));
  }

  enter(slot: unknown): void {
    if (slot instanceof Twin) slot.forEach(this.#add);
  }

  leave(slot: unknown): void {
    if (slot instanceof Twin) slot.forEach(this.#remove);
  }

  readonly #add = (twin: Twin): void => {
    twin.live = true;
    if (twin.isShared) this.#byType.set(twin.stored, twin);
    const { node } = twin;
    if (node) this.#byNode.set(node, (this.#byNode.get(node) ?? new Set<Twin>()).add(twin));
  };

  readonly #remove = (twin: Twin): void => {
    twin.live = false;
    const places = this.#byNode.get(twin.node!);
    if (places?.delete(twin) && places.size === 0) this.#byNode.delete(twin.node!);
  };
}

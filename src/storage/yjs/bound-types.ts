/** The tree that ties each place in the state to its place in the document. */
import type * as Y from 'yjs';
import type { Kind, Node } from '../../core/ports/graph';
import { canRollBack, onRollback } from '../../core/ports/taking-back';
import { Walk } from '../../tracking/json/walk';
import { spliceItems } from '../../util/splice';

export type YType = Y.Map<unknown> | Y.Array<unknown>;

/** Whether it was deleted, or never got in because what was to hold it had been. */
export function isGone(type: YType): boolean {
  return !type.doc || !!type._item?.deleted;
}

/** One container in one place. A shared child has a bound type for each of its places. */
export class BoundType {
  parent: BoundType | undefined;
  /** Its name in a parent that is no array. */
  name: string | undefined;
  /** An array's items: a bound type for each container, and otherwise what Yjs holds. */
  items: unknown[] | undefined;
  /** The bound types of the other kinds' containers, by name. */
  children: Map<string, BoundType> | undefined;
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

  /** Makes `encoded` a child, if it is a bound type. Returns it. */
  hold(encoded: unknown, name?: string): unknown {
    if (!(encoded instanceof BoundType)) return encoded;
    encoded.parent = this;
    encoded.name = name;
    if (name !== undefined) (this.children ??= new Map()).set(name, encoded);
    return encoded;
  }

  /** Visits this bound type and all below it. */
  forEach(visit: (bound: BoundType) => void): void {
    visit(this);
    for (const encoded of this.items ?? this.children?.values() ?? []) {
      if (encoded instanceof BoundType) encoded.forEach(visit);
    }
  }
}

export function storedOf(encoded: unknown): unknown {
  return encoded instanceof BoundType ? encoded.stored : encoded;
}

/** A walk that starts at a bound type. Finding an index takes O(n), so that waits for an error. */
export class WalkFrom extends Walk {
  #start: BoundType | undefined;

  from(start: BoundType, ...keys: unknown[]): this {
    this.#start = start;
    this.path = [];
    for (let bound = start; bound.parent; bound = bound.parent) this.path.push(undefined);
    this.path.push(...keys);
    return this;
  }

  override fail(...details: Parameters<Walk['fail']>): never {
    const keys: unknown[] = [];
    for (let bound = this.#start; bound?.parent; bound = bound.parent) {
      keys.unshift(bound.name ?? bound.parent.items!.indexOf(bound));
    }
    this.path.splice(0, keys.length, ...keys);
    return super.fail(...details);
  }
}

const NONE: ReadonlySet<BoundType> = new Set();

/** Finds bound types from either side. Its changes are rolled back with the state's. */
export class BoundTypes {
  readonly #byNode = new Map<Node, Set<BoundType>>();
  /** Also those that left the tree, which a rollback may bring back after their type has changed. */
  readonly #byType = new WeakMap<object, BoundType>();

  ofNode(node: Node): ReadonlySet<BoundType> {
    return this.#byNode.get(node) ?? NONE;
  }

  ofType(type: object): BoundType | undefined {
    return this.#byType.get(type);
  }

  /** Replaces a range of an array's items, and returns those that were there. */
  splice(parent: BoundType, index: number, count: number, added: readonly unknown[]): unknown[] {
    const items = parent.items!;
    const removed = items.slice(index, index + count);
    // Typing adds one item at a time, and on a plain array nothing beats the native method.
    if (added.length <= 1) items.splice(index, count, ...added);
    else spliceItems(items, index, count, added);
    for (const encoded of removed) this.leave(encoded);
    for (const encoded of added) {
      parent.hold(encoded);
      this.enter(encoded);
    }
    if (canRollBack()) onRollback(() => this.splice(parent, index, added.length, removed));
    return removed;
  }

  put(parent: BoundType, name: string, encoded: unknown): void {
    const old = parent.children?.get(name);
    if (!old && !(encoded instanceof BoundType)) return;
    parent.children?.delete(name);
    this.leave(old);
    parent.hold(encoded, name);
    this.enter(encoded);
    onRollback(() => this.put(parent, name, old));
  }

  enter(encoded: unknown): void {
    if (encoded instanceof BoundType) encoded.forEach(this.#add);
  }

  leave(encoded: unknown): void {
    if (encoded instanceof BoundType) encoded.forEach(this.#remove);
  }

  readonly #add = (bound: BoundType): void => {
    bound.live = true;
    if (bound.isShared) this.#byType.set(bound.stored, bound);
    const { node } = bound;
    if (node) this.#byNode.set(node, (this.#byNode.get(node) ?? new Set<BoundType>()).add(bound));
  };

  readonly #remove = (bound: BoundType): void => {
    bound.live = false;
    const places = this.#byNode.get(bound.node!);
    if (places?.delete(bound) && places.size === 0) this.#byNode.delete(bound.node!);
  };
}

/**
 * The tree that ties each container in the state to the Yjs type that holds it in the document.
 *
 * Throughout this folder, an `encoded` value is a `BoundType` for a container, and for anything
 * else the value that Yjs holds. A `name` is a key as it is written in a Y.Map.
 */
import type * as Y from 'yjs';
import type { Kind, Node } from '../../core/ports/graph';
import { canRollBack, onRollback } from '../../core/ports/taking-back';
import { Walk } from '../../tracking/json/walk';
import { spliceItems } from '../../util/splice';

export type YType = Y.Map<unknown> | Y.Array<unknown>;

/** Whether the type was deleted, or never entered the document because its parent had been. */
export function isGone(type: YType): boolean {
  return !type.doc || !!type._item?.deleted;
}

/** Deleted items count too: a type that everyone has emptied is not new. */
export function hasHadContent(type: YType): boolean {
  return type._map.size > 0 || !!type._start;
}

/**
 * A container at one place in the state, paired with its form in the document. A child that is held
 * in several places has a bound type for each, as a Yjs type can have only one parent.
 */
export class BoundType {
  parent: BoundType | undefined;
  /** Its name in the parent's Y.Map. Missing for an array's item and for the root. */
  name: string | undefined;
  /** For an array, all its items in encoded form. */
  items: unknown[] | undefined;
  /** For any other kind, the children that are containers, by name. */
  children: Map<string, BoundType> | undefined;
  /** The contents of a new Yjs type, which are written only after it has entered the document. */
  unsent: unknown[] | Map<string, unknown> | undefined;
  /** Whether it is in the tree now. */
  live = false;

  constructor(
    readonly kind: Kind,
    /** What Yjs holds: a shared type, or else the plain JSON that another client put there. */
    readonly stored: object,
    /** Whether `stored` is a Yjs shared type. It says nothing of how many places hold the node. */
    readonly isYType: boolean,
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

/**
 * A walk that starts at a bound type. The keys above it are placeholders until an error needs the
 * path, because finding an item's index takes O(n).
 */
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

/**
 * Looks up bound types by node or by Yjs type. A rollback of the state takes back `splice` and
 * `put` too.
 */
export class BoundTypes {
  readonly #byNode = new Map<Node, Set<BoundType>>();
  /**
   * Keeps the bound types that have left the tree too. A rollback may bring one back, so changes to
   * its Yjs type still have to be noted.
   */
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
    // Typing adds one item at a time, and for that the native `splice` is fastest.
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

  /** Binds `node` in the place of the bound type's own. Its children stay as they are. */
  handOver(bound: BoundType, node: Node): void {
    const old = bound.node!;
    this.#remove(bound);
    bound.node = node;
    this.#add(bound);
    onRollback(() => this.handOver(bound, old));
  }

  enter(encoded: unknown): void {
    if (encoded instanceof BoundType) encoded.forEach(this.#add);
  }

  leave(encoded: unknown): void {
    if (encoded instanceof BoundType) encoded.forEach(this.#remove);
  }

  readonly #add = (bound: BoundType): void => {
    bound.live = true;
    if (bound.isYType) this.#byType.set(bound.stored, bound);
    const { node } = bound;
    if (node) this.#byNode.set(node, (this.#byNode.get(node) ?? new Set<BoundType>()).add(bound));
  };

  readonly #remove = (bound: BoundType): void => {
    bound.live = false;
    const boundTypes = this.#byNode.get(bound.node!);
    if (boundTypes?.delete(bound) && boundTypes.size === 0) this.#byNode.delete(bound.node!);
  };
}

import type { Change } from './change';
import type { Edit } from './edit';
import type { LinkedGroup } from './island';
import type { ParentLinks } from './parents';
import type { Watch } from './tap';
import { ABSENT } from './values';

export type Kind = 'object' | 'array' | 'map' | 'set' | 'date' | 'instance';
export type Visit = (value: unknown, key: unknown) => void;

/** Where writes land: a collection's contents, or an object's properties. It emits nothing. */
export interface BackingStore {
  readonly node: Node;
  /** The value stored at `key`, or `ABSENT`. */
  read(key: unknown): unknown;
  /** Visits every stored value, in order. Runs no getter. */
  forEach(visit: Visit): void;
  applyChange(change: Change, descriptor?: PropertyDescriptor): void;
  keys(): Iterable<unknown>;
  moveToEnd(key: unknown): void;
}

/** Something worked out from a node and all below it, which must learn when it is out of date. */
export interface NodeCache {
  /** Called before any tap sees the edit. Without an edit, what changed is unknown. */
  changed(edit?: Edit): void;
  /** `child` reports here from now on, but may have changed while it did not. */
  childLinked(child: Node): void;
  /** The node was taken out of a container. */
  removed(): void;
}

export type Hook = (
  owner: object,
  key: PropertyKey,
  value: unknown,
  next: (value: unknown) => void,
) => void;

/** How many nodes were ever made. */
export const nodes = { made: 0 };

/**
 * What the library knows of one observed value. There are just three subclasses, because V8 stops
 * caching field accesses that meet more than four shapes.
 */
export abstract class Node {
  /** The value that users hold: a Proxy, or the instance itself. */
  declare target: object;
  /** The object behind `target`. */
  declare readonly raw: object;
  /** Numbers nodes as they are made, which tells a function's scratch values from the state. */
  declare readonly serial: number;
  /** Set in the usual case of one parent that holds this node once; `parents` covers the rest. */
  declare soleParent: Node | undefined;
  declare hint: unknown;
  declare parentLinks: ParentLinks | undefined;
  /** Set while the node is awake. */
  declare group: LinkedGroup | undefined;
  /** Known never to have held an object, so there are no children to look for. */
  declare isLeaf: boolean;
  /** The last search that came by. */
  declare lastSearch: number;
  declare watch: Watch | undefined;
  declare cache: NodeCache | undefined;
  /** Setter hooks, newest first. Few nodes have any, so none reserves room for them. */
  declare hooks?: Hook[];
  /** Worked out from other state, as a view is, so that its changes are no edits to undo. */
  declare derived?: boolean;

  constructor(raw: object) {
    // Assignments, as field initialisers in a base class are several times slower.
    this.target = this.raw = raw;
    this.soleParent =
      this.hint =
      this.parentLinks =
      this.group =
      this.watch =
      this.cache =
        undefined;
    this.isLeaf = false;
    this.lastSearch = 0;
    this.serial = ++nodes.made;
  }

  /** Whether the children link back to this node: only while something above it is watching. */
  get isLinked(): boolean {
    return this.group !== undefined;
  }

  /** Whether any tap may see its edits. */
  get isWatched(): boolean {
    return this.isLinked || !!this.watch?.taps.size;
  }

  abstract readonly kind: Kind;
  abstract read(key: unknown): unknown;
  abstract forEach(visit: Visit): void;

  /** Picks up fields that were defined behind the node's back. */
  pickUpFields(): void {}

  /** What a child at `key` remembers in order to be found again. */
  hintFor(key: unknown): unknown {
    return key;
  }

  /** The key that holds `child` now, or `ABSENT`. */
  locate(child: object, hint: unknown): unknown {
    if (this.read(hint) === child) return hint;
    let found: unknown = ABSENT;
    this.forEach((value, key) => {
      if (value === child && found === ABSENT) found = key;
    });
    return found;
  }
}

/** How to take and put back the state of an instance whose methods yield `call` records. */
export interface Saver<T = object, Data = unknown> {
  save(instance: T): Data;
  restore(instance: T, data: Data): void;
}

/** The node of a value that is observed in place: a Map, Set, Date or class instance. */
export class InstanceNode extends Node {
  /** The entries of a Map, the members of a Set or the time of a Date. */
  contents: BackingStore | undefined;
  kind: Kind = 'instance';
  /** The form in which a Map stores a value; without it, as given. */
  adopt: ((value: unknown) => unknown) | undefined;
  /** The fields that `hookSetters` took over. */
  fields: (BackingStore & { pickUp(): void }) | undefined;

  read(key: unknown): unknown {
    const value = this.contents ? this.contents.read(key) : ABSENT;
    return value === ABSENT && this.fields ? this.fields.read(key) : value;
  }

  forEach(visit: Visit): void {
    this.contents?.forEach(visit);
    this.fields?.forEach(visit);
  }

  override pickUpFields(): void {
    this.fields?.pickUp();
  }
}

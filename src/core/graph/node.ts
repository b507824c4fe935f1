/** What the library keeps for each observed value. */
import { ABSENT, type Key } from '../../util/values';
import type { Change } from '../change';
import type { LinkedGroup } from './linked-group';
import type { ParentLinks } from './parent-links';

export type Kind = 'object' | 'array' | 'map' | 'set' | 'date' | 'instance';

export type Visit = (value: unknown, key: unknown) => void;

/** Where writes land: a collection's contents, or an object's properties. It tells nobody. */
export interface BackingStore {
  readonly node: Node;
  /** The value stored at `key`, or `ABSENT`. */
  read(key: unknown): unknown;
  /** Visits every stored value, in order. Runs no getter. */
  forEach(visit: Visit): void;
  /** Does what the record says. `descriptor` is given if a property is more than a plain value. */
  applyChange(change: Change, descriptor?: PropertyDescriptor): void;
}

/** Something worked out from a node and all below it, which must learn when it is out of date. */
export interface NodeCache {
  /** Called before any tap sees the change. Without a record, what changed is unknown. */
  expire(change?: Change): void;
  /** `child` is linked to the node from now on, but may have changed while it was not. */
  childLinked(child: Node): void;
  /** The node was taken out of a container. */
  wasRemoved(): void;
}

/** What the graph has to know of those who watch a node. */
export interface Watchers {
  /** How many of them need everything below the node to stay linked to it. */
  retainers: number;
  /** How many of the node's taps also see the edits below it. */
  deepCount: number;
  /** Told when the node's value is taken out of a container. */
  wasRemoved?(value: unknown): void;
}

/** Runs before an assignment, and calls `next` to let it through. */
export type AssignmentHook = (
  owner: object,
  key: PropertyKey,
  value: unknown,
  next: (value: unknown) => void,
) => void;

/** How to take and put back the state of an instance whose methods yield `call` records. */
export interface Saver<T = object, Data = unknown> {
  save(instance: T): Data;
  restore(instance: T, data: Data): void;
}

/** What the graph has to know of a node that `notifying/model` has given roles. */
export interface NodeRoles {
  /** For an instance, the field that holds its id. */
  readonly idKey?: Key;
  /** Whether the node only points at the value, which is then no child of it. */
  pointsAt(key: unknown, value: unknown): boolean;
  /**
   * Told of each stored change that involves an object. Returns true if it has seen to the links
   * itself.
   */
  relink(change: Change): boolean;
}

/** How many nodes were ever made. */
export const nodeCount = { value: 0 };

/**
 * One observed value. Just three classes of node are in common use, because V8 stops caching a
 * field access that meets more than four shapes.
 */
export abstract class Node {
  /** The value that users hold: a Proxy, or the instance itself. */
  declare target: object;
  /** The object behind `target`. */
  declare readonly raw: object;
  /**
   * Numbers nodes as they are made, which tells the values that a function made from older ones.
   */
  declare readonly serial: number;
  /**
   * Set in the usual case of one parent that holds this node once. `parentLinks` covers the rest.
   */
  declare soleParent: Node | undefined;
  /** Where `soleParent` held this node when last asked. See `hintFor`. */
  declare hint: unknown;
  declare parentLinks: ParentLinks<Node> | undefined;
  /** Set while the node is linked. */
  declare group: LinkedGroup | undefined;
  /**
   * Known never to have held an object, so there are no children to look for. Of a plain object, it
   * also says that no property is a getter or hidden, so native functions can list them.
   */
  declare isLeaf: boolean;
  /** Id of the last graph search to visit this node, so that a search visits it once. */
  declare lastSearch: number;
  declare watchers: Watchers | undefined;
  declare cache: NodeCache | undefined;

  // Few nodes have these four, so none reserves room for them.
  /** Setter hooks, newest first. */
  declare hooks?: AssignmentHook[];
  declare saver?: Saver;
  /** Worked out from other state, as a view's result is, so its changes are no edits to undo. */
  declare derived?: boolean;
  declare roles?: NodeRoles;

  constructor(raw: object) {
    // Assignments, as field initialisers in a base class are several times slower.
    this.target = this.raw = raw;
    this.soleParent = this.hint = this.parentLinks = undefined;
    this.group = this.watchers = this.cache = undefined;
    this.isLeaf = false;
    this.lastSearch = 0;
    this.serial = ++nodeCount.value;
  }

  /**
   * Whether its children point back at it, which they do only while it or an ancestor is watched.
   */
  get isLinked(): boolean {
    return this.group !== undefined;
  }

  abstract readonly kind: Kind;
  /** The value stored at `key`, or `ABSENT`. Runs no getter. */
  abstract read(key: unknown): unknown;
  abstract forEach(visit: Visit): void;

  /** Hooks the fields that were defined since the instance was hooked, as a subclass's are. */
  pickUpFields(): void {}

  /** What a child at `key` remembers so that `locate` finds it quickly. It may go out of date. */
  hintFor(key: unknown): unknown {
    return key;
  }

  /** The key that holds `child` now, or `ABSENT`. */
  locate(child: object, hint: unknown): unknown {
    if (this.read(hint) === child) return hint;
    let found: unknown = ABSENT;
    this.forEach((value, key) => {
      if (value === child && found === ABSENT && !this.roles?.pointsAt(key, value)) found = key;
    });
    return found;
  }
}

/** The node of a value that is observed in place: a Map, Set, Date or class instance. */
export class InPlaceNode extends Node {
  /** The entries of a Map, the members of a Set or the time of a Date. */
  contents: BackingStore | undefined;
  kind: Kind = 'instance';
  /** Gives the form in which a Map stores a value. Without it, values are stored as given. */
  adopt: ((value: unknown) => unknown) | undefined;
  /** The fields that `hookSetters` took over. */
  fields: FieldStore | undefined;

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

/** The store of an object's properties. */
export interface PropertyStore extends BackingStore {
  /** The own keys, besides an array's indexes and length. */
  keys(): Key[];
}

/** The store of a hooked instance's properties, each of which is an accessor on the instance. */
export interface FieldStore extends PropertyStore {
  /** An own property of the instance, with a hooked field shown as the plain value that it is. */
  describe(key: Key): PropertyDescriptor | undefined;
  /** The fields' values, in an array so that a getter's load stays fast whatever its key. */
  readonly slotValues: unknown[];
  /** Writes a field that holds `oldValue`, past the hooks. */
  store(key: Key, oldValue: unknown, value: unknown): void;
  /** Writes a field, which need not exist yet, through the hooks. */
  assign(key: Key, value: unknown): void;
  /** Takes over the own properties that are not hooked yet. Emits nothing. */
  pickUp(): void;
}

/** The store of an array. */
export interface ItemStore extends PropertyStore {
  /** The items, for reading without running a getter: one reads as `undefined`. */
  readonly items: readonly unknown[];
}

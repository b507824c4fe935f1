/** Turns one edit into patches and their inverses, once for each path that leads to its node. */
import { keysInPlace } from '../../copying/keys-in-place';
import {
  newValueOf,
  oldValueOf,
  type CallChange,
  type Edit,
  type KeyedChange,
} from '../../core/ports/edits';
import { nodeOf, type Node, type Route } from '../../core/ports/graph';
import { compareEntries, entriesOfBoth, keptItems, shareChildren } from '../../data/differences';
import { dataChangedBy, hasFieldsOnly } from '../../data/fields';
import { itemsOf, rawItems } from '../../data/items';
import { membersOf } from '../../data/kinds';
import { roleHooks } from '../../data/roles';
import { isEntryEdit } from '../../data/write';
import { itemAt, toIndex } from '../../util/arrays';
import { positionsIn } from '../../util/diff';
import { ABSENT, type Key } from '../../util/values';
import { Walk } from '../json/walk';
import { jsonFormat, type PatchFormat } from './formats';
import { spellOut } from './list-operations';
import type { Patch } from './patch';
import { allPlaces, placesOf, type Place } from './places';

/** The value before or after an operation, in the patch's format. Missing if there is none. */
type Side = PatchFormat['blank'] | undefined;

export class PatchWriter {
  readonly patches: Patch[] = [];
  /** In the order made, and so to be applied last to first. */
  readonly inverse: Patch[] = [];
  /** The places where a patch can name the edited key itself. */
  readonly #exactPlaces: Place[] = [];
  /** The places where the changed node, or an ancestor of it, has to be replaced whole. */
  readonly #wholePlaces: Place[] = [];
  readonly #oldValueWalk = new Walk();
  readonly #newValueWalk: Walk;
  /** The new containers that are written as differences. */
  readonly #successors = new Set<Node>();

  constructor(
    readonly format: PatchFormat,
    readonly edit: Edit,
    readonly route: Route,
  ) {
    const { node } = edit;
    for (const place of placesOf(node, route, format)) {
      (format.isWhole(place.node) ? this.#wholePlaces : this.#exactPlaces).push(place);
    }
    this.#newValueWalk = new Walk([], node.target);
  }

  /**
   * Writes the operations that the edit's record describes. If the edit has a store, call this
   * before the edit is applied to it.
   */
  writeRecord(): void {
    const { change } = this.edit;
    if (this.#exactPlaces.length === 0 || change.type === 'call') return;
    if (change.type === 'splice')
      this.#writeItems([], change.index, change.removed, change.added, keptItems);
    else this.#writeKeyed(change);
  }

  /**
   * Only a Set in JSON has a reordering to write, as it is an array there. Call this at the
   * checkpoint, before the members move.
   */
  writeReorder(): void {
    const { node, change } = this.edit;
    if (this.format !== jsonFormat || node.kind !== 'set') return;
    const members = membersOf(node.target);
    const wanted = (change as CallChange).args;
    const start = members.length - wanted.length;
    this.#writeItems([], start, members.slice(start), wanted, positionsIn);
  }

  /**
   * Adds to `list` a `replace` with the current form of each node that is replaced whole. Before
   * the edit that gives the inverse, and after it the patch.
   */
  writeWholes(list: Patch[]): void {
    const walk = new Walk();
    for (const { node, path } of this.#wholePlaces) {
      const side = this.#side(node.target, path, walk);
      if (side) list.push({ op: 'replace', path: this.format.path([...path]), ...side });
    }
  }

  /**
   * `keys` lead from the edited node to the array, and `match` says which of its items are kept.
   */
  #writeItems(
    keys: unknown[],
    start: number,
    removed: readonly unknown[],
    added: readonly unknown[],
    match: typeof positionsIn,
  ): void {
    this.#newValueWalk.countHolesIn(added);
    this.#oldValueWalk.countHolesIn(removed);
    const [before, after] = [itemsOf(removed), itemsOf(added)];
    // A hole is no value, so it cannot be moved.
    const sources = match(before, after).map((from) => (before[from] === ABSENT ? -1 : from));
    spellOut(sources, before.length, {
      put: (index, from, at) =>
        this.#write(
          keys,
          start + index,
          itemAt(before, from),
          itemAt(after, at),
          from >= 0,
          at >= 0,
        ),
      move: (...indexes) => {
        for (const place of this.#exactPlaces) {
          const [from, path] = indexes.map((at) =>
            this.format.path([...place.path, ...keys, start + at]),
          );
          this.patches.push({ op: 'move', from, path });
          this.inverse.push({ op: 'move', from: path, path: from });
        }
      },
    });
  }

  /**
   * Writes a replacement as its difference, if it can, and returns whether it did. A container that
   * is held elsewhere goes whole: the patch, or its inverse, would change it there as well.
   */
  #writeDifference(keys: unknown[], oldValue: unknown, value: unknown): boolean {
    const { format } = this;
    if (!this.edit.store || !shareChildren(oldValue, value)) return false;
    const [old, next] = [nodeOf(oldValue)!, nodeOf(value)!];
    const isHeldAt = (node: Node, count: number): boolean =>
      !format.isWhole(node) && allPlaces(node, this.route.node, format).length === count;
    if (!isHeldAt(old, this.#exactPlaces.length) || !isHeldAt(next, 0)) return false;
    if (this.#successors.has(next)) return false;
    this.#successors.add(next);
    const { kind, target } = next;
    if (kind === 'array') {
      this.#writeItems(keys, 0, rawItems(old.target), rawItems(target), positionsIn);
      return true;
    }
    const sides = entriesOfBoth(old, next, format.purpose);
    // A patch adds keys at the end, and moves none. An object sorts its index keys itself.
    const ordered = [...sides[1].keys()].filter((key) => kind === 'map' || toIndex(key as Key) < 0);
    const current = [...new Set([...sides[0].keys(), ...ordered])];
    if (keysInPlace(current, ordered).size < ordered.length) return false;
    compareEntries(sides, (key, mine, theirs) => {
      if (kind === 'map' && mine === ABSENT) this.#checkKey(keys, target, key);
      this.#write(keys, key, mine, theirs);
    });
    return true;
  }

  #checkKey(keys: unknown[], map: object, key: unknown): void {
    this.#newValueWalk.path = [...this.#exactPlaces[0].path, ...keys];
    this.format.checkKey?.(map, key, this.#newValueWalk);
  }

  #writeKeyed(change: KeyedChange): void {
    const { edit, format } = this;
    const { kind, target } = edit.node;
    const { key } = change;
    if (!isEntryEdit(edit)) {
      // Patches cover a collection's contents, but not its properties.
      if (!hasFieldsOnly(kind)) return;
      return this.#write([], key, ...dataChangedBy(edit, format.purpose));
    }
    const [oldValue, value] = [oldValueOf(change), newValueOf(change)];
    if (kind === 'set') {
      return this.#write(
        [],
        format.member(target, key),
        oldValue,
        value,
        value === ABSENT,
        value !== ABSENT,
      );
    }
    if (change.type === 'add') this.#checkKey([], target, key);
    this.#write([], key, oldValue, value);
  }

  /**
   * Writes one operation and its inverse for each place. `had` and `has` say that the key exists
   * before and after the edit even if the format leaves its value out, as an array's index does.
   */
  #write(
    keys: unknown[],
    key: unknown,
    oldValue: unknown,
    value: unknown,
    had = false,
    has = false,
  ): void {
    if (had === has && Object.is(oldValue, value)) return;
    const { format } = this;
    const { node, detail } = this.edit;
    if (keys.length === 0) {
      oldValue = roleHooks.dataAt(node.target, key, oldValue);
      value = roleHooks.dataAt(node.target, key, value);
    }
    keys = [...keys, key];
    if (this.#writeDifference(keys, oldValue, value)) return;
    const marks = detail?.bare ? { bare: true } : undefined;
    this.#newValueWalk.countExtra(this.#exactPlaces.length - 1);
    for (const place of this.#exactPlaces) {
      const path = place.path.concat(keys);
      const before =
        this.#side(oldValue, path, this.#oldValueWalk) ?? (had ? format.blank : undefined);
      const after = this.#side(value, path, this.#newValueWalk) ?? (has ? format.blank : undefined);
      if (!before && !after) continue;
      const at = format.path(path);
      this.patches.push(operation(at, before, after, marks));
      this.inverse.push(operation(at, after, before, marks));
    }
  }

  #side(given: unknown, path: unknown[], walk: Walk): Side {
    if (given === ABSENT) return undefined;
    walk.path = path;
    const value = this.format.value(given, walk);
    return value === ABSENT ? undefined : { value };
  }
}

function operation(path: Patch['path'], before: Side, after: Side, marks?: object): Patch {
  return after
    ? { op: before ? 'replace' : 'add', path, ...after, ...marks }
    : { op: 'remove', path };
}

/** Turns one edit into patches and their inverses, once for each path that leads to its node. */
import {
  newValueOf,
  oldValueOf,
  type CallChange,
  type Edit,
  type KeyedChange,
  type SpliceChange,
} from '../../core/ports/edits';
import type { Route } from '../../core/ports/graph';
import { dataChangedBy, hasFieldsOnly } from '../../data/fields';
import { membersOf } from '../../data/kinds';
import { roleHooks } from '../../data/roles';
import { isEntryEdit } from '../../data/write';
import { itemAt, sameItem } from '../../util/arrays';
import { gapsBetween } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import { Walk } from '../json/walk';
import { jsonFormat, type PatchFormat } from './formats';
import type { Patch } from './patch';
import { placesOf, type Place } from './places';

/** The value before or after an operation, in the patch's format. Missing if there is none. */
type Side = PatchFormat['blank'] | undefined;

const NO_KEY: unique symbol = Symbol();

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

  constructor(
    readonly format: PatchFormat,
    readonly edit: Edit,
    route: Route,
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
    if (change.type === 'splice') this.#writeSplice(change);
    else this.#writeKeyed(change);
  }

  /**
   * Writes a reordering as removes and adds of as few members as possible. Only a Set in JSON needs
   * this, as it is an array there. Call it at the checkpoint, before the members move.
   */
  writeReorder(): void {
    const { node, change } = this.edit;
    if (this.format !== jsonFormat || node.kind !== 'set') return;
    const members = membersOf(node.target);
    const wanted = (change as CallChange).args;
    const start = members.length - wanted.length;
    const positions = new Map(members.slice(start).map((member, at) => [member, at]));
    const sources = wanted.map((member) => positions.get(member)!);
    const moved = gapsBetween(sources, sources.length).flatMap(({ index, end }) =>
      Array.from({ length: end - index }, (_, at) => index + at),
    );
    // All are removed before any is added back, as a replica's Set cannot hold a member twice.
    for (const from of moved.map((at) => start + sources[at]).sort((a, b) => b - a))
      this.#write(from, members[from], ABSENT, true, false);
    for (const at of moved) this.#write(start + at, ABSENT, wanted[at], false, true);
  }

  /**
   * Adds to `list` a `replace` with the current form of each node that is replaced whole. Before
   * the edit that gives the inverse, and after it the patch.
   */
  writeWholes(list: Patch[]): void {
    const walk = new Walk();
    for (const { node, path } of this.#wholePlaces) {
      const side = this.#side(node.target, path, NO_KEY, walk);
      if (side) list.push({ op: 'replace', path: this.format.path([...path]), ...side });
    }
  }

  #writeSplice({ index, removed, added }: SpliceChange): void {
    const shortest = Math.min(removed.length, added.length);
    this.#newValueWalk.countHolesIn(added);
    this.#oldValueWalk.countHolesIn(removed);
    const write = (at: number): void =>
      this.#write(
        index + at,
        itemAt(removed, at),
        itemAt(added, at),
        at < removed.length,
        at < added.length,
      );
    for (let at = 0; at < shortest; at++) if (!sameItem(removed, added, at)) write(at);
    // Last first, so that each index is still right and a replica moves the fewest items.
    for (let at = removed.length - 1; at >= shortest; at--) write(at);
    for (let at = shortest; at < added.length; at++) write(at);
  }

  #writeKeyed(change: KeyedChange): void {
    const { edit, format } = this;
    const { kind, target } = edit.node;
    const { key } = change;
    if (!isEntryEdit(edit)) {
      // Patches cover a collection's contents, but not its properties.
      if (!hasFieldsOnly(kind)) return;
      const [oldValue, value] = dataChangedBy(edit, format.purpose);
      if (!Object.is(oldValue, value)) this.#write(key, oldValue, value);
      return;
    }
    const [oldValue, value] = [oldValueOf(change), newValueOf(change)];
    if (kind === 'set') {
      return this.#write(
        format.member(target, key),
        oldValue,
        value,
        value === ABSENT,
        value !== ABSENT,
      );
    }
    if (change.type === 'add') {
      this.#newValueWalk.path = [...this.#exactPlaces[0].path];
      format.checkKey?.(target, key, this.#newValueWalk);
    }
    this.#write(key, oldValue, value);
  }

  /**
   * Writes one operation and its inverse for each place. `had` and `has` say that the key exists
   * before and after the edit even if the format leaves its value out, as an array's index does.
   */
  #write(key: unknown, oldValue: unknown, value: unknown, had = false, has = false): void {
    const { format } = this;
    const { target } = this.edit.node;
    oldValue = roleHooks.dataAt(target, key, oldValue);
    value = roleHooks.dataAt(target, key, value);
    const marks = this.edit.detail?.bare ? { bare: true } : undefined;
    this.#newValueWalk.countExtra(this.#exactPlaces.length - 1);
    for (const { path } of this.#exactPlaces) {
      const before =
        this.#side(oldValue, path, key, this.#oldValueWalk) ?? (had ? format.blank : undefined);
      const after =
        this.#side(value, path, key, this.#newValueWalk) ?? (has ? format.blank : undefined);
      if (!before && !after) continue;
      const at = format.path([...path, key]);
      this.patches.push(operation(at, before, after, marks));
      this.inverse.push(operation(at, after, before, marks));
    }
  }

  #side(given: unknown, path: readonly unknown[], key: unknown, walk: Walk): Side {
    if (given === ABSENT) return undefined;
    // Only objects and bigints can be refused, so only they need the path for an error message.
    if (isObject(given) || typeof given === 'bigint')
      walk.path = key === NO_KEY ? [...path] : [...path, key];
    const value = this.format.value(given, walk);
    return value === ABSENT ? undefined : { value };
  }
}

function operation(path: Patch['path'], before: Side, after: Side, marks?: object): Patch {
  if (!after) return { op: 'remove', path };
  const op = before ? 'replace' : 'add';
  return after.hole || marks ? { op, path, ...after, ...marks } : { op, path, value: after.value };
}

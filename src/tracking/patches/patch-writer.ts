/** Turns one edit into patches and their inverses, for every place that its node has. */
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
import { isEntryEdit } from '../../data/write';
import { itemAt, sameItem } from '../../util/arrays';
import { gapsBetween } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import { Walk } from '../json/walk';
import { jsonFormat, type PatchFormat } from './formats';
import type { Patch } from './patch';
import { placesOf, type Place } from './places';

/** A value as an operation carries it, or nothing where there is no value. */
type Side = PatchFormat['blank'] | undefined;

const NO_KEY: unique symbol = Symbol();

export class PatchWriter {
  readonly patches: Patch[] = [];
  /** In the order made, and so to be applied last to first. */
  readonly inverse: Patch[] = [];
  /** The places of the changed node itself, and those where it or an ancestor is replaced whole. */
  readonly #exact: Place[] = [];
  readonly #whole: Place[] = [];
  readonly #before = new Walk();
  readonly #after: Walk;

  constructor(
    readonly format: PatchFormat,
    readonly edit: Edit,
    route: Route,
  ) {
    const { node } = edit;
    for (const place of placesOf(node, route, format)) {
      (format.isWhole(place.node) ? this.#whole : this.#exact).push(place);
    }
    this.#after = new Walk([], node.target);
  }

  /** Writes what the record itself says. For a stored edit, call it before the store. */
  writeRecord(): void {
    const { change } = this.edit;
    if (this.#exact.length === 0 || change.type === 'call') return;
    if (change.type === 'splice') this.#writeSplice(change);
    else this.#writeKeyed(change);
  }

  /** Call at the checkpoint of a reordering, which only JSON's Sets show. Moves as few as it can. */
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
    // All go out before any comes back, as a replica's Set cannot hold a member twice.
    for (const from of moved.map((at) => start + sources[at]).sort((a, b) => b - a))
      this.#write(from, members[from], ABSENT, true, false);
    for (const at of moved) this.#write(start + at, ABSENT, wanted[at], false, true);
  }

  /** Writes the present form of each node that is replaced whole: as the way back, or forward. */
  writeWholes(list: Patch[]): void {
    const walk = new Walk();
    for (const { node, path } of this.#whole) {
      const side = this.#side(node.target, path, NO_KEY, walk);
      if (side) list.push({ op: 'replace', path: this.format.path([...path]), ...side });
    }
  }

  #writeSplice({ index, removed, added }: SpliceChange): void {
    const shared = Math.min(removed.length, added.length);
    this.#after.holesOf(added);
    this.#before.holesOf(removed);
    const write = (at: number): void =>
      this.#write(
        index + at,
        itemAt(removed, at),
        itemAt(added, at),
        at < removed.length,
        at < added.length,
      );
    for (let at = 0; at < shared; at++) if (!sameItem(removed, added, at)) write(at);
    // Last first, so that each index is still right and a replica moves the fewest items.
    for (let at = removed.length - 1; at >= shared; at--) write(at);
    for (let at = shared; at < added.length; at++) write(at);
  }

  #writeKeyed(change: KeyedChange): void {
    const { edit, format } = this;
    const { kind, target } = edit.node;
    const { key } = change;
    if (!isEntryEdit(edit)) {
      // Patches hold a collection's contents alone.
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
      this.#after.path = [...this.#exact[0].path];
      format.checkKey?.(target, key, this.#after);
    }
    this.#write(key, oldValue, value);
  }

  /** `had` and `has` say that a target exists even if its value is left out, as an item's does. */
  #write(key: unknown, oldValue: unknown, value: unknown, had = false, has = false): void {
    const { format } = this;
    const marks = this.edit.detail?.bare ? { bare: true } : undefined;
    this.#after.multiply(this.#exact.length - 1);
    for (const { path } of this.#exact) {
      const before =
        this.#side(oldValue, path, key, this.#before) ?? (had ? format.blank : undefined);
      const after = this.#side(value, path, key, this.#after) ?? (has ? format.blank : undefined);
      if (!before && !after) continue;
      const at = format.path([...path, key]);
      this.patches.push(operation(at, before, after, marks));
      this.inverse.push(operation(at, after, before, marks));
    }
  }

  #side(given: unknown, path: readonly unknown[], key: unknown, walk: Walk): Side {
    if (given === ABSENT) return undefined;
    // Only these can be refused, and so need to know where they are.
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

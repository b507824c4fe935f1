import type { Node } from '../../core/ports/graph';
import { Column, Sequence, undoable, UndoableMap } from '../../core/ports/taking-back';
import { storeEntry } from '../../data/write';
import { readOnlyArray, readOnlyMap, type Controls } from '../../owners/read-only';
import { ABSENT } from '../../util/values';
import { Measure } from '../operators/measure';
import type { ItemFunction } from '../operators/per-row';
import type { Stage } from '../stage';
import type { Row } from '../structures/rows';
import type { Result } from './result';
import { ResultArray } from './result-array';

interface Group {
  readonly key: unknown;
  readonly array: ResultArray;
  /**
   * Rises with each group appended to the result Map, so it tells the order that the Map has now.
   * It is `Infinity` until the Map holds the group.
   */
  position: number;
}

/** The rows that leave and enter one group in an update. A row that moves within it is in both. */
interface Moves {
  readonly leaving: Row[];
  readonly entering: Row[];
}

/** Ends a chain in a Map of arrays. As in `Map.groupBy`, groups are in order of first item. */
export function groupBy(upstream: Stage, keyOf: ItemFunction, controls: Controls): Result {
  const node = readOnlyMap(controls);
  const groups = new Groups(upstream, new Measure(upstream, keyOf), node);
  return { node, update: () => groups.update() };
}

/** Keeps the result Map of `groupBy`, and the array of each group, in step with the rows. */
class Groups {
  readonly #byKey = new UndoableMap<unknown, Group>();
  readonly #byRow = new Column<Group>();
  /** The groups in the order that the Map should have. */
  readonly #list = new Sequence<Group>(new Map());
  #lastPosition = 0;

  constructor(
    private readonly items: Stage,
    private readonly keys: Stage,
    private readonly map: Node,
  ) {}

  update(): void {
    const list = this.#list;
    const moves = this.#collectMoves();
    for (const [{ array }, { leaving, entering }] of moves) array.update(leaving, entering);
    const touched = [...moves.keys()];
    const filled = touched.filter(({ array }) => array.rows.size > 0);
    list.rearrange(
      touched.filter((group) => list.has(group)),
      filled,
      (a, b) => this.items.compareRows(a.array.rows.at(0)!, b.array.rows.at(0)!),
    );
    for (const group of touched) if (!list.has(group)) this.#drop(group);
    const start = filled.reduce(
      (least, group) => Math.min(least, this.#firstMisplacedNear(group)),
      Infinity,
    );
    for (const group of list.slice(start)) this.#append(group);
  }

  #collectMoves(): Map<Group, Moves> {
    const { keys } = this;
    const moves = new Map<Group, Moves>();
    const movesOf = (group: Group): Moves =>
      moves.get(group) ?? moves.set(group, { leaving: [], entering: [] }).get(group)!;
    for (const row of keys.pull()) {
      const from = this.#byRow.get(row);
      const to = keys.has(row) ? this.#groupFor(keys.rowValues.get(row)) : undefined;
      this.#byRow.set(row, to);
      if (from) movesOf(from).leaving.push(row);
      if (to) movesOf(to).entering.push(row);
    }
    return moves;
  }

  #groupFor(key: unknown): Group {
    return this.#byKey.get(key) ?? this.#create(key);
  }

  #create(key: unknown): Group {
    const array = new ResultArray(this.items, new Sequence<Row>(new Map()), readOnlyArray());
    // A Map stores -0 as 0.
    const group: Group = { key: key === 0 ? 0 : key, array, position: Infinity };
    this.#byKey.set(key, group);
    return group;
  }

  #drop(group: Group): void {
    this.#byKey.delete(group.key);
    this.#deleteFromMap(group);
  }

  /**
   * The index in `#list` from which the Map's order is wrong, judging only by `group` and its two
   * neighbours. It is `Infinity` if those are in order.
   */
  #firstMisplacedNear(group: Group): number {
    const index = this.#list.indexOf(group);
    const positionAt = (at: number): number | undefined => this.#list.at(at)?.position;
    const { position } = group;
    if (position === Infinity || position < (positionAt(index - 1) ?? 0)) return index;
    return position > (positionAt(index + 1) ?? Infinity) ? index + 1 : Infinity;
  }

  /** A Map grows only at its end, so a group is moved by deleting it and adding it again. */
  #append(group: Group): void {
    this.#deleteFromMap(group);
    undoable(group).position = ++this.#lastPosition;
    storeEntry(this.map, 'set', group.key, group.array.node.target);
  }

  #deleteFromMap({ key }: Group): void {
    storeEntry(this.map, 'delete', key, ABSENT);
  }
}

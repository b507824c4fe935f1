import { onRollback } from '../../core/journal';
import type { Store } from '../../core/node';
import { ABSENT } from '../../core/values';
import { writeKey } from '../../core/write';
import { Row, save } from '../row';
import { rearrange, Sequence, type Chunk } from '../sequence';
import { orderOf, type Stage } from '../stage';
import { Listing } from './listing';
import { readOnlyArray, readOnlyMap, type Controls } from './read-only';
import type { Result } from './result';

interface Group {
  readonly key: unknown;
  readonly listing: Listing;
  /** `stamp` rises along the Map. It is infinite until the Map holds the group. */
  readonly entry: { stamp: number };
  chunk: Chunk<Group> | undefined;
  offset: number;
}

type Moves = Map<Group, { leaving: Row[]; entering: Row[] }>;

/** Like `Map.groupBy`, it lists groups in the order of their first items. */
export function groupBy(keys: Stage, controls: Controls): Result {
  const node = readOnlyMap(controls);
  const groups = new Groups(keys, node.contents!);
  return { node, update: () => groups.update() };
}

class Groups {
  readonly #byKey = new Map<unknown, Group>();
  readonly #list = new Sequence<Group>();
  readonly #order: (a: Row, b: Row) => number;
  #stamps = 0;

  constructor(
    private readonly keys: Stage,
    private readonly store: Store,
  ) {
    this.#order = orderOf(keys);
  }

  update(): void {
    const moves = this.#collectMoves();
    for (const [{ listing }, { leaving, entering }] of moves) listing.update(leaving, entering);
    const touched = [...moves.keys()];
    const filled = touched.filter(({ listing }) => listing.rows.size > 0);
    rearrange(
      this.#list,
      touched.filter((group) => group.chunk),
      filled,
      (a, b) => this.#order(a.listing.rows.at(0)!, b.listing.rows.at(0)!),
    );
    for (const group of touched) if (!group.chunk) this.#drop(group);
    const start = filled.reduce(
      (least, group) => Math.min(least, this.#disorderAt(group)),
      Infinity,
    );
    for (const group of this.#list.slice(start)) this.#append(group);
  }

  /** A row here keeps its key as `item`. */
  #collectMoves(): Moves {
    const moves: Moves = new Map();
    const movesOf = (key: unknown): { leaving: Row[]; entering: Row[] } => {
      const group = this.#byKey.get(key) ?? this.#create(key);
      if (!moves.has(group)) moves.set(group, { leaving: [], entering: [] });
      return moves.get(group)!;
    };
    for (const input of this.keys.pull()) {
      if (input.next) movesOf(input.next.item).leaving.push(input.next);
      // A new row each time, as it may enter one group before the old row has left another.
      input.save();
      input.next = input.present ? new Row(input, input.item, undefined) : undefined;
      if (!input.next) continue;
      input.next.item = input.value;
      movesOf(input.value).entering.push(input.next);
    }
    return moves;
  }

  #create(key: unknown): Group {
    const group: Group = {
      // A Map stores -0 as 0.
      key: key === 0 ? 0 : key,
      listing: new Listing(readOnlyArray(), this.#order),
      entry: { stamp: Infinity },
      chunk: undefined,
      offset: 0,
    };
    this.#byKey.set(key, group);
    onRollback(() => this.#byKey.delete(key));
    return group;
  }

  #drop(group: Group): void {
    this.#byKey.delete(group.key);
    onRollback(() => this.#byKey.set(group.key, group));
    this.#unlist(group);
  }

  /** The index from which the Map's order is wrong, as far as `group` and its neighbours show. */
  #disorderAt(group: Group): number {
    const index = this.#list.indexOf(group);
    const stampAt = (at: number): number | undefined => this.#list.at(at)?.entry.stamp;
    const { stamp } = group.entry;
    if (stamp === Infinity || stamp < (stampAt(index - 1) ?? 0)) return index;
    return stamp > (stampAt(index + 1) ?? Infinity) ? index + 1 : Infinity;
  }

  /** A Map grows only at its end, so a group moves by leaving and coming back. */
  #append(group: Group): void {
    this.#unlist(group);
    save(group.entry);
    group.entry.stamp = ++this.#stamps;
    writeKey(this.store, 'set', group.key, ABSENT, group.listing.node.target);
  }

  #unlist({ key }: Group): void {
    writeKey(this.store, 'delete', key, this.store.read(key), ABSENT);
  }
}

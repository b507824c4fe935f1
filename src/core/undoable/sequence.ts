import { firstWhere } from '../../util/arrays';
import { onRollback } from '../commit/journal';

const MAX_CHUNK = 256;

export interface Chunk<T> {
  readonly members: T[];
  index: number;
}

/**
 * Says which chunk holds each member: a Map or, if members are small numbers, the leaner `Cells`.
 */
interface Homes<T> {
  get(member: T): Chunk<T> | undefined;
  set(member: T, chunk: Chunk<T>): void;
  delete(member: T): void;
}

/**
 * A list of distinct members that inserts, removes and finds one's index in about O(log n): short
 * chunks, and a Fenwick tree of their lengths. A rollback takes its changes back.
 */
export class Sequence<T> {
  size = 0;
  readonly #homes: Homes<T>;
  #chunks: Chunk<T>[] = [];
  /**
   * Entry `i` is the total length of the `i & -i` chunks before chunk `i`. Nothing comes after the
   * last chunk, so no entry counts it.
   */
  #totals: number[] = [];

  constructor(homes: Homes<T>) {
    this.#homes = homes;
  }

  has(member: T): boolean {
    return this.#homes.get(member) !== undefined;
  }

  at(index: number): T | undefined {
    if (index < 0 || index >= this.size) return undefined;
    const chunk = this.#chunkAt(index);
    return chunk.members[index - this.#startOf(chunk)];
  }

  indexOf(member: T): number {
    const chunk = this.#homes.get(member)!;
    return this.#startOf(chunk) + chunk.members.indexOf(member);
  }

  compare(a: T, b: T): number {
    const { index, members } = this.#homes.get(a)!;
    return index - this.#homes.get(b)!.index || members.indexOf(a) - members.indexOf(b);
  }

  /** Unlike the native `slice`, it takes a negative `start` for 0. */
  slice(start = 0, end = this.size): T[] {
    const from = Math.max(start, 0);
    const count = Math.min(end, this.size) - from;
    if (count <= 0) return [];
    const found = new Array<T>(count);
    const first = this.#chunkAt(from);
    let offset = from - this.#startOf(first);
    for (let { index } = first, at = 0; at < count; index++, offset = 0) {
      const { members } = this.#chunks[index];
      while (offset < members.length && at < count) found[at++] = members[offset++];
    }
    return found;
  }

  /** Inserts `member` where `order` puts it, which is asked about both of its neighbours. */
  place(member: T, order: (a: T, b: T) => number): void {
    const follows = (other: T): boolean => order(member, other) < 0;
    const chunks = this.#chunks;
    const chunk = chunks[firstWhere(chunks, ({ members }) => follows(members.at(-1)!))];
    const index = chunk ? this.#startOf(chunk) + firstWhere(chunk.members, follows) : this.size;
    this.insertAt(index, member);
  }

  insertAt(index: number, member: T): void {
    onRollback(() => this.remove(member));
    if (this.size === 0) return this.#replaceChunks(0, 0, [member]);
    const chunk = this.#chunkAt(index);
    chunk.members.splice(index - this.#startOf(chunk), 0, member);
    this.#homes.set(member, chunk);
    this.#grow(chunk, 1);
    if (chunk.members.length === MAX_CHUNK) this.#replaceChunks(chunk.index, 1, chunk.members);
  }

  /** Returns the index that `member` had. */
  remove(member: T): number {
    const chunk = this.#homes.get(member)!;
    const offset = chunk.members.indexOf(member);
    const index = this.#startOf(chunk) + offset;
    onRollback(() => this.insertAt(index, member));
    chunk.members.splice(offset, 1);
    this.#homes.delete(member);
    this.#grow(chunk, -1);
    if (chunk.members.length === 0) this.#replaceChunks(chunk.index, 1, []);
    return index;
  }

  /** Replaces all members, and returns those it had. */
  reset(members: readonly T[]): readonly T[] {
    const before = this.slice();
    onRollback(() => this.reset(before));
    for (const member of before) this.#homes.delete(member);
    this.#replaceChunks(0, Infinity, members);
    return before;
  }

  /** Takes out `leaving`, then puts in `entering` where `order` says. A member may be in both. */
  rearrange(leaving: readonly T[], entering: readonly T[], order: (a: T, b: T) => number): void {
    if (isBulk(leaving.length + entering.length, this.size)) {
      const all = this.slice();
      for (const member of leaving) this.#homes.delete(member);
      const kept = all.filter((member) => this.has(member));
      this.reset(kept.concat(entering).sort(order));
    } else {
      for (const member of leaving) this.remove(member);
      for (const member of entering) this.place(member, order);
    }
  }

  /** Replaces `count` chunks at `index` with half-full ones that hold `members`. */
  #replaceChunks(index: number, count: number, members: readonly T[]): void {
    const chunks = this.#chunks.slice(0, index);
    for (let start = 0; start < members.length; start += MAX_CHUNK / 2) {
      const chunk = { members: members.slice(start, start + MAX_CHUNK / 2), index: 0 };
      for (const member of chunk.members) this.#homes.set(member, chunk);
      chunks.push(chunk);
    }
    this.#chunks = chunks.concat(this.#chunks.slice(index + count));
    this.#reindex();
  }

  #reindex(): void {
    this.size = 0;
    const starts = this.#chunks.map((chunk, index) => {
      const start = this.size;
      chunk.index = index;
      this.size += chunk.members.length;
      return start;
    });
    this.#totals = starts.map((start, at) => start - starts[at - (at & -at)]);
  }

  #grow(chunk: Chunk<T>, step: number): void {
    const totals = this.#totals;
    this.size += step;
    for (let at = chunk.index + 1; at < totals.length; at += at & -at) totals[at] += step;
  }

  #startOf(chunk: Chunk<T>): number {
    let start = 0;
    for (let at = chunk.index; at > 0; at -= at & -at) start += this.#totals[at];
    return start;
  }

  /** The end of the list counts as part of the last chunk. */
  #chunkAt(index: number): Chunk<T> {
    const totals = this.#totals;
    let step = 1;
    while (step < totals.length) step *= 2;
    let passed = 0;
    for (let left = index; step > 0; step >>= 1) {
      // Past the last entry, this compares `undefined` and so is false.
      if (totals[passed + step] <= left) {
        passed += step;
        left -= totals[passed];
      }
    }
    return this.#chunks[passed];
  }
}

/** Whether `count` changes to a list of `size` cost more one by one than starting afresh. */
export function isBulk(count: number, size: number): boolean {
  return count > 8 && count * 4 > size;
}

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
  /** Entry `i` is the total length of the `i & -i` chunks that end with chunk `i - 1`. */
  #totals: number[] = [0];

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
    if (this.size === 0) return this.#fill([member]);
    const chunk = this.#chunkAt(index);
    chunk.members.splice(index - this.#startOf(chunk), 0, member);
    this.#homes.set(member, chunk);
    this.#grow(chunk, 1);
    if (chunk.members.length <= MAX_CHUNK) return;
    this.#chunks.splice(chunk.index + 1, 0, this.#chunkOf(chunk.members.splice(MAX_CHUNK / 2)));
    this.#reindex();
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
    if (chunk.members.length === 0) {
      this.#chunks.splice(chunk.index, 1);
      this.#reindex();
    }
    return index;
  }

  /** Replaces all members, and returns those it had. */
  reset(members: readonly T[]): readonly T[] {
    const before = this.slice();
    onRollback(() => this.reset(before));
    for (const member of before) this.#homes.delete(member);
    this.#fill(members);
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

  #fill(members: readonly T[]): void {
    this.size = members.length;
    this.#chunks = [];
    for (let start = 0; start < members.length; start += MAX_CHUNK / 2) {
      this.#chunks.push(this.#chunkOf(members.slice(start, start + MAX_CHUNK / 2)));
    }
    this.#reindex();
  }

  #chunkOf(members: T[]): Chunk<T> {
    const chunk: Chunk<T> = { members, index: 0 };
    for (const member of members) this.#homes.set(member, chunk);
    return chunk;
  }

  #reindex(): void {
    const totals = (this.#totals = [0]);
    for (const chunk of this.#chunks) chunk.index = totals.push(chunk.members.length) - 2;
    for (let at = 1; at < totals.length; at++) {
      if (at + (at & -at) < totals.length) totals[at + (at & -at)] += totals[at];
    }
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
    const count = this.#chunks.length;
    let passed = 0;
    for (let step = 1 << (31 - Math.clz32(count)), left = index; step > 0; step >>= 1) {
      if (passed + step >= count || this.#totals[passed + step] > left) continue;
      passed += step;
      left -= this.#totals[passed];
    }
    return this.#chunks[passed];
  }
}

/** Whether `count` changes to a list of `size` cost more one by one than starting afresh. */
export function isBulk(count: number, size: number): boolean {
  return count > 8 && count * 4 > size;
}

import { isJournaling, onRollback } from '../core/journal';

const MAX_CHUNK = 256;

export interface Chunk<T> {
  readonly members: T[];
  index: number;
}

/** A member is in one sequence at most, and knows where. */
export interface Member<T> {
  chunk: Chunk<T> | undefined;
  /** Only a hint: its neighbours come and go without telling it. */
  offset: number;
}

/**
 * A list that inserts, removes and finds a member's index in about O(log n): short chunks, and a
 * Fenwick tree of their lengths. A rollback takes its changes back.
 */
export class Sequence<T extends Member<T>> {
  size = 0;
  #chunks: Chunk<T>[] = [];
  /** Entry `i` is the total length of the `i & -i` chunks that end with chunk `i - 1`. */
  #totals: number[] = [0];

  at(index: number): T | undefined {
    if (index < 0 || index >= this.size) return undefined;
    const [chunk, offset] = this.#locate(index);
    return chunk.members[offset];
  }

  last(): T | undefined {
    return this.#chunks.at(-1)?.members.at(-1);
  }

  indexOf(member: T): number {
    return this.#startOf(member.chunk!.index) + offsetOf(member);
  }

  compare(a: T, b: T): number {
    return a.chunk!.index - b.chunk!.index || offsetOf(a) - offsetOf(b);
  }

  slice(start = 0, end = this.size): T[] {
    const found: T[] = [];
    const from = Math.max(start, 0);
    const count = Math.min(end, this.size) - from;
    if (count <= 0) return found;
    const [first, offset] = this.#locate(from);
    for (let { index } = first, at = offset; found.length < count; index++, at = 0) {
      const { members } = this.#chunks[index];
      while (at < members.length && found.length < count) found.push(members[at++]);
    }
    return found;
  }

  /** Inserts `member` where `order` puts it, which is asked about both of its neighbours. */
  place(member: T, order: (a: T, b: T) => number): void {
    const chunks = this.#chunks;
    const index = firstWhere(chunks, ({ members }) => order(member, members.at(-1)!) < 0);
    if (index === chunks.length) return this.insert(this.size, member);
    const offset = firstWhere(chunks[index].members, (other) => order(member, other) < 0);
    this.insert(this.#startOf(index) + offset, member);
  }

  insert(index: number, member: T): void {
    if (isJournaling()) onRollback(() => this.remove(member));
    if (this.size === 0) return this.#fill([member]);
    const [chunk, offset] = this.#locate(index);
    chunk.members.splice(offset, 0, member);
    member.chunk = chunk;
    member.offset = offset;
    this.#grow(chunk, 1);
    if (chunk.members.length <= MAX_CHUNK) return;
    this.#chunks.splice(chunk.index + 1, 0, chunkOf(chunk.members.splice(MAX_CHUNK / 2)));
    this.#reindex();
  }

  /** Returns the index that `member` had. */
  remove(member: T): number {
    const index = this.indexOf(member);
    const chunk = member.chunk!;
    if (isJournaling()) onRollback(() => this.insert(index, member));
    chunk.members.splice(member.offset, 1);
    member.chunk = undefined;
    this.#grow(chunk, -1);
    if (chunk.members.length === 0) {
      this.#chunks.splice(chunk.index, 1);
      this.#reindex();
    }
    return index;
  }

  /** Replaces all members, and returns those it had. */
  reset(members: readonly T[]): T[] {
    const before = this.slice();
    onRollback(() => this.reset(before));
    for (const member of before) member.chunk = undefined;
    this.#fill(members);
    return before;
  }

  #fill(members: readonly T[]): void {
    this.size = members.length;
    this.#chunks = [];
    for (let start = 0; start < members.length; start += MAX_CHUNK / 2) {
      this.#chunks.push(chunkOf(members.slice(start, start + MAX_CHUNK / 2)));
    }
    this.#reindex();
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

  #startOf(chunkIndex: number): number {
    let start = 0;
    for (let at = chunkIndex; at > 0; at -= at & -at) start += this.#totals[at];
    return start;
  }

  /** The end of the list counts as part of the last chunk. */
  #locate(index: number): [Chunk<T>, number] {
    const count = this.#chunks.length;
    let passed = 0;
    let offset = index;
    for (let step = 1 << (31 - Math.clz32(count)); step > 0; step >>= 1) {
      if (passed + step >= count || this.#totals[passed + step] > offset) continue;
      passed += step;
      offset -= this.#totals[passed];
    }
    return [this.#chunks[passed], offset];
  }
}

function chunkOf<T extends Member<T>>(members: T[]): Chunk<T> {
  const chunk = { members, index: 0 };
  members.forEach((member, offset) => {
    member.chunk = chunk;
    member.offset = offset;
  });
  return chunk;
}

function offsetOf<T extends Member<T>>(member: T): number {
  const { members } = member.chunk!;
  if (members[member.offset] !== member) member.offset = members.indexOf(member);
  return member.offset;
}

/** Binary search: `test` must fail up to some index and pass from there on. */
export function firstWhere<T>(list: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether `count` changes to a list of `size` cost more one by one than starting afresh. */
export function isBulk(count: number, size: number): boolean {
  return count > 8 && count * 4 > size;
}

/** Takes out `leaving`, then puts in `entering` where `order` says. A member may be in both. */
export function rearrange<T extends Member<T>>(
  list: Sequence<T>,
  leaving: readonly T[],
  entering: readonly T[],
  order: (a: T, b: T) => number,
): void {
  if (isBulk(leaving.length + entering.length, list.size)) {
    const left = new Set(leaving.length < list.size ? leaving : undefined);
    const kept = leaving.length < list.size ? list.slice().filter((each) => !left.has(each)) : [];
    list.reset(kept.concat(entering).sort(order));
  } else {
    for (const member of leaving) list.remove(member);
    for (const member of entering) list.place(member, order);
  }
}

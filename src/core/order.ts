/**
 * Remembers key order, so that undoing a delete can put the key back in its place. Finding a key's
 * index would take O(n) per delete; ranking all keys once keeps it O(1) amortised.
 */
import type { KeyedChange } from './change';
import type { BackingStore } from './node';

const ranksByStore = new WeakMap<BackingStore, Map<unknown, number>>();
let nextRank = 0;

/** Call before an `add` or `delete` is stored. Returns the rank that a deleted key had. */
export function noteOrder(
  store: BackingStore,
  { type, key }: KeyedChange,
  oldRank: number | undefined,
  reversible: boolean,
): number | undefined {
  let ranks = ranksByStore.get(store);
  if (type === 'add') {
    ranks?.set(key, oldRank ?? nextRank++);
    return undefined;
  }
  if (!ranks && reversible) {
    ranksByStore.set(store, (ranks = new Map()));
    for (const each of store.keys()) ranks.set(each, nextRank++);
  }
  const rank = ranks?.get(key);
  ranks?.delete(key);
  return rank;
}

/** The keys to move to the end, one after another, for the store to be in order of rank. */
export function misplacedKeys(store: BackingStore): unknown[] {
  const ranks = ranksByStore.get(store)!;
  let rank = -1;
  // A key that was added unheard has no rank, and stays behind the key before it.
  const sorted = [...store.keys()]
    .map((key, index) => ({ key, index, rank: (rank = ranks.get(key) ?? rank) }))
    .sort((a, b) => a.rank - b.rank);
  const start = sorted.findIndex(({ index }, position) => index !== position);
  return start < 0 ? [] : sorted.slice(start).map(({ key }) => key);
}

/** Runs `fn`, which may delete keys and add them again, and lets those keep their old ranks. */
export function keepingRanks(store: BackingStore | undefined, fn: () => void): void {
  const ranks = ranksByStore.get(store!);
  const before = [...(ranks ?? [])];
  fn();
  for (const [key, rank] of before) if (ranks!.has(key)) ranks!.set(key, rank);
}

/**
 * Remembers key order, so that undoing a delete can put the key back in its place. Finding a key's
 * index would take O(n) per delete; ranking all keys once keeps it O(1) amortised.
 */
import type { KeyedChange } from './change';
import type { Store } from './node';

const ranksByStore = new WeakMap<Store, Map<unknown, number>>();
let nextRank = 0;

/** Call before an `add` or `delete` is stored. Returns the rank that a deleted key had. */
export function noteOrder(
  store: Store,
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

/** Sorts the store's keys by rank, and returns whether any moved. */
export function restoreOrder(store: Store): boolean {
  const ranks = ranksByStore.get(store)!;
  const rankOf = (key: unknown): number => ranks.get(key) ?? nextRank;
  const keys = [...store.keys()];
  const sorted = [...keys].sort((a, b) => rankOf(a) - rankOf(b));
  const start = sorted.findIndex((key, index) => !Object.is(key, keys[index]));
  if (start < 0) return false;
  for (const key of sorted.slice(start)) store.moveToEnd(key);
  return true;
}

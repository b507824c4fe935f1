/**
 * Remembers key order, so that undoing a delete can put the key back in its place. Finding a key's
 * index would take O(n) per delete, so all keys get a rank at the first one.
 */
import { describeOwn } from '../../util/properties';
import { ABSENT, type Key } from '../../util/values';
import type { KeyedChange } from '../change';
import { callChange, keyedChange, type Edit } from '../commit/edit';
import { announceChange } from '../commit/write';
import type { BackingStore, InPlaceNode, PropertyStore } from '../graph/node';

const ranksByStore = new WeakMap<BackingStore, Map<unknown, number>>();
let nextRank = 0;

function keysIn(store: BackingStore): unknown[] {
  if (store !== (store.node as InPlaceNode).contents) return (store as PropertyStore).keys();
  const keys: unknown[] = [];
  store.forEach((_, key) => keys.push(key));
  return keys;
}

/** The ranks of the store's keys, which get them now if they have none. */
export function ranksOf(store: BackingStore): Map<unknown, number> {
  if (!hasRanks(store))
    ranksByStore.set(store, new Map(keysIn(store).map((key) => [key, nextRank++])));
  return ranksByStore.get(store)!;
}

export function hasRanks(store: BackingStore): boolean {
  return ranksByStore.has(store);
}

/** Call before an `add` is stored. */
export function noteAddedKey({ store, change, detail }: Edit): void {
  ranksByStore.get(store!)?.set((change as KeyedChange).key, detail?.rank ?? nextRank++);
}

/** Call before a `delete` is stored. It gives the edit the rank that its key had. */
export function noteDeletedKey(edit: Edit, isReversible: boolean): void {
  const store = edit.store!;
  const { key } = edit.change as KeyedChange;
  const ranks = isReversible ? ranksOf(store) : ranksByStore.get(store);
  edit.rank = ranks?.get(key);
  ranks?.delete(key);
}

/** Runs `fn`, which may delete keys and add them again, and lets those keep their old ranks. */
export function keepingRanks(store: BackingStore | undefined, fn: () => void): void {
  const ranks = ranksByStore.get(store!);
  const before = [...(ranks ?? [])];
  fn();
  for (const [key, rank] of before) if (ranks!.has(key)) ranks!.set(key, rank);
}

/**
 * Puts the keys in order of rank. No record can show that, so taps see a checkpoint and then a
 * quiet call of `reorder`, whose arguments are the keys that move to the end, one after another.
 */
export function restoreOrder(store: BackingStore): void {
  const { node } = store;
  const keys = misplacedKeys(store);
  if (keys.length === 0) return;
  const change = callChange(node.target, 'reorder', keys);
  announceChange(node, change, { quiet: true, undo() {} });
  for (const key of keys) moveToEnd(store, key);
  announceChange(node, change, { quiet: true });
}

export function isReorder({ change, detail }: Edit): boolean {
  return change.type === 'call' && change.method === 'reorder' && !!detail?.quiet;
}

function misplacedKeys(store: BackingStore): unknown[] {
  const ranks = ranksByStore.get(store)!;
  let rank = -1;
  // A key that was added unheard has no rank, and stays behind the key before it.
  const sorted = keysIn(store)
    .map((key, index) => ({ key, index, rank: (rank = ranks.get(key) ?? rank) }))
    .sort((a, b) => a.rank - b.rank);
  const start = sorted.findIndex(({ index }, position) => index !== position);
  return start < 0 ? [] : sorted.slice(start).map(({ key }) => key);
}

function moveToEnd(store: BackingStore, key: unknown): void {
  const { raw, contents } = store.node as InPlaceNode;
  if (store === contents) {
    const value = store.read(key);
    store.applyChange(keyedChange(raw, 'reorder', key, value, ABSENT));
    store.applyChange(keyedChange(raw, 'reorder', key, ABSENT, value));
  } else {
    const property = describeOwn(raw, key as Key)!;
    if (Object.isExtensible(raw) && Reflect.deleteProperty(raw, key as Key))
      Object.defineProperty(raw, key as Key, property);
  }
}

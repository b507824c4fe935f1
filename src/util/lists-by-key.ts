/** Adds `item` to the list at `key`, which is started if there is none. */
export function addToList<K, Item>(lists: Map<K, Item[]>, key: K, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

import type { Edit } from '../../core/ports/edits';
import { forEachTouched } from '../../core/ports/reads';

/** Bounds the shared sets, so that keys which differ from row to row do not pile up. */
const MAX_SHARED = 200;
const MAX_SHARED_SIZE = 16;

/**
 * The keys that were read of one node, each with whether only its presence was asked. Most rows
 * read the same few keys, so those that do share one set.
 */
export class KeysRead extends Map<unknown, boolean> {
  /** Counts the sets that stem from one empty set. Missing if this one is not shared. */
  readonly #family: { size: number } | undefined;
  /** The shared sets that have one key more: by value, and by presence. */
  #larger: Map<unknown, [KeysRead?, KeysRead?]> | undefined;

  constructor(family?: { size: number }, keys?: KeysRead) {
    super(keys);
    this.#family = family;
  }

  /** The set that also covers this read. It is this set, changed in place, if that is not shared. */
  with(key: unknown, presence: boolean): KeysRead {
    const known = this.get(key);
    if (known === false || known === presence) return this;
    const family = this.#family;
    if (!family) return this.set(key, presence);
    const larger = this.#larger?.get(key)?.[+presence];
    if (larger) return larger;
    if (family.size >= MAX_SHARED || this.size >= MAX_SHARED_SIZE) {
      return new KeysRead(undefined, this).set(key, presence);
    }
    family.size++;
    const pair = (this.#larger ??= new Map()).get(key) ?? [];
    this.#larger.set(key, pair);
    return (pair[+presence] = new KeysRead(family, this).set(key, presence));
  }
}

/** Whether `edit` may have changed what these reads of its node gave. */
export function affects(edit: Edit, keys: KeysRead): boolean {
  let affected = false;
  forEachTouched(edit, keys, (presenceOnly, presence) => (affected ||= presence || !presenceOnly));
  return affected;
}

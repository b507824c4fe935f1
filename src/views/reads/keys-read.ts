import type { Edit } from '../../core/ports/edits';
import { forEachTouched } from '../../core/ports/reads';

/**
 * Limits on the number of shared sets and on the keys in each, so that sets do not pile up when
 * every row reads different keys.
 */
const MAX_SHARED = 200;
const MAX_SHARED_SIZE = 16;

/**
 * The keys that were read of one node. A key maps to true if only its presence was tested, and to
 * false if its value was read. Most rows read the same few keys, so rows that make the same reads
 * share one set, which never changes.
 */
export class KeysRead extends Map<unknown, boolean> {
  /** Counts the shared sets that grew from the same empty set. Missing if this is not shared. */
  readonly #family: { size: number } | undefined;
  /**
   * The shared sets that add one read to this one. For each key, the first is for a read of its
   * value and the second for a test of its presence.
   */
  #extensions: Map<unknown, [KeysRead?, KeysRead?]> | undefined;

  constructor(family?: { size: number }, keys?: KeysRead) {
    super(keys);
    this.#family = family;
  }

  /** Returns a set that includes this read too. A set that is not shared is changed in place. */
  with(key: unknown, presence: boolean): KeysRead {
    const known = this.get(key);
    // A read of the value covers a test of presence too.
    if (known === false || known === presence) return this;
    const family = this.#family;
    if (!family) return this.set(key, presence);
    const extended = this.#extensions?.get(key)?.[+presence];
    if (extended) return extended;
    if (family.size >= MAX_SHARED || this.size >= MAX_SHARED_SIZE) {
      return new KeysRead(undefined, this).set(key, presence);
    }
    family.size++;
    const pair = (this.#extensions ??= new Map()).get(key) ?? [];
    this.#extensions.set(key, pair);
    return (pair[+presence] = new KeysRead(family, this).set(key, presence));
  }
}

/** Whether `edit` may have changed the outcome of any of these reads of its node. */
export function affects(edit: Edit, keys: KeysRead): boolean {
  let affected = false;
  forEachTouched(
    edit,
    keys,
    (presenceOnly, cameOrWent) => (affected ||= cameOrWent || !presenceOnly),
  );
  return affected;
}

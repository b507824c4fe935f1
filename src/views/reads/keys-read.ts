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
   * The shared sets that add one read to this one, by key. The first Map is for reads of a value,
   * and the second for tests of presence.
   */
  #extensions: Map<unknown, KeysRead>[] | undefined;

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
    const extensions = (this.#extensions ??= [new Map(), new Map()])[+presence];
    let extended = extensions.get(key);
    if (extended) return extended;
    const canShare = family.size < MAX_SHARED && this.size < MAX_SHARED_SIZE;
    extended = new KeysRead(canShare ? family : undefined, this).set(key, presence);
    if (canShare) {
      family.size++;
      extensions.set(key, extended);
    }
    return extended;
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
